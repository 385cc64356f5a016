import { hasTag, isArray, isObject, isPlainObject } from '../../core/values/values.js';
import { receivedHeaders } from '../body/answer-kind.js';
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

const OF_THE_CONNECTION = [
  'connection',
  'keep-alive',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
];
export const OF_THE_BYTES = [
  'content-encoding',
  'content-length',
  'content-md5',
  'digest',
  'content-digest',
  'repr-digest',
];

/** Drops what another server has said of its connection (RFC 9110, section 7.6.1), and of bytes that `fetch` has inflated. */
function dropStale(headers: HeaderLines, isReceived: boolean): void {
  const named = (headers.get('connection') ?? [])
    .join()
    .toLowerCase()
    .split(',')
    .map((name) => name.trim());
  const isInflated = isReceived && headers.has('content-encoding');
  for (const name of [...OF_THE_CONNECTION, ...named, ...(isInflated ? OF_THE_BYTES : [])])
    headers.delete(name);
  if (!isReceived && named.includes('close')) headers.set('connection', ['close']);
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
  dropStale(headers, isObject(given) && receivedHeaders.has(given));
  return headers;
}

/** Whether a handler's header adds to one that middleware has set. Any other replaces it. */
export const addsUp = (name: string): boolean => name === 'set-cookie' || name === 'vary';
