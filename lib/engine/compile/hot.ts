import type { Run } from '../../core/call/context.js';
import type { Emit } from '../../core/parser/definition.js';
import { compiler, generate } from './generate.js';

// Small enough for V8 to hold it without a box.
const MAX_CALL_NUMBER = 2 ** 30 - 1;
let lastCallNumber = 0;

/**
 * Runs `plain` until the parser is hot, and from then on the code that `emit` writes. It counts calls,
 * not values, so a shape that a handler builds for one request is never compiled, however long its lists.
 */
export function tiered(plain: Run, emit: Emit, fields: number, warns = false): Run {
  let fast: Run | undefined;
  let calls = 0;
  let lastCall = 0;
  return (value, context) => {
    if (fast !== undefined) return fast(value, context);
    context.callNumber ||= lastCallNumber = (lastCallNumber % MAX_CALL_NUMBER) + 1;
    if (context.callNumber !== lastCall) {
      lastCall = context.callNumber;
      calls = (calls + 1) % compiler.hotAfter;
      // Calls that collect undeclared keys get code of their own, so that no other call pays for it.
      if (calls === 0)
        fast = generate(emit, warns ? plain : tiered(plain, emit, fields, true), fields, warns);
    }
    return (fast ?? plain)(value, context);
  };
}
