import type { Context, Run } from './context.js';
import type { Failure } from './failure.js';
import { getOrCreate } from './maps.js';
import { isObject } from './values.js';

interface Attempt {
  readonly run: Run;
  readonly value: unknown;
  /** Tells equal scalars apart by where they stand. An object is told by its identity. */
  readonly place: string | undefined;
  /** The attempt whose result holds this one's. */
  outer: Attempt | undefined;
  isInUse: boolean;
  outcome?: { readonly result: unknown; readonly failure: Failure; readonly warnings: readonly Failure[] };
}

/** Whether its result is part of another that has been taken over already. */
function isSpokenFor({ outer }: Attempt): boolean {
  return outer?.outcome !== undefined && (outer.isInUse || isSpokenFor(outer));
}

type ByPlace = Map<string | undefined, Attempt[]>;

/**
 * What callbacks and recursive parsers gave inside an `or`. When a branch fails, the next one takes
 * over its attempts, so a callback runs once per value and recursion takes linear time. Each
 * attempt is taken once, so equal values in one input do not share a result.
 */
export class Attempts {
  private readonly inUse: Attempt[] = [];
  private readonly spare = new Map<unknown, Map<Run, ByPlace>>();
  private running: Attempt | undefined;

  get size(): number {
    return this.inUse.length;
  }

  /** Offers all that was tried since `size` was `start` to the branches that follow. */
  release(start: number): void {
    // Last in, first out: the next branch asks for equal values in the order this one did.
    for (const attempt of this.inUse.splice(start).reverse()) {
      attempt.isInUse = false;
      const byRun = getOrCreate(this.spare, attempt.value, () => new Map<Run, ByPlace>());
      const byPlace = getOrCreate(byRun, attempt.run, (): ByPlace => new Map());
      getOrCreate(byPlace, attempt.place, (): Attempt[] => []).push(attempt);
    }
  }

  /** How many different parsers have been tried on a value, and given up. */
  triedOn(value: unknown): number {
    return this.spare.get(value)?.size ?? 0;
  }

  private take(run: Run, value: unknown, place: string | undefined): Attempt | undefined {
    const spare = this.spare.get(value)?.get(run)?.get(place);
    let attempt = spare?.pop();
    while (attempt !== undefined && place !== undefined && isSpokenFor(attempt)) attempt = spare?.pop();
    return attempt;
  }

  run(run: Run, value: unknown, context: Context, name: string | undefined): unknown {
    const place = isObject(value) ? undefined : `${context.depth} ${name ?? ''}`;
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

/** Runs `run`, unless a failed branch of an enclosing `or` already has on this value. */
export function runOnce(run: Run, value: unknown, context: Context, name: string | undefined): unknown {
  if (context.alternatives === 0) return run(value, context, name);
  context.attempts ??= new Attempts();
  return context.attempts.run(run, value, context, name);
}

export function once(run: Run): Run {
  return (value, context, name) => runOnce(run, value, context, name);
}
