import { FAILED, type Context, type Run } from '../../core/context.js';
import { wrongType, type IssueTemplate } from '../../core/issues/issue-template.js';
import { leaf, link, marked, type ParseFailure } from '../../core/issues/parse-failure.js';
import { withFallbacks } from '../../core/issues/unreadable.js';
import { Mark } from '../../core/marks.js';
import { createNode, whenAbsent, type Node } from '../../core/node.js';
import { textOf } from '../../core/text.js';
import { NO_TRAITS, settled, withChild } from '../../core/traits.js';
import { AS_TEXT, type JsonSchema, type SchemaWriter } from '../../core/types/json-schema.js';
import { isMap, objectFor, putOwn, type Fields } from '../../core/values.js';
import { blankAsNull, isRefusedBlank } from '../../form/blanks.js';
import { both, eachBranch, NOTHING } from '../../schema/combine.js';
import { failAsWrongType } from './wrong-type.js';

const NOT_A_RECORD = wrongType('record', 'an object');
const REPEATED_KEY: IssueTemplate = {
  kind: 'incorrect',
  code: 'record',
  message: 'is another spelling of an earlier key',
};

function keyText(key: unknown): string {
  return key instanceof Date ? key.toISOString() : String(key);
}

/** Says that it is the key that was refused, since the path would be the same for its value. */
function aboutKey(failure: ParseFailure): ParseFailure {
  const { template } = failure;
  if (template === undefined) return failure;
  return {
    ...failure,
    template: { ...template, message: () => `has a key that ${textOf(template.message)}` },
  };
}

function readValue(node: Node, value: unknown, key: string, context: Context): unknown {
  const result = context.runChild(node.run, value, key, 'client');
  if (result !== FAILED || !isRefusedBlank(value, context)) return result;
  const asNull = blankAsNull(node, context, key);
  return asNull === undefined ? whenAbsent(node, context) : asNull;
}

function readRecord(input: Fields, valueNode: Node, keyNode: Node, context: Context): unknown {
  const keys = Object.keys(input);
  const output = objectFor(keys);
  // The key stands in the path of its value's issues too.
  const secrecy = settled(keyNode.traits).marks & Mark.sensitive;
  let links: ParseFailure | undefined;
  for (const key of keys) {
    const value = input[key];
    if (value === undefined || key === '__proto__') continue;
    const readKey = keyNode.run(key, context);
    const outputKey = readKey === FAILED ? key : keyText(readKey);
    let failure: ParseFailure | undefined;
    if (readKey === FAILED) {
      failure = aboutKey(context.failure);
      if (context.mode.unknown === 'keep') putOwn(output, key, withFallbacks(value));
    } else if (Object.hasOwn(output, outputKey)) {
      failure = marked(leaf(REPEATED_KEY, key), settled(keyNode.traits).marks);
    } else {
      const start = context.warnings?.length ?? 0;
      let result = readValue(valueNode, value, key, context);
      if (secrecy) context.amendWarnings(start, (warning) => marked(warning, secrecy));
      if (result === FAILED) ({ salvage: result } = failure = context.failure);
      if (result !== undefined) putOwn(output, outputKey, result);
    }
    if (failure === undefined) continue;
    links = link(links, key, failure, 'client');
    if (context.hasEnough(links)) break;
  }
  return links === undefined ? output : context.failWith(marked({ ...links, salvage: output }, secrecy));
}

/** Keys are always text, so a key parser of numbers is described by the text that it reads. */
function keySchema(schema: JsonSchema): JsonSchema {
  return eachBranch(schema, (branch) => {
    const pattern = branch[AS_TEXT];
    return pattern === undefined ? both({ type: 'string' }, branch) : { type: 'string', pattern };
  });
}

function recordSchema(valueNode: Node, keyNode: Node | undefined, writer: SchemaWriter): JsonSchema {
  const schema: JsonSchema = { type: 'object', additionalProperties: writer.value(valueNode) };
  if (keyNode === undefined) return schema;
  const given = writer.operand(keyNode);
  if (writer.side === 'output') return given.type === 'string' ? { ...schema, propertyNames: given } : schema;
  const names = keySchema(given);
  if (names !== NOTHING) return { ...schema, propertyNames: names };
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
    withChild(withChild(NO_TRAITS, valueNode.traits, 'item'), keyNode.traits, 'item'),
  );
}
