import type { Context, Run } from './context.js';
import type { Failure } from './failure.js';

interface Attempt {
  readonly run: Run;
  readonly value: unknown;
  readonly name: string | undefined;
  readonly result: unknown;
  readonly failure: Failure;
  readonly warnings: readonly Failure[];
}

/**
 * What callbacks and recursive parsers gave inside an `or`. When a branch fails, the next one takes
 * over its attempts, so a callback runs once per value and recursion takes linear time. Each
 * attempt is taken once, so equal values in one input never share a result.
 */
export class Attempts {
  private readonly inUse: Attempt[] = [];
  private readonly spare = new Map<unknown, Map<Run, Attempt[]>>();

  get size(): number {
    return this.inUse.length;
  }

  /** Offers all that was tried since `size` was `start` to the branches that follow. */
  release(start: number): void {
    // Last in, first out: the next branch asks for equal values in the order this one did.
    for (const attempt of this.inUse.splice(start).reverse()) {
      const byRun = this.spare.get(attempt.value) ?? new Map<Run, Attempt[]>();
      const spare = byRun.get(attempt.run) ?? [];
      spare.push(attempt);
      this.spare.set(attempt.value, byRun.set(attempt.run, spare));
    }
  }

  /** How many different parsers have been tried on a value, and given up. */
  triedOn(value: unknown): number {
    return this.spare.get(value)?.size ?? 0;
  }

  run(run: Run, value: unknown, context: Context, name: string | undefined): unknown {
    const spare = this.spare.get(value)?.get(run);
    let attempt = spare?.at(-1)?.name === name ? spare?.pop() : undefined;
    if (attempt === undefined) {
      const start = context.warnings?.length;
      const result = run(value, context, name);
      const warnings = context.warnings?.slice(start) ?? [];
      attempt = { run, value, name, result, failure: context.failure, warnings };
    } else {
      context.failure = attempt.failure;
      context.warnings?.push(...attempt.warnings);
    }
    this.inUse.push(attempt);
    return attempt.result;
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
