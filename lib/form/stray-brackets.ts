import { CallState } from '../core/call/call-state.js';
import { FAILED, type Context, type Failed } from '../core/call/context.js';
import { general } from '../core/issues/issue-template.js';
import { leaf, marked } from '../core/issues/parse-failure.js';
import { marksOf } from '../core/parser/marks-of.js';
import type { Node } from '../core/parser/node.js';
import { mayBeContainer, readsContainer } from '../core/parser/readers.js';
import type { Fields } from '../core/values/values.js';

const STRAY_BRACKETS = general(
  'invalid',
  'was sent with brackets in its name, which are only read in a form or query string (see the option form)',
);

/** `ids` for a key `ids[]` of the params. Collected once, since every absent structure asks. */
const NAMES_BEFORE_BRACKETS = new CallState(({ params }) => {
  const names = new Set<string>();
  for (const key of Object.keys(params ?? {})) {
    if (key.endsWith(']') && key.includes('[')) names.add(key.slice(0, key.indexOf('[')));
  }
  return names;
});

/** Whether an absent top-level structure came as `key[…]` in params that are no form, and would be lost. */
export function isSentWithBrackets(key: string, node: Node, input: Fields, context: Context): boolean {
  if (input !== context.params || context.form || !mayBeContainer(node)) return false;
  return NAMES_BEFORE_BRACKETS.of(context).has(key) && readsContainer(node);
}

export function failOnBrackets(node: Node, whenAbsent: unknown, context: Context): Failed {
  const salvage = whenAbsent === FAILED ? undefined : whenAbsent;
  return context.failWith(marked(leaf(STRAY_BRACKETS, undefined, salvage), marksOf(node)));
}
