import type { Run } from '../core/context.js';
import { compiler } from './generate.js';

export interface Tiers {
  readonly run: Run;
  readonly specialise: () => Run;
}

/**
 * Runs `plain` until the parser is hot, and from then on what `compile` gives. It counts calls, not
 * values, so a shape that a handler builds for one request is never compiled, however long its lists.
 */
export function tiered(plain: Run, compile: () => Run | undefined): Tiers {
  let fast: Run | undefined;
  let calls = 0;
  let lastCall = -1;
  const specialise = (): Run => (fast ??= compile()) ?? plain;
  const run: Run = (value, context) => {
    if (fast !== undefined) return fast(value, context);
    if (context.serial !== lastCall) {
      lastCall = context.serial;
      if (++calls >= compiler.hotAfter) {
        calls = 0;
        return specialise()(value, context);
      }
    }
    return plain(value, context);
  };
  return { run, specialise };
}
