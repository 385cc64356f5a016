import { typed } from '../../core/call/boundary.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isArray } from '../../core/values/values.js';
import {
  positionOfGuard,
  type Guards,
  type HandlerKind,
  type Placed,
  type Reached,
} from '../../http/rollout/guard-all.js';
import { partsOfLabel } from '../../http/rollout/verify.js';
import { matchOf, UNKNOWN, type MountLayer } from './mount-pattern.js';
import { layersFor, type Route, type RouteLayer } from './route-gates.js';
import { isRouteVague, wayTo, wholePattern, type Routed } from './route-pattern.js';

// Which guards a route has. Its label is the first place to look, but a shape may name it in other ways.

type LayerClass = new (path: unknown, options: object, handle: () => void) => MountLayer;

const matchers = new WeakMap<object, Map<unknown, MountLayer>>();

/** Whether a path fits a pattern, by the rules of the route's own version of Express. */
function fits(path: string, pattern: unknown, { stack: [layer] }: Route): boolean {
  const Layer = typed<LayerClass>(layer?.constructor);
  try {
    const byPattern = getOrCreate(matchers, Layer, () => new Map<unknown, MountLayer>());
    return (
      matchOf(
        getOrCreate(byPattern, pattern, () => new Layer(pattern, {}, () => undefined)),
        path,
      ) !== undefined
    );
  } catch {
    return false;
  }
}

const parameterCount = (pattern: string): number => pattern.split(':').length;

/** Where the mounts above a route are not known, the pattern of the most exact label that has its own path and fits the URL. */
function patternByUrl(
  { baseUrl = '', method = '' }: Routed,
  own: string,
  route: Route,
  guards: Guards,
): string | undefined {
  const end = own.replace(/\/$/, '');
  const fitting = guards.labels.map(partsOfLabel).flatMap(([named, pattern]) => {
    const bare = pattern.replace(/\/$/, '');
    const base = bare.slice(0, bare.length - end.length);
    const isForMethod = named === method || (named === 'GET' && method === 'HEAD');
    return isForMethod &&
      bare.endsWith(end) &&
      !base.includes(UNKNOWN) &&
      fits(baseUrl || '/', base || '/', route)
      ? pattern
      : [];
  });
  return fitting.sort((one, other) => parameterCount(one) - parameterCount(other))[0];
}

/** The guards of the route that a request has reached. With `isVague`, the route's label is known not to be its own. */
export function guardsOn(req: Routed, route: Route, guards: Guards): Placed[] {
  const { pattern, base, doubt } = wayTo(route, req);
  const reached = {
    method: req.method ?? 'GET',
    pattern,
    servesGet: route.methods?.get === true || route.methods?._all === true,
    isVague: isRouteVague(req, route),
  };
  const guardsOf = (one: Reached): Placed[] => {
    const own = guards.of(one);
    return own.length > 0 || req.app?.enabled?.('strict routing') ? own : guards.ofEitherSpelling(one);
  };
  const found = guardsOf(reached);
  if (!isArray(route.path) && (doubt === 0 || (found.length > 0 && !reached.isVague))) return found;
  // A route with several paths is also guarded by the label of each that the request fits.
  const paths = isArray(route.path)
    ? route.path.flat(Infinity).filter((path) => fits(req.path ?? '', path, route))
    : [route.path];
  const more = paths.map(String).flatMap((own) => {
    const known =
      isArray(route.path) && !base.includes(UNKNOWN)
        ? guardsOf({ ...reached, pattern: wholePattern(base, own) })
        : [];
    const byUrl = known.length === 0 && doubt > 0 ? patternByUrl(req, own, route, guards) : undefined;
    return byUrl === undefined || byUrl === pattern
      ? known
      : guards.of({ ...reached, pattern: byUrl, isVague: false });
  });
  return [...found, ...more.filter(({ guard }) => !found.some((one) => one.guard === guard))];
}

/** express-async-errors and tracers wrap a handler, and leave only its name. */
function kindOf(
  { handle, name, method }: RouteLayer,
  next: RouteLayer | undefined,
  { after }: Guards,
): HandlerKind {
  if (after.has(handle) || (next && name !== handle.name && [...after].some((one) => one.name === name)))
    return 'after';
  // In `route.get(show).all(audit)`, what is for all methods comes behind the handler.
  const isLastOfMethod = method !== undefined && next !== undefined && next.method === undefined;
  return handle.length === 1 || handle.length === 2 || isLastOfMethod ? 'final' : 'unknown';
}

/** The handlers that a guard must stand before. A route that has only functions of `after` has none. */
export function layersBehindGuard(route: Route, method: string | undefined, guards: Guards): RouteLayer[] {
  // Error handlers have four parameters.
  const layers = layersFor(route, method).filter(({ handle }) => handle.length < 4);
  return layers.slice(
    positionOfGuard(layers.map((layer, index) => kindOf(layer, layers[index + 1], guards))),
  );
}
