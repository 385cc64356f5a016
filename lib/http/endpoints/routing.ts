import { getOrCreate } from '../../core/values/get-or-create.js';
import { type Fields, putOwn } from '../../core/values/values.js';
import { percentDecode } from '../../form/urlencoded.js';
import type { RequestSource } from '../request/source.js';
import type { Endpoint } from './endpoint.js';
import { isParameter } from './url-pattern.js';

/** Whatever serves an endpoint. */
interface Serving {
  readonly endpoint: Endpoint;
}

/** In the order for a router that takes the first match: a fixed segment before a parameter, and HEAD before GET. */
export function byPrecedence<Item extends Serving>(items: readonly Item[]): Item[] {
  const rankOf = ({ endpoint: { url, method } }: Item): string =>
    `${url
      .split('/')
      .map((segment) => Number(isParameter(segment)))
      .join('')}${method === 'HEAD' ? ' ' : '!'}`;
  return items.toSorted((a, b) => Number(rankOf(a) > rankOf(b)) - Number(rankOf(a) < rankOf(b)));
}

function decoded(segment: string): string {
  const text = percentDecode(segment);
  return typeof text === 'string' ? text : segment;
}

// Clients send these as they are or escaped, and routers do not decode them.
const MAY_BE_ESCAPED = /[$&,;=@^|]/g;
const ALWAYS_ESCAPED = /[^\x21-\x7e]+|["<>`]/g;

/** An endpoint's URL as clients send it, for a router that matches a path before it decodes that. */
export function sentSpellings({ url }: Endpoint): string[] {
  const plain = url.replace(ALWAYS_ESCAPED, encodeURIComponent);
  return [...new Set([plain, plain.replace(MAY_BE_ESCAPED, encodeURIComponent)])];
}

export const decodedSpelling = ({ url }: Endpoint): string => url.replace(/(?:%[89a-f][\da-f])+/gi, decoded);

function segmentsOf(url: string): string[] {
  const [path = ''] = url.replace(/^[a-z]+:\/\/[^/?#]*/i, '').split(/[?#]/, 1);
  // A last slash makes no difference, as in Express and Koa.
  return (path.endsWith('/') ? path.slice(0, -1) : path).split('/');
}

class Branch<Item> {
  readonly fixed = new Map<string, Branch<Item>>();
  parameter: Branch<Item> | undefined;
  readonly items: { readonly item: Item; readonly segments: readonly string[] }[] = [];

  /** Adds what matches the values from `at` on, with fixed segments first. */
  collect(values: readonly unknown[], at: number, found: Branch<Item>['items']): void {
    const value = values[at];
    if (value === undefined) found.push(...this.items);
    if (typeof value === 'string') this.fixed.get(value)?.collect(values, at + 1, found);
    if (value) this.parameter?.collect(values, at + 1, found);
  }
}

export type Match<Item> =
  | { readonly item: Item; readonly pathParams: Fields }
  | { readonly status: 404 | 405; readonly headers: Record<string, string> };

const methodsOf = ({ endpoint: { method } }: Serving): string[] =>
  method === 'GET' ? [method, 'HEAD'] : [method];

/** For servers without a router: finds a request's endpoint, in a time that does not grow with their number. */
export function routerOf<Item extends Serving>(
  items: readonly Item[],
): (request: Pick<RequestSource, 'method' | 'url'>) => Match<Item> {
  const root = new Branch<Item>();
  for (const item of byPrecedence(items)) {
    const segments = segmentsOf(item.endpoint.url);
    const below = (branch: Branch<Item>, segment: string): Branch<Item> =>
      isParameter(segment)
        ? (branch.parameter ??= new Branch())
        : getOrCreate(branch.fixed, segment.includes('%') ? decoded(segment) : segment, () => new Branch());
    segments.reduce(below, root).items.push({ item, segments });
  }
  return ({ method, url }) => {
    const values = segmentsOf(url).map((segment) => percentDecode(segment));
    const found: Branch<Item>['items'] = [];
    root.collect(values, 0, found);
    if (found.length === 0) return { status: 404, headers: {} };
    const match = found.find(({ item }) => methodsOf(item).includes(method));
    if (match === undefined)
      return {
        status: 405,
        headers: { allow: [...new Set(found.flatMap(({ item }) => methodsOf(item)))].join(', ') },
      };
    const pathParams: Fields = {};
    for (const [at, segment] of match.segments.entries())
      if (isParameter(segment)) putOwn(pathParams, segment.slice(1), values[at]);
    return { item: match.item, pathParams };
  };
}
