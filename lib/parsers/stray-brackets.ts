import { FAILED, type Context, type Failed } from '../core/context.js';
import { leaf, marked } from '../core/failure.js';
import type { Node } from '../core/node.js';
import { settled } from '../core/traits.js';
import { general } from '../core/problem.js';
import { mayBeStructure, readsStructure } from '../core/readers.js';
import type { Fields } from '../core/values.js';

const STRAY_BRACKETS = general(
  'invalid',
  'was sent with brackets in its name, which are only read in a form or query string (see the option form)',
);

function namesBeforeBrackets(params: Fields): Set<string> {
  const names = new Set<string>();
  for (const key of Object.keys(params)) {
    if (key.endsWith(']') && key.includes('[')) names.add(key.slice(0, key.indexOf('[')));
  }
  return names;
}

/** Whether an absent top-level structure came as `key[…]` in params that are no form, and would be lost. */
export function isSentWithBrackets(key: string, node: Node, input: Fields, context: Context): boolean {
  if (input !== context.params || context.form || !mayBeStructure(node)) return false;
  context.bracketed ??= namesBeforeBrackets(input);
  return context.bracketed.has(key) && readsStructure(node);
}

export function failOnBrackets({ traits }: Node, whenAbsent: unknown, context: Context): Failed {
  const salvage = whenAbsent === FAILED ? undefined : whenAbsent;
  return context.failWith(marked(leaf(STRAY_BRACKETS, undefined, salvage), settled(traits).marks));
}
