import { typed } from '../../core/call/boundary.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isArray } from '../../core/values/values.js';
import { otherSpellingOf } from '../../http/rollout/guard-all.js';
import {
  NO_SUCH_ROUTE,
  outlineOf,
  SEVERAL_ROUTES,
  TOO_EARLY,
  type KnownRoute,
} from '../../http/rollout/verify.js';
import { matchOf, patternOfMount, UNKNOWN } from './mount-pattern.js';
import type { Route } from './route-gates.js';
import { layersOf, wholePattern, type Layer, type Mounted } from './route-pattern.js';

// The routes of an application, for `verify`. Not every version of Express keeps the path of a mount, so
// this follows a URL of each label down the routers, as a request would.

export const HIDDEN =
  `${NO_SUCH_ROUTE}. If it is in a mounted application, give verify that one too. ` +
  'If a function calls its router, mount the router itself, or give the route a guard of its own';

interface Search {
  readonly middleware: unknown;
  readonly applications: readonly Mounted[];
  readonly isStrict: boolean;
  /** The pattern of the label that is being followed. */
  readonly wanted: string;
  readonly routes: KnownRoute[];
}

function routesOf(route: Route, base: string, fault: string | undefined, { isStrict }: Search): KnownRoute[] {
  const methods = Object.keys(route.methods ?? {}).map((method) =>
    method === '_all' ? 'ALL' : method.toUpperCase(),
  );
  const paths = new Set(
    [route.path, [route.path].flat(Infinity)].flat().map(String).concat(String(route.path)),
  );
  const patterns = [...paths].map((path) => wholePattern(base, path));
  const spellings = isStrict ? patterns : [...patterns, ...patterns.map(otherSpellingOf)];
  return methods.flatMap((method) => spellings.map((pattern) => ({ method, pattern, fault })));
}

const outlines = new WeakMap<Route, string>();
const outlineOfRoute = (route: Route): string =>
  getOrCreate(outlines, route, () => outlineOf(String(route.path)));

/** Follows the `segments` of a label from the mount at `base`. It gives whether `guardAll` has been passed by the end of these layers. */
function follow(
  layers: readonly Layer[],
  base: string,
  segments: readonly string[],
  isGuarded: boolean,
  search: Search,
): boolean {
  const url = `/${segments.map((segment) => segment.replace(/:\w+(?:\([^)]*\))?\??/g, '1')).join('/')}`;
  const [wanted, start] = [outlineOf(search.wanted), outlineOf(base)];
  let isBehind = isGuarded;
  for (const layer of layers) {
    if (layer.route !== undefined) {
      const fault = base.includes(UNKNOWN) ? SEVERAL_ROUTES : isBehind ? undefined : TOO_EARLY;
      const isNear = (path: unknown): boolean =>
        isArray(path) || start + outlineOfRoute(typed(layer.route)) === wanted;
      if (isNear(layer.route.path)) search.routes.push(...routesOf(typed(layer.route), base, fault, search));
      continue;
    }
    const match = matchOf(layer, url);
    if (match === undefined) continue;
    isBehind ||= layer.handle === search.middleware;
    const taken = (match.path ?? '').replace(/\/$/, '').split('/').length - 1;
    const known = patternOfMount(layer, match);
    // Under a mount that has no pattern, a label guards the URLs that it fits.
    const pattern = known === UNKNOWN ? ['', ...segments.slice(0, taken)].join('/') : known;
    const isHere = ({ parent, mountpath }: Mounted): boolean =>
      layersOf(parent) === layers &&
      [mountpath].flat().some((path) => String(path).replace(/\/$/, '') === pattern);
    const inside = layer.name === 'mounted_app' ? search.applications.filter(isHere) : [layer.handle];
    for (const inner of inside) {
      const own = { ...search, isStrict: inner?.enabled?.('strict routing') ?? search.isStrict };
      const innerLayers = layersOf(inner);
      if (innerLayers) isBehind = follow(innerLayers, base + pattern, segments.slice(taken), isBehind, own);
    }
  }
  return isBehind;
}

/** The routes that a request for this label's pattern would meet, and that have it or nearly so. */
export function routesNear(
  wanted: string,
  middleware: unknown,
  app: Mounted | undefined,
  applications: readonly Mounted[],
): KnownRoute[] {
  const search = {
    middleware,
    applications,
    isStrict: app?.enabled?.('strict routing') === true,
    wanted,
    routes: [],
  };
  follow(layersOf(app) ?? [], '', wanted.split('/').slice(1), false, search);
  return search.routes;
}
