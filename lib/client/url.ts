import { asQuery } from '../encode/pairs.js';
import type { Draft } from './draft.js';

// URLs take these for steps, also when they are escaped, and a blank for no segment.
const NO_SEGMENT = /^\.{0,2}$/;

/** The path and query of a call. */
export function writeUrl(pattern: string, draft: Draft): string {
  const values = new Map(draft.textsOf('path'));
  for (const [key, text] of values)
    if (NO_SEGMENT.test(text)) draft.refuse('path', key, "cannot be empty, '.' or '..' in a URL's path");
  const path = pattern.replace(/:(\w+)/g, (_, key: string) => encodeURIComponent(values.get(key) ?? ''));
  const query = asQuery(draft.pairsOf('query').pairs).toString();
  return query === '' ? path : `${path}?${query}`;
}
