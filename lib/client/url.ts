import { Context, FAILED, PLAIN_MODE } from '../core/call/context.js';
import { branchesFor, partsAt } from '../core/parser/client-keys.js';
import type { Node } from '../core/parser/node.js';
import { isArray, isBlank, isObject, isPlainObject } from '../core/values/values.js';
import { asQuery } from '../encode/pairs.js';
import { blankAsNull, isRefusedBlank } from '../form/blanks.js';
import { MAX_LEVELS } from '../form/limits.js';
import type { Draft } from './draft.js';

// URLs take these for steps, also when they are escaped, and a blank for no segment.
const NO_SEGMENT = /^\.{0,2}$/;

/** The values of a query as the server would read their blanks: one that its field refuses is `null` or absent. */
function withoutBlanks(nodes: readonly Node[], value: unknown, name = '', depth = 0): unknown {
  if (nodes.length === 0 || depth > MAX_LEVELS) return value;
  const at = (step: string | number, part: unknown): unknown =>
    withoutBlanks(partsAt(branchesFor(nodes, value, 'name'), step, 'name'), part, String(step), depth + 1);
  if (isArray(value)) return value.map((item, position) => (isObject(item) ? at(position, item) : item));
  if (isPlainObject(value)) {
    const entries = Object.entries(value).map(([key, part]) => [key, at(key, part)] as const);
    const isEmptied = Object.values(value).some(isBlank) && entries.every(([, part]) => part === undefined);
    // A query cannot say an empty object.
    return isEmptied && depth > 0 ? undefined : Object.fromEntries(entries);
  }
  const context = new Context(PLAIN_MODE, true);
  if (typeof value !== 'string' || !isRefusedBlank(value, context)) return value;
  if (nodes.some((node) => node.run(value, context, name) !== FAILED)) return value;
  return nodes.some((node) => blankAsNull(node, context, name) === null) ? null : undefined;
}

/** The path and query of a call. */
export function writeUrl(pattern: string, draft: Draft): string {
  const values = new Map(draft.textsOf('path'));
  for (const [key, text] of values)
    if (NO_SEGMENT.test(text)) draft.refuse('path', key, "cannot be empty, '.' or '..' in a URL's path");
  const path = pattern.replace(/:(\w+)/g, (_, key: string) => encodeURIComponent(values.get(key) ?? ''));
  const given = draft.nodes.query && withoutBlanks([draft.nodes.query], draft.parts.query);
  const query = asQuery(draft.pairsOf('query', given).pairs).toString();
  return query === '' ? path : `${path}?${query}`;
}
