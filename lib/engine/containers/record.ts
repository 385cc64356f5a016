import { FAILED, type Context, type Run } from '../../core/context.js';
import { because, wrongType } from '../../core/issues/issue-template.js';
import { link, marked, revised, type ParseFailure } from '../../core/issues/parse-failure.js';
import { withFallbacks } from '../../core/issues/unreadable.js';
import { createNode, type Node } from '../../core/node.js';
import { textOf } from '../../core/text.js';
import { NO_TRAITS } from '../../core/traits.js';
import type { JsonSchema, SchemaWriter } from '../../core/types/json-schema.js';
import { isMap, objectFor, putOwn, type Fields } from '../../core/values.js';
import { keySchema, keyText, readEntry, secrecyOf, withEntries } from './entries.js';
import { failAsWrongType } from './wrong-type.js';

const NOT_A_RECORD = wrongType('record', 'an object');
/** Says that it is the key that was refused, since the path would be the same for its value. */
function aboutKey(failure: ParseFailure): ParseFailure {
  const { template } = failure;
  if (template === undefined) return failure;
  return revised(failure, { template: because(template, 'key', (message) => `has a key that ${message}`) });
}

function readRecord(input: Fields, valueNode: Node, keyNode: Node, context: Context): unknown {
  const keys = Object.keys(input);
  const output = objectFor(keys);
  let links: ParseFailure | undefined;
  for (const key of keys) {
    const value = input[key];
    if (value === undefined || key === '__proto__') continue;
    const readKey = keyNode.run(key, context);
    let failure: ParseFailure | undefined;
    if (readKey === FAILED) {
      failure = aboutKey(context.failure);
      if (context.mode.unknown === 'keep') putOwn(output, key, withFallbacks(value));
    } else failure = readEntry(valueNode, keyNode, [key, keyText(readKey), value], output, context);
    if (failure === undefined) continue;
    links = link(links, key, failure, 'client');
    if (context.hasEnough(links)) break;
  }
  return links === undefined
    ? output
    : context.failWith(marked({ ...links, salvage: output }, secrecyOf(keyNode)));
}

function recordSchema(valueNode: Node, keyNode: Node | undefined, writer: SchemaWriter): JsonSchema {
  const schema: JsonSchema = { type: 'object', additionalProperties: writer.value(valueNode) };
  if (keyNode === undefined) return schema;
  const names = keySchema(keyNode, writer);
  if (names !== undefined) return { ...schema, propertyNames: names };
  if (writer.side === 'output') return schema;
  return { ...schema, description: `Each key must be ${textOf(keyNode.definition.expects)}.` };
}

/** `describesKeys` is false where the key parser is only the default, which says nothing. */
export function recordNode(valueNode: Node, keyNode: Node, describesKeys: boolean): Node {
  const run: Run = (input, context) =>
    isMap(input)
      ? readRecord(input, valueNode, keyNode, context)
      : failAsWrongType(NOT_A_RECORD, input, context, run);
  return createNode(
    {
      run,
      expects: 'an object',
      schema: (writer) => recordSchema(valueNode, describesKeys ? keyNode : undefined, writer),
      kind: 'record',
      item: valueNode,
    },
    withEntries(NO_TRAITS, valueNode, keyNode),
  );
}
