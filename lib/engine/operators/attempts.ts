import { CallState } from '../../core/call/call-state.js';
import type { Context, Run } from '../../core/call/context.js';
import type { ParseFailure } from '../../core/issues/parse-failure.js';
import type { Node } from '../../core/parser/node.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isObject } from '../../core/values/values.js';

/** One run of a callback or a `P.lazy` on one value. */
interface Attempt {
  readonly run: Run;
  readonly value: unknown;
  /** Tells equal scalars apart by where they stand. An object is told by its identity. */
  readonly place: string | undefined;
  /** The attempt whose result holds this one's. */
  outer: Attempt | undefined;
  /** The branch that is running has taken its result. */
  isInUse: boolean;
  outcome?: {
    readonly result: unknown;
    readonly failure: ParseFailure;
    readonly warnings: readonly ParseFailure[];
  };
}

/** Whether its result is inside a larger one that the running branch has taken, and so cannot be used again. */
function isSpokenFor({ outer }: Attempt): boolean {
  return outer?.outcome !== undefined && (outer.isInUse || isSpokenFor(outer));
}

type ByPlace = Map<string | undefined, Attempt[]>;

/**
 * What callbacks and recursive parsers gave inside an `or`. When a branch fails, the next one takes
 * over its attempts, so a callback runs once per value and recursion takes linear time. Each
 * attempt is taken once, so equal values in one input do not share a result.
 */
class Attempts {
  private readonly inUse: Attempt[] = [];
  private readonly spare = new Map<unknown, Map<Run, ByPlace>>();
  private running: Attempt | undefined;

  get size(): number {
    return this.inUse.length;
  }

  /** Offers all that was tried since `size` was `start` to the branches that follow. */
  release(start: number): readonly Attempt[] {
    const released = this.inUse.splice(start);
    // Last in, first out: the next branch asks for equal values in the order this one did.
    for (const attempt of released.toReversed()) {
      attempt.isInUse = false;
      const byRun = getOrCreate(this.spare, attempt.value, () => new Map<Run, ByPlace>());
      const byPlace = getOrCreate(byRun, attempt.run, (): ByPlace => new Map());
      getOrCreate(byPlace, attempt.place, (): Attempt[] => []).push(attempt);
    }
    return released;
  }

  /** Ends the offer, for a side of a join, whose results are still wanted. */
  reclaim(released: readonly Attempt[]): void {
    for (const attempt of released) {
      if (!attempt.isInUse) this.inUse.push(attempt);
      attempt.isInUse = true;
    }
  }

  triedOn(value: unknown): number {
    return this.spare.get(value)?.size ?? 0;
  }

  private take(run: Run, value: unknown, place: string | undefined): Attempt | undefined {
    const spare = this.spare.get(value)?.get(run)?.get(place);
    let attempt = spare?.pop();
    while (attempt && (attempt.isInUse || (place !== undefined && isSpokenFor(attempt))))
      attempt = spare?.pop();
    return attempt;
  }

  run(run: Run, value: unknown, context: Context, name: string | undefined): unknown {
    const digits = typeof context.digits === 'string' ? context.digits : '';
    const place = isObject(value) ? undefined : `${CHOICES.of(context).depth} ${name ?? ''} ${digits}`;
    const outer = this.running;
    const attempt = this.take(run, value, place) ?? { run, value, place, outer, isInUse: true };
    attempt.outer = outer;
    attempt.isInUse = true;
    if (attempt.outcome === undefined) {
      const start = context.warnings?.length;
      this.running = attempt;
      const result = run(value, context, name);
      this.running = outer;
      attempt.outcome = { result, failure: context.failure, warnings: context.warnings?.slice(start) ?? [] };
    } else {
      context.failure = attempt.outcome.failure;
      context.warnings?.push(...attempt.outcome.warnings);
    }
    this.inUse.push(attempt);
    return attempt.outcome.result;
  }
}

/** Where a call is among the parsers that may read one value more than once. */
interface Choices {
  /** How many unions and joins are running. */
  open: number;
  /** Dropped when the outermost of those ends. */
  attempts: Attempts | undefined;
  /** The branch that has accepted in the union that ended last. */
  chosen: Node | undefined;
  /** How many `P.lazy` are running. */
  depth: number;
  /** Those of them that are running on a scalar, with that scalar. */
  readonly onScalars: { readonly run: Run; readonly value: unknown }[];
}

export const CHOICES = new CallState((): Choices => ({
  open: 0,
  attempts: undefined,
  chosen: undefined,
  depth: 0,
  onScalars: [],
}));

export function openChoice(context: Context): Choices {
  const choices = CHOICES.of(context);
  choices.open++;
  return choices;
}

export function closeChoice(choices: Choices): void {
  if (--choices.open === 0) choices.attempts = undefined;
}

/** How many different parsers the failed branches have tried on a value. */
export function parsersTriedOn(value: unknown, context: Context): number {
  return CHOICES.ifStarted(context)?.attempts?.triedOn(value) ?? 0;
}

/** Runs `run`, unless a failed branch of an enclosing `or` already has on this value. */
export function runOnce(run: Run, value: unknown, context: Context, name: string | undefined): unknown {
  const choices = CHOICES.ifStarted(context);
  if (choices === undefined || choices.open === 0) return run(value, context, name);
  return (choices.attempts ??= new Attempts()).run(run, value, context, name);
}

export function once(run: Run): Run {
  return (value, context, name) => runOnce(run, value, context, name);
}
