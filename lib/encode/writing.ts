import { BranchMemo, hasCallbacks } from '../core/call/branch-memo.js';
import { CallState } from '../core/call/call-state.js';
import type { Context, Failed, Run } from '../core/call/context.js';
import { outcomeOf, resultOf, type Outcome } from '../core/call/outcome.js';
import { pastLimit, type IssueTemplate } from '../core/issues/issue-template.js';
import { leaf, revised, type ParseFailure } from '../core/issues/parse-failure.js';
import type { Node } from '../core/parser/node.js';
import { reachedFrom, stepsOf } from '../core/parser/readers.js';
import { MAX_DEPTH } from '../engine/recursion.js';

// A writer is a `Run` from a typed value to its wire: JSON values under the client's keys. For a query or
// form its scalars are text or files. A failure's salvage is as much of the wire as could be written.

export type Target = 'json' | 'query' | 'form';

/** Gives the writer of a part of a parser. */
export type WriterOf = (node: Node) => Run;

/** What a writer has made of a value. Its `result` is the wire. */
export interface Written extends Outcome {
  /** It has passed a one-way conversion, so what is read back is not the value that was given. */
  readonly isOneWay: boolean;
}

/** The state of one call of `encode`. */
interface Writing {
  target: Target;
  /** The wire stays in the process, so its JSON values may hold files. */
  keepsFiles: boolean;
  /** That of the `Written` which is in the making. */
  isOneWay: boolean;
  /** What has been read back. */
  memo: BranchMemo | undefined;
}

export const WRITING = new CallState((): Writing => ({
  target: 'json',
  keepsFiles: false,
  isOneWay: false,
  memo: undefined,
}));

/** Runs a writer on trial. What it has made counts only once it is `adopted`. */
export function tried(write: Run, value: unknown, context: Context, name?: string): Written {
  const writing = WRITING.of(context);
  const outer = writing.isOneWay;
  writing.isOneWay = false;
  const { result, failure } = outcomeOf(write(value, context, name), context);
  const written = { result, failure, isOneWay: writing.isOneWay };
  writing.isOneWay = outer;
  return written;
}

/** Gives what a trial has made as the result of the writer that is running. */
export function adopted(written: Written, context: Context): unknown {
  WRITING.of(context).isOneWay ||= written.isOneWay;
  return resultOf(written, context);
}

export function writtenFor(target: Target, write: Run, value: unknown, context: Context): unknown {
  const writing = WRITING.of(context);
  const [outer, { form }] = [writing.target, context];
  writing.target = target;
  context.form = target !== 'json';
  const wire = write(value, context);
  writing.target = outer;
  context.form = form;
  return wire;
}

/** What a parser reads of a wire. It shares what was read of the wire's parts, so that the time of a recursion stays linear. */
export function readBack(
  node: Node,
  wire: unknown,
  context: Context,
  name?: string,
  read = node.run,
): unknown {
  if (!hasCallbacks(node)) return read(wire, context, name);
  context.memo = (WRITING.of(context).memo ??= new BranchMemo(new Map())).of(wire);
  const result = read(wire, context, name);
  context.memo = undefined;
  return result;
}

/** Whether a parser may take the value from before a conversion, since it has no way back. */
export const isOneWay = (node: Node): boolean =>
  reachedFrom([node], (one) => (one.kind === 'transform' || one.kind === 'json' ? [] : stepsOf(one))).some(
    (one) =>
      one.kind === 'transform'
        ? one.conversion.back === undefined
        : 'foreign' in one && one.foreign === 'oneWay',
  );

/** The issue of a value that is valid, and that no spelling would bring back. */
export const unsayable = (message: string): IssueTemplate => ({
  kind: 'incorrect',
  code: 'encode',
  message,
  fitted: true,
});

export const READS_BACK_OTHERWISE = unsayable('would be read back as another value');
export const NEEDS_JSON = unsayable(
  'cannot be said in a query or form so that it is read back: send it in P.json',
);

const TOO_DEEP = pastLimit(MAX_DEPTH, `contains itself, or is nested more than ${MAX_DEPTH} levels deep`);

export const failAsTooDeep = (context: Context): Failed => context.failAtLimit(TOO_DEEP, undefined);

export function failKeeping(
  wire: unknown,
  context: Context,
  template?: IssueTemplate,
  value?: unknown,
): Failed {
  return context.failWith(
    template ? leaf(template, value, wire) : revised(context.failure, { salvage: wire }),
  );
}

/** Whether a failure has only issues of `unsayable` values. */
export function isOnlyUnsayable({ template, inner, earlier }: ParseFailure): boolean {
  return (
    (inner ? isOnlyUnsayable(inner) : template?.code === 'encode') &&
    (earlier === undefined || isOnlyUnsayable(earlier))
  );
}
