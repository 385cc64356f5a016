import type { Node } from '../core/parser/node.js';
import { isRequired } from '../core/parser/presence.js';
import { readersOf, readsContainer, waysOf } from '../core/parser/readers.js';
import type { JsonSchema } from '../core/types/json-schema.js';
import { bodyKindsOf, childrenOf, isOptionalBody, type BodyKind } from '../http/body/body-kind.js';
import { anyOf, branchesOf } from '../schema/combine.js';
import { mustBeSent } from '../schema/map-schema.js';
import type { DocumentWriter } from '../schema/writer.js';
import type { MediaTypes, Operation, Serialisation } from './document-types.js';
import { alternativesOf, filesIn, splitOffFiles, typesOfFile } from './files.js';
import { asOpenApi, declaredFields } from './parameters.js';
import { formStyle, structuresOf } from './styles.js';

/** How a field of a form is written. By OpenAPI's default, an object's keys would be spread among the others. */
function encodingOf(node: Node, isMultipart: boolean, writer: DocumentWriter): Serialisation | undefined {
  const schema = writer.inlined(node);
  const style = formStyle(node);
  const files = filesIn(schema, writer);
  if (files.length > 0 && style.style !== 'deepObject')
    return { contentType: [...new Set(files.flatMap(typesOfFile))].join(', ') };
  if (isMultipart && files.length === 0 && !isFlat(node)) return { contentType: 'application/json' };
  if (structuresOf(node).length > 0)
    return style.style === 'deepObject' ? style : { style: 'form', explode: true };
  return branchesOf(schema).some(({ type }) => type === 'object')
    ? { style: 'deepObject', explode: true }
    : undefined;
}

function encodingsOf(
  body: Node,
  isMultipart: boolean,
  writer: DocumentWriter,
): Record<string, Serialisation> {
  return Object.fromEntries(
    declaredFields(body).flatMap(({ name, nodes: [node] }) => {
      const encoding = node && encodingOf(node, isMultipart, writer);
      return encoding === undefined ? [] : [[name, encoding] as const];
    }),
  );
}

/** Whether OpenAPI defines how a form writes it: as one value, a list of them, or an object of them. */
function isFlat(field: Node): boolean {
  return !readersOf(field).flatMap(childrenOf).some(readsContainer);
}

function contentOfKind(kind: BodyKind, body: Node, schema: JsonSchema, writer: DocumentWriter): MediaTypes {
  const alternatives = alternativesOf(schema, writer);
  const json = { 'application/json': { schema: asOpenApi(schema) } };
  switch (kind) {
    case 'file':
      return {};
    case 'json':
      return json;
    case 'text': {
      const texts = alternatives.filter(({ type }) => type === 'string');
      const isAllText = texts.length === alternatives.length || texts.length === 0;
      return { 'text/plain': { schema: asOpenApi(isAllText ? schema : anyOf(texts)) }, ...json };
    }
    case 'json text': {
      const texts = alternatives.filter(({ contentSchema }) => contentSchema !== undefined);
      const held = anyOf(alternatives.map((one) => one.contentSchema ?? one));
      return {
        'application/json': { schema: asOpenApi(held) },
        'text/plain': { schema: asOpenApi(anyOf(texts)) },
      };
    }
    case 'multipart':
      return {
        'multipart/form-data': { schema: asOpenApi(schema), encoding: encodingsOf(body, true, writer) },
      };
    case 'form': {
      const encoding = encodingsOf(body, false, writer);
      const form = { 'application/x-www-form-urlencoded': { schema: asOpenApi(schema), encoding } };
      // Clients send the first type.
      const suitsForm = declaredFields(body).every(({ nodes }) => nodes.every(isFlat));
      return suitsForm ? { ...form, ...json } : { ...json, ...form };
    }
  }
}

/** No body reads as `{}`. */
function acceptsEmpty(body: Node): boolean {
  return waysOf(body).some((readers) =>
    readers.every(
      (reader) =>
        reader.kind === 'record' ||
        (reader.kind === 'map' && !reader.fields.some(({ node }) => mustBeSent(node))),
    ),
  );
}

export function requestBodyOf(body: Node, writer: DocumentWriter): NonNullable<Operation['requestBody']> {
  const { files, other } = splitOffFiles(writer.value(body), writer);
  const content = { ...files };
  if (other !== undefined)
    for (const kind of bodyKindsOf(body)) Object.assign(content, contentOfKind(kind, body, other, writer));
  return { required: isRequired(body) || !(isOptionalBody(body) || acceptsEmpty(body)), content };
}
