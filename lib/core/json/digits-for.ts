import type { Definition } from '../definition.js';
import { getOrCreate } from '../get-or-create.js';
import type { Node } from '../node.js';
import { isContainer, isOperator } from '../readers.js';
import { hasLongNumberUnder, mayHoldLongNumber, parseKeepingDigits } from './long-numbers.js';

/** Where a shape has parsers that read a number's digits. */
interface Demand {
  readonly keys: readonly string[];
  /** Also as an item, a record's value or the whole, and so under no key that could be searched for. */
  readonly isAnywhere: boolean;
}

// More than any written shape has: a lazy parser may build a new one at each level.
const MAX_VISITS = 10_000;
const demands = new WeakMap<Definition, Demand>();

function demandOf(root: Node): Demand {
  const keys = new Set<string | undefined>();
  const seen = new Map<Definition, Set<string | undefined>>();
  const queue: [node: Node, key: string | undefined][] = [[root, undefined]];
  for (const [{ definition }, key] of queue) {
    const seenUnder = getOrCreate(seen, definition, () => new Set());
    if (seenUnder.has(key)) continue;
    seenUnder.add(key);
    if (queue.length > MAX_VISITS) return { keys: [], isAnywhere: true };
    if (definition.readsDigits) keys.add(key);
    else if (definition.kind === 'map') {
      for (const field of definition.fields) queue.push([field.node, field.key]);
      if (definition.rest !== undefined) queue.push([definition.rest.item, undefined]);
    } else if (isContainer(definition)) queue.push([definition.item, undefined]);
    else if (isOperator(definition)) {
      for (const operand of definition.operands()) queue.push([operand, key]);
      if (definition.next !== undefined) queue.push([definition.next, key]);
    }
  }
  return { keys: [...keys].filter((key) => key !== undefined), isAnywhere: keys.has(undefined) };
}

/**
 * The value of `context.digits` for a parser that is about to read what this JSON text holds. It is
 * `undefined`, and costs next to nothing, unless a long number may reach a parser that cares.
 */
export function digitsFor(node: Node, text: string): unknown {
  if (!mayHoldLongNumber(text)) return undefined;
  const { keys, isAnywhere } = getOrCreate(demands, node.definition, () => demandOf(node));
  if (keys.length === 0 && !isAnywhere) return undefined;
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
