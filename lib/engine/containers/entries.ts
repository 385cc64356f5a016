import { FAILED, type Context } from '../../core/context.js';
import type { IssueTemplate } from '../../core/issues/issue-template.js';
import { leaf, marked, type ParseFailure } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/marks.js';
import { whenAbsent, type Node } from '../../core/node.js';
import { NO_TRAITS, settled, withChild, type Traits } from '../../core/traits.js';
import { AS_TEXT, type JsonSchema, type SchemaWriter } from '../../core/types/json-schema.js';
import { putOwn, type Fields } from '../../core/values.js';
import { blankAsNull, isRefusedBlank } from '../../form/blanks.js';
import { both, eachBranch, NOTHING } from '../../schema/combine.js';

// What a record and the `rest` of a map share: values under keys that the client chooses.

const REPEATED_KEY: IssueTemplate = {
  kind: 'incorrect',
  code: 'record',
  message: 'is another spelling of an earlier key',
};

export function keyText(key: unknown): string {
  return key instanceof Date ? key.toISOString() : String(key);
}

function readValue(node: Node, value: unknown, key: string, context: Context): unknown {
  const result = context.runChild(node.run, value, key, 'client');
  if (result !== FAILED || !isRefusedBlank(value, context)) return result;
  const asNull = blankAsNull(node, context, key);
  return asNull === undefined ? whenAbsent(node, context) : asNull;
}

/** `Mark.sensitive` if the keys are secret: a key stands in the path of its value's issues too. */
export function secrecyOf(keyNode: Node | undefined): number {
  return keyNode === undefined ? Mark.none : settled(keyNode.traits).marks & Mark.sensitive;
}

/** Reads the value of an accepted key into `output`, under the key's converted text. Gives its failure, if any. */
export function readEntry(
  item: Node,
  keyNode: Node | undefined,
  [key, outputKey, value]: readonly [sent: string, converted: string, value: unknown],
  output: Fields,
  context: Context,
): ParseFailure | undefined {
  if (Object.hasOwn(output, outputKey))
    return marked(leaf(REPEATED_KEY, key), settled(keyNode?.traits ?? NO_TRAITS).marks);
  const secrecy = secrecyOf(keyNode);
  const start = context.warnings?.length ?? 0;
  const result = readValue(item, value, key, context);
  if (secrecy) context.amendWarnings(start, (warning) => marked(warning, secrecy));
  const failure = result === FAILED ? context.failure : undefined;
  const kept = failure === undefined ? result : failure.salvage;
  if (kept !== undefined) putOwn(output, outputKey, kept);
  return failure;
}

export function withEntries(traits: Traits, item: Node, keyNode: Node | undefined): Traits {
  return withChild(withChild(traits, item.traits, 'item'), keyNode?.traits ?? NO_TRAITS, 'item');
}

/** The schema of the keys that a parser reads, which are always text; `undefined` if no schema describes them. */
export function keySchema(keyNode: Node, writer: SchemaWriter): JsonSchema | undefined {
  const given = writer.inlined(keyNode);
  if (writer.side === 'output') return given.type === 'string' ? given : undefined;
  const names = eachBranch(given, (branch) => {
    const pattern = branch[AS_TEXT];
    return pattern === undefined ? both({ type: 'string' }, branch) : { type: 'string', pattern };
  });
  return names === NOTHING ? undefined : names;
}
