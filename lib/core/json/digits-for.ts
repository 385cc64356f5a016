import type { Definition } from '../parser/definition.js';
import type { Node } from '../parser/node.js';
import { itemsAmong, operandsOf } from '../parser/readers.js';
import { getOrCreate } from '../values/get-or-create.js';
import { hasLongNumberUnder, mayHoldLongNumber, parseKeepingDigits } from './long-numbers.js';

/**
 * Where a shape has parsers that read a number's digits. Searching only there spares a body of 1,000
 * coordinates beside an id its second parse, which makes reading it three times as slow.
 */
interface Demand {
  readonly keys: readonly string[];
  /** Also as an item, a record's value or the whole, and so under no key that could be searched for. */
  readonly isAnywhere: boolean;
}

// More than any written shape has: a lazy parser may build a new one at each level.
const MAX_VISITS = 10_000;
const MOVED = Symbol('moved');
const demands = new WeakMap<Definition, Demand>();

function demandOf(root: Node): Demand {
  const keys = new Set<string | undefined>();
  const seen = new Map<Definition, Set<unknown>>();
  // After a step that may have moved or renamed anything, a key says nothing of where a number was written.
  const queue: [node: Node, key: string | undefined | typeof MOVED][] = [[root, undefined]];
  for (const [{ definition }, key] of queue) {
    const seenUnder = getOrCreate(seen, definition, () => new Set());
    const under = (inner: string | undefined): typeof key => (key === MOVED ? key : inner);
    if (seenUnder.has(key)) continue;
    seenUnder.add(key);
    if (queue.length > MAX_VISITS) return { keys: [], isAnywhere: true };
    if ('readsDigits' in definition) keys.add(key === MOVED ? undefined : key);
    if (definition.kind === 'map')
      for (const field of definition.fields) queue.push([field.node, under(field.key)]);
    for (const item of itemsAmong([definition])) queue.push([item, under(undefined)]);
    for (const operand of operandsOf(definition)) queue.push([operand, key]);
    if (definition.kind === 'pipe') queue.push([definition.next, MOVED]);
  }
  return { keys: [...keys].filter((key) => key !== undefined), isAnywhere: keys.has(undefined) };
}

const demandFor = (node: Node): Demand => getOrCreate(demands, node.definition, () => demandOf(node));

/** Whether a long number may reach a parser inside this one that cares. */
export function readsDigits(node: Node): boolean {
  const { keys, isAnywhere } = demandFor(node);
  return isAnywhere || keys.length > 0;
}

/**
 * The value of `context.digits` for a parser that is about to read what this JSON text holds. It is
 * `undefined`, and costs next to nothing, unless a long number may reach a parser that cares.
 */
export function digitsFor(node: Node, text: string): unknown {
  if (!mayHoldLongNumber(text) || !readsDigits(node)) return undefined;
  const { keys, isAnywhere } = demandFor(node);
  // An escape may spell a key in another way.
  const isNeeded =
    isAnywhere ||
    text.includes('\\u') ||
    text.includes('\\/') ||
    keys.some((key) => hasLongNumberUnder(key, text));
  try {
    return isNeeded ? parseKeepingDigits(text) : undefined;
  } catch {
    // An application's own parser has read more than JSON, and its values count as they are.
    return undefined;
  }
}
