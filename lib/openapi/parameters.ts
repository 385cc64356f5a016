import type { Node } from '../core/parser/node.js';
import { mapsAmong, mapsOf, readersOf, readsContainer, readsOnly, waysOf } from '../core/parser/readers.js';
import type { JsonSchema, SchemaWriter } from '../core/types/json-schema.js';
import { joinedNode } from '../engine/operators/and.js';
import type { PartNodes } from '../http/request/parts.js';
import { anyOf, both, eachBranch, noting } from '../schema/combine.js';
import { asDocumented, mapSchema, mustBeSent } from '../schema/map-schema.js';
import { write } from '../schema/targets.js';
import type { Parameter } from './document-types.js';
import { formStyle, needsBrackets, separatorOf, structuresOf } from './styles.js';

export const asOpenApi = (schema: JsonSchema): Record<string, unknown> => write(schema, 'openapi-3.1');

/** A top-level key, with its parser in each branch that declares it. */
export interface DeclaredField {
  readonly name: string;
  readonly nodes: readonly Node[];
  readonly required: boolean;
}

export function declaredFields(part: Node): DeclaredField[] {
  const ways = waysOf(part).map((way) => mapsAmong(way).flatMap((map) => asDocumented(map).fields));
  return Array.from(new Set(ways.flat().map(({ key }) => key)), (name) => {
    const nodes = ways.flatMap((fields) => {
      const joined = fields.flatMap(({ key, node }) => (key === name ? node : []));
      return joined.length === 0 ? [] : joined.reduce((left, right) => joinedNode(left, right));
    });
    return { name, nodes, required: nodes.length === ways.length && nodes.every(mustBeSent) };
  });
}

/** A path segment, a header or a cookie is one piece of text, which only a list splits. */
function inOneText(name: string, node: Node, writer: SchemaWriter): JsonSchema {
  const schema = writer.value(node);
  const [structure] = structuresOf(node);
  const separator = separatorOf(structure);
  if (structure === undefined || (separator === ',' && !needsBrackets(structure))) return schema;
  if (needsBrackets(structure))
    throw new TypeError(
      `"${name}" is in the path or a header or cookie, which cannot hold an object or nested array`,
    );
  if (separator !== undefined) return noting({ type: 'string' }, `a list, separated by "${separator}"`);
  const mayBeArray = (branch: JsonSchema): boolean =>
    branch.type === 'array' || (branch.$ref !== undefined && readsOnly(node, 'array', 'tuple'));
  return eachBranch(schema, (branch) => (mayBeArray(branch) ? both(branch, { maxItems: 1 }) : branch));
}

export function parameterOf(
  { name, nodes, required }: DeclaredField,
  place: Parameter['in'],
  writer: SchemaWriter,
): Parameter {
  const schemas = nodes.map((node) =>
    place === 'query' ? writer.value(node) : inOneText(name, node, writer),
  );
  // For an empty array, a generated client sends nothing.
  const needsItem = required && place === 'query' && nodes.every((node) => readsOnly(node, 'array'));
  const schema = needsItem
    ? eachBranch(anyOf(schemas), (branch) => both(branch, { minItems: 1 }))
    : anyOf(schemas);
  const written = anyOf(nodes.map((node) => writer.inlined(node)));
  const { contentSchema } = written;
  const description = schema.description ?? (schema.$ref === undefined ? undefined : written.description);
  const base = {
    name,
    in: place,
    required,
    ...(description !== undefined && { description }),
    ...(schema.deprecated && { deprecated: true }),
  };
  if (contentSchema !== undefined)
    return { ...base, content: { 'application/json': { schema: asOpenApi(contentSchema) } } };
  const structured = nodes.find((node) => structuresOf(node).length > 0);
  const style =
    structured &&
    (place === 'query'
      ? formStyle(structured)
      : { style: place === 'cookie' ? 'form' : 'simple', explode: false });
  // An object that `P.from` reads.
  const foreign = place === 'query' && written.type === 'object' && { style: 'deepObject', explode: true };
  return { ...base, ...(style ?? foreign), schema: asOpenApi(schema) };
}

/** The schema of the keys that are no parameters of their own. */
function otherKeysOf(part: Node, writer: SchemaWriter): JsonSchema | undefined {
  if (readersOf(part).some(({ kind }) => kind === 'record')) return writer.value(part);
  if (!readsContainer(part)) {
    const offered = writer.value(part);
    return offered.type === 'object' ? offered : undefined;
  }
  const open = mapsOf(part)
    .map(asDocumented)
    .filter(({ rests }) => rests.length > 0);
  return open.length === 0
    ? undefined
    : anyOf(open.map((map) => mapSchema({ ...map, fields: [], strict: false }, writer)));
}

/** The name itself, or with the first number that makes it free. */
export function freeName(name: string, taken: readonly string[]): string {
  let free = name;
  for (let number = 2; taken.includes(free); number++) free = `${name}${number}`;
  return free;
}

export function requestParameters(
  { path, query, headers, cookies }: PartNodes,
  writer: SchemaWriter,
): Parameter[] {
  const inPart = (part: Node | undefined, place: Parameter['in']): Parameter[] =>
    part === undefined ? [] : declaredFields(part).map((field) => parameterOf(field, place, writer));
  const inUrl = [...inPart(path, 'path'), ...inPart(query, 'query')];
  const others = query && otherKeysOf(query, writer);
  const inHead = [...inPart(headers, 'header'), ...inPart(cookies, 'cookie')];
  if (others === undefined) return [...inUrl, ...inHead];
  // An exploded object is OpenAPI's way to say "any keys"; its name is never sent.
  const name = freeName(
    'query',
    [...inUrl, ...inHead].map((parameter) => parameter.name),
  );
  return [
    ...inUrl,
    { name, in: 'query', required: false, style: 'form', explode: true, schema: asOpenApi(others) },
    ...inHead,
  ];
}
