import { hasTag, isArray, isPlainObject } from '../../core/values/values.js';
import { isHeaderName } from '../request/source.js';

/** The lines of each header, by its name in lower case. */
export type HeaderLines = Map<string, string[]>;

// What Node and Fetch both take. A line break would start another header.
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

function entriesOf(given: unknown, owner: string): [string, unknown][] {
  if (isPlainObject(given)) return Object.entries(given);
  if (hasTag<Headers>(given, 'Headers')) return [...given];
  throw new TypeError(`The headers in the answer of ${owner} must be a plain object or Headers`);
}

/** Checks all of a handler's headers before any is set. An error shows no value, which may be a cookie. */
export function headerLinesOf(given: unknown, owner: string): HeaderLines {
  const headers: HeaderLines = new Map();
  for (const [key, value] of entriesOf(given, owner)) {
    if (!isHeaderName(key))
      throw new TypeError(`The answer of ${owner} has a header whose name is not valid`);
    const name = key.toLowerCase();
    for (const line of isArray(value) ? value : value === undefined ? [] : [value]) {
      const text = typeof line === 'number' ? String(line) : line;
      if (typeof text !== 'string' || !HEADER_VALUE.test(text))
        throw new TypeError(`The header ${name} in the answer of ${owner} must be one line of Latin-1 text`);
      headers.set(name, [...(headers.get(name) ?? []), text]);
    }
  }
  return headers;
}

/** Whether a handler's header adds to one that middleware has set. Any other replaces it. */
export const addsUp = (name: string): boolean => name === 'set-cookie' || name === 'vary';
