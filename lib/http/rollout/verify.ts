import { groupBy } from '../../core/values/get-or-create.js';

/** A route in a framework's own table. */
export interface KnownRoute {
  /** In upper case, or `ALL`. */
  readonly method: string;
  readonly pattern: string;
  /** Why a guard may not stand before it, with the cure. */
  readonly fault?: string | undefined;
}

export const TOO_EARLY = 'has a route that comes before guardAll. Add guardAll before the routes';
export const SEVERAL_ROUTES =
  'may stand for several routes, so it is only watched. Give each route a guard of its own';
export const NO_SUCH_ROUTE = 'matches no route. Correct the label, or remove it';
export const NEAR_MISS = 'matches no route, but nearly';

export function partsOfLabel(label: string): [method: string, pattern: string] {
  const space = label.indexOf(' ');
  return [label.slice(0, Math.max(space, 0)), label.slice(space + 1)];
}

const isMethod = (name: string): boolean => /^[A-Z-]+$/.test(name) && name !== 'ALL';

/** What is wrong with a label whatever the routes are. */
export function misspelling(label: string): string | undefined {
  const [method, pattern] = partsOfLabel(label);
  if (!isMethod(method)) return "must start with one method in upper case, as in 'GET /users/:id'";
  return /\/\{[\w-]+\}(?:\/|$)/.test(pattern)
    ? 'has a parameter in braces. Write it as the router does, such as :id'
    : undefined;
}

/** A pattern without what people spell differently: case, escapes, a last slash, and the names and constraints of parameters. */
export const outlineOf = (pattern: string): string =>
  pattern
    .toLowerCase()
    .replace(/[\\:]:/g, ':')
    .replace(/\/\{[\w-]+\}|\/:[\w-]+(?:\([^/]*\)|\{[^/]*\})?/g, '/:')
    .replace(/\/$/, '');

const serves = (route: KnownRoute, method: string): boolean =>
  isMethod(method) &&
  (route.method === method || route.method === 'ALL' || (route.method === 'GET' && method === 'HEAD'));

/** Gives the routes that have a pattern, or nearly so. */
export type RouteTable = (pattern: string) => readonly KnownRoute[];

export function tableOfRoutes(routes: readonly KnownRoute[]): RouteTable {
  const byOutline = groupBy(routes, ({ pattern }) => outlineOf(pattern));
  return (pattern) => byOutline.get(outlineOf(pattern)) ?? [];
}

/** Each label that may guard nothing, with the cause and the cure. */
export function faultsOf(
  labels: readonly string[],
  table: RouteTable,
  noRoute: string,
): [label: string, fault: string][] {
  return labels.flatMap((label): [string, string][] => {
    const [method, pattern] = partsOfLabel(label);
    const near = table(pattern).filter(
      (route) => serves(route, method.toUpperCase()) && outlineOf(route.pattern) === outlineOf(pattern),
    );
    const own = near.filter((route) => route.pattern === pattern && serves(route, method));
    const nearest = near[0] && `${NEAR_MISS} ${method.toUpperCase()} ${near[0].pattern}. Write the label so`;
    const fault =
      own.length > 0 ? own.find((route) => route.fault)?.fault : (nearest ?? misspelling(label) ?? noRoute);
    return fault === undefined ? [] : [[label, fault]];
  });
}
