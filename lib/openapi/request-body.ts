import { isRequired, type Node } from '../core/node.js';
import { readersOf } from '../core/readers.js';
import { HOLDS, type JsonSchema } from '../core/types/json-schema.js';
import { branchesOf } from '../schema/combine.js';
import type { DocumentWriter } from '../schema/writer.js';
import type { Operation, Serialisation } from './document-types.js';
import { asOpenApi, declaredFields } from './parameters.js';
import { formStyle, structuresOf } from './styles.js';

function filesIn(root: JsonSchema, writer: DocumentWriter): JsonSchema[] {
  // A set also visits what is added while it is walked, and visits nothing twice.
  const schemas = new Set([root]);
  for (const schema of schemas) {
    const {
      anyOf = [],
      oneOf = [],
      allOf = [],
      properties,
      patternProperties,
      items,
      additionalProperties,
    } = schema;
    const fields = Object.values({ ...properties, ...patternProperties });
    const referred = writer.components.behind(schema)?.schema;
    for (const inner of [...anyOf, ...oneOf, ...allOf, ...fields, items, additionalProperties, referred]) {
      if (inner) schemas.add(inner);
    }
  }
  return [...schemas].filter((schema) => schema[HOLDS] === 'file');
}

/** Without an encoding, a client would send an object as a part of JSON text. */
function encodingOf(node: Node, writer: DocumentWriter): Serialisation | undefined {
  const schema = writer.inlined(node);
  const style = formStyle(node);
  const files = filesIn(schema, writer);
  if (files.length > 0 && style.style !== 'deepObject') {
    return { contentType: [...new Set(files.map(({ contentMediaType }) => contentMediaType))].join(', ') };
  }
  if (structuresOf(node).length === 0 && branchesOf(schema).every(({ type }) => type !== 'object'))
    return undefined;
  return style.style === 'deepObject' ? style : { style: 'form', explode: true };
}

/** An empty body reads as `{}`. */
function acceptsEmpty(body: Node): boolean {
  return readersOf(body).some(
    (reader) =>
      reader.kind === 'record' ||
      (reader.kind === 'map' && reader.fields.every(({ node }) => !isRequired(node))),
  );
}

export function requestBodyOf(body: Node, writer: DocumentWriter): NonNullable<Operation['requestBody']> {
  const schema = writer.value(body);
  const required = !acceptsEmpty(body);
  if (filesIn(schema, writer).length === 0)
    return { required, content: { 'application/json': { schema: asOpenApi(schema) } } };
  const encodings = declaredFields(body).flatMap(({ name, nodes: [node] }) => {
    const encoding = node && encodingOf(node, writer);
    return encoding === undefined ? [] : [[name, encoding] as const];
  });
  return {
    required,
    content: {
      'multipart/form-data': { schema: asOpenApi(schema), encoding: Object.fromEntries(encodings) },
    },
  };
}
