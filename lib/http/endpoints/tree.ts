import { mistake, OURS } from '../../core/text/mistakes.js';
import { isArray, isObject } from '../../core/values/values.js';
import { type Endpoint, isEndpoint } from './endpoint.js';
import { withoutNames } from './url-pattern.js';

/** Endpoints by name, at any depth. */
export interface Endpoints {
  readonly [name: string]: Endpoint | Endpoints;
}

/** The same for an interface, which has no index signature. */
export type TreeOf<Api> = { readonly [Name in keyof Api]: Endpoint | Endpoints };

// Deeper than any written tree, so this is one that contains itself.
const MAX_DEPTH = 32;

/** The same tree with what `change` makes of each endpoint. `names` leads to it. */
export function mapEndpoints(
  tree: unknown,
  change: (endpoint: Endpoint, names: readonly string[]) => unknown,
  names: readonly string[] = [],
): unknown {
  if (isEndpoint(tree)) return change(tree, names);
  // A declaration that lacks its call of `endpoint` is named itself, and not its method.
  const isBranch = isObject(tree) && !(OURS in tree) && !('url' in tree && typeof tree.url === 'string');
  if (!isBranch || names.length > MAX_DEPTH || (names.length > 0 && Object.keys(tree).length === 0))
    throw mistake(['The endpoint', names.join('.')].join(' ').trim(), 'what endpoint() returns', tree);
  const entries = Object.entries(tree).map(
    ([name, inner]) => [name, mapEndpoints(inner, change, [...names, name])] as const,
  );
  return isArray(tree) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

export function listEndpoints(tree: unknown): (readonly [Endpoint, names: readonly string[]])[] {
  const found: [Endpoint, readonly string[]][] = [];
  mapEndpoints(tree, (...leaf) => found.push(leaf));
  return found;
}

export function requireDistinctRoutes(endpoints: readonly Endpoint[]): void {
  const taken = new Set<string>();
  for (const { method, url } of endpoints) {
    const route = `${method} ${withoutNames(url)}`;
    if (taken.has(route)) throw new TypeError(`Two endpoints have the method and URL ${method} ${url}`);
    taken.add(route);
  }
}
