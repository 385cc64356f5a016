import { isRequired, type Node } from '../core/node.js';
import { declaredKeys, mapsOf, readersOf } from '../core/readers.js';
import type { JsonSchema, SchemaWriter } from '../core/types/json-schema.js';
import { anyOf, both, eachBranch, noting } from '../schema/combine.js';
import { write } from '../schema/targets.js';
import type { Parameter } from './document-types.js';
import { formStyle, needsBrackets, separatorOf, structuresOf } from './styles.js';

export const asDraft2020 = (schema: JsonSchema): Record<string, unknown> => write(schema, 'draft-2020-12');

/** A top-level key, with its parser in each map that declares it. */
export interface DeclaredField {
  readonly name: string;
  readonly nodes: readonly Node[];
  readonly required: boolean;
}

export function declaredFields(part: Node): DeclaredField[] {
  const readers = readersOf(part);
  return Array.from(declaredKeys(part), (name) => {
    const nodes = mapsOf(part).flatMap(({ fields }) => fields.find(({ key }) => key === name)?.node ?? []);
    return { name, nodes, required: nodes.length === readers.length && nodes.every(isRequired) };
  });
}

/** A path segment, a header or a cookie is one piece of text, which only a list splits. */
function inOneText(name: string, node: Node, schema: JsonSchema): JsonSchema {
  const [structure] = structuresOf(node);
  const separator = separatorOf(structure);
  if (structure === undefined || (separator === ',' && !needsBrackets(structure))) return schema;
  if (needsBrackets(structure))
    throw new TypeError(
      `"${name}" is in the path or a header or cookie, which cannot hold an object or nested array`,
    );
  if (separator !== undefined) return noting({ type: 'string' }, `a list, separated by "${separator}"`);
  return eachBranch(schema, (branch) => (branch.type === 'array' ? both(branch, { maxItems: 1 }) : branch));
}

function parameterOf(
  { name, nodes, required }: DeclaredField,
  place: Parameter['in'],
  writer: SchemaWriter,
): Parameter {
  const schemas = nodes.map((node) =>
    place === 'query' ? writer.value(node) : inOneText(name, node, writer.value(node)),
  );
  const schema = anyOf(schemas);
  const { description, contentSchema } = schema;
  const base = { name, in: place, required, ...(description !== undefined && { description }) };
  if (contentSchema !== undefined)
    return { ...base, content: { 'application/json': { schema: asDraft2020(contentSchema) } } };
  const structured = nodes.find((node) => structuresOf(node).length > 0);
  const style =
    structured &&
    (place === 'query'
      ? formStyle(structured)
      : { style: place === 'cookie' ? 'form' : 'simple', explode: false });
  return { ...base, ...style, schema: asDraft2020(schema) };
}

export function parametersOf(
  part: Node | undefined,
  place: Parameter['in'],
  writer: SchemaWriter,
): Parameter[] {
  if (part === undefined) return [];
  const declared = declaredFields(part).map((field) => parameterOf(field, place, writer));
  if (place !== 'query' || !readersOf(part).some(({ kind }) => kind === 'record')) return declared;
  // An exploded object is OpenAPI's way to say "any keys"; its name is never sent.
  return [
    ...declared,
    {
      name: 'query',
      in: place,
      required: false,
      style: 'form',
      explode: true,
      schema: asDraft2020(writer.value(part)),
    },
  ];
}
