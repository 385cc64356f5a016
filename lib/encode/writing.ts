import { CallState } from '../core/call/call-state.js';
import { FAILED, type Context, type Failed, type Run } from '../core/call/context.js';
import { pastLimit, type IssueTemplate } from '../core/issues/issue-template.js';
import { leaf, revised, type ParseFailure } from '../core/issues/parse-failure.js';
import type { Node } from '../core/parser/node.js';
import { isArray, isMap } from '../core/values/values.js';
import { CHOICES, runOnce } from '../engine/operators/attempts.js';

// A writer is a `Run` from a typed value to its wire: JSON values under the client's keys. For a query or
// form its scalars are text or files. A failure's salvage is as much of the wire as could be written.

export type Target = 'json' | 'query' | 'form';

/** Gives the writer of a part of a parser. */
export type WriterOf = (node: Node) => Run;

export interface Outcome {
  readonly wire: unknown;
  readonly failure: ParseFailure | undefined;
  readonly wasOneWay: boolean;
}

/** The state of one call of `encode`. */
interface Writing {
  target: Target;
  /** How many one-way conversions were passed. Behind one, what is read back is not the value that was given. */
  oneWays: number;
  /** How many `P.lazy` are at work. */
  depth: number;
  /** What they have made of each object. */
  written: Map<unknown, Map<Node, Partial<Record<Target, Outcome>>>> | undefined;
}

export const WRITING = new CallState((): Writing => ({
  target: 'json',
  oneWays: 0,
  depth: 0,
  written: undefined,
}));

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

/** What a parser reads of a wire. Recursive parsers take over what was read of its parts, so that the time stays linear. */
export function readBack({ run }: Node, wire: unknown, context: Context, name?: string): unknown {
  const choices = CHOICES.of(context);
  choices.open ||= 1;
  choices.chosen = undefined;
  const result = isMap(wire) || isArray(wire) ? runOnce(run, wire, context, name) : run(wire, context, name);
  choices.attempts?.release(0);
  return result;
}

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

export const MAX_DEPTH = 256;
const TOO_DEEP = pastLimit(MAX_DEPTH, `contains itself, or is nested more than ${MAX_DEPTH} levels deep`);

export function failAsTooDeep(context: Context): Failed {
  context.hitLimit = true;
  return context.failWith(leaf(TOO_DEEP, undefined));
}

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
export function isValid({ template, inner, earlier }: ParseFailure): boolean {
  return (
    (inner ? isValid(inner) : template?.code === 'encode') && (earlier === undefined || isValid(earlier))
  );
}

export const wireOrSalvage = (wire: unknown, context: Context): unknown =>
  wire === FAILED ? context.failure.salvage : wire;
