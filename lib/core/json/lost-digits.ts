import { CallState } from '../call/call-state.js';
import type { Context } from '../call/context.js';
import { isObject } from '../values/values.js';
import { isLongNumber, parseKeepingDigits } from './long-numbers.js';

/** The texts that `P.json` has read in this call, if they may hold a long number. */
export const JSON_TEXTS = new CallState((): string[] => []);

function roundedIn(twins: readonly unknown[]): Set<unknown> {
  const rounded = new Set<unknown>();
  const queue = twins.slice();
  for (const twin of queue) {
    if (isObject(twin)) for (const inner of Object.values(twin)) queue.push(inner);
    else if (typeof twin === 'string' && isLongNumber(twin) && String(Number(twin)) !== twin)
      rounded.add(Number(twin));
  }
  return rounded;
}

/**
 * The value of `context.digits` for a step that reads what another has made. A number may stand anywhere
 * in that, so its digits cannot be found again. `start` is how many `JSON_TEXTS` came before that step.
 */
export function digitsAfterStep(context: Context, start: number): unknown {
  const { digits } = context;
  const texts = JSON_TEXTS.ifStarted(context)?.slice(start) ?? [];
  if (texts.length === 0 && !isObject(digits) && typeof digits !== 'string') return digits;
  let rounded: Set<unknown> | undefined;
  return (value: unknown): boolean =>
    typeof value === 'number' &&
    ((rounded ??= roundedIn([digits, ...texts.map(parseKeepingDigits)])).has(value) ||
      (typeof digits === 'function' && (digits as (value: unknown) => boolean)(value)));
}
