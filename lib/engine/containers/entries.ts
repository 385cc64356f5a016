import { runUnder } from '../../core/call/branch-memo.js';
import { FAILED, type Context } from '../../core/call/context.js';
import type { IssueTemplate } from '../../core/issues/issue-template.js';
import { leaf, marked, type ParseFailure } from '../../core/issues/parse-failure.js';
import type { Entries } from '../../core/parser/definition.js';
import { marksOf } from '../../core/parser/marks-of.js';
import { Mark } from '../../core/parser/marks.js';
import { putOwn, type Fields } from '../../core/values/values.js';
import { blankAsAbsent, isRefusedBlank } from '../../form/blanks.js';

// What a record and the `rest` of a map share: values under keys that the client chooses.

const REPEATED_KEY: IssueTemplate = {
  kind: 'incorrect',
  code: 'record',
  message: 'is another spelling of an earlier key',
};

/** What a key is called in the result, or `FAILED` if it is refused. */
export function readKey({ key: keyNode }: Entries, key: string, context: Context): string | typeof FAILED {
  const read = keyNode === undefined ? key : runUnder(key, keyNode, key, context);
  if (read === FAILED) return FAILED;
  return read instanceof Date ? read.toISOString() : String(read);
}

const marksOfKeys = ({ key }: Entries): number => (key ? marksOf(key) : Mark.none);

/** `Mark.sensitive` if the keys are secret: a key stands in the path of its value's issues too. */
export const secrecyOf = (entries: Entries): number => marksOfKeys(entries) & Mark.sensitive;

/** Reads the value of an accepted key into `output`, under the key's converted text. Gives its failure, if any. */
export function readEntry(
  entries: Entries,
  [key, outputKey, value]: readonly [sent: string, converted: string, value: unknown],
  output: Fields,
  context: Context,
): ParseFailure | undefined {
  if (Object.hasOwn(output, outputKey)) return marked(leaf(REPEATED_KEY, key), marksOfKeys(entries));
  const secrecy = secrecyOf(entries);
  const start = context.warnings?.length ?? 0;
  let result = context.runChild(entries.item, value, key, 'client');
  if (result === FAILED && isRefusedBlank(value, context))
    result = blankAsAbsent(value, entries.item, context, key);
  if (secrecy) context.amendWarnings(start, (warning) => marked(warning, secrecy));
  const failure = result === FAILED ? context.failure : undefined;
  const kept = failure === undefined ? result : failure.salvage;
  if (kept !== undefined) putOwn(output, outputKey, kept);
  return failure;
}
