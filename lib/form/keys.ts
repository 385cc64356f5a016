import { MAX_LEVELS } from './limits.js';

/**
 * Splits `a[b][]` into `a`, `b` and an empty step. A key that is not a name followed by nothing but
 * brackets is one step. It stops one step past the limit.
 */
export function stepsOf(key: string): string[] {
  let open = key.indexOf('[');
  if (open <= 0 || !key.endsWith(']') || key.indexOf(']') < open) return [key];
  const steps = [key.slice(0, open)];
  while (open < key.length && steps.length <= MAX_LEVELS + 1) {
    const close = key.indexOf(']', open);
    const step = key.slice(open + 1, close);
    if (key[open] !== '[' || step.includes('[')) return [key];
    steps.push(step);
    open = close + 1;
  }
  return steps;
}
