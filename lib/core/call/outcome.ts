import type { ParseFailure } from '../issues/parse-failure.js';
import { FAILED, type Context } from './context.js';

/** What a rule gave, kept for later: its result, or its failure with the salvage in place of a result. */
export interface Outcome {
  readonly result: unknown;
  readonly failure: ParseFailure | undefined;
}

export function outcomeOf(result: unknown, { failure }: Context): Outcome {
  return result === FAILED ? { result: failure.salvage, failure } : { result, failure: undefined };
}

/** The way back: what the rule returned. */
export function resultOf({ result, failure }: Outcome, context: Context): unknown {
  return failure === undefined ? result : context.failWith(failure);
}
