import type { IncomingMessage } from 'node:http';
import { isObject } from '../../core/values/values.js';
import { notesOf } from '../node-http/property-trap.js';
import { isShared } from '../node-http/shared-labels.js';
import { matchOf, patternOfMount, UNKNOWN, type MountLayer } from './mount-pattern.js';

// `req.baseUrl` is the concrete text that a router was mounted on, and Express keeps no pattern of it.
// So the mounts above the route are matched again, from the outermost application down.

export interface Layer extends MountLayer {
  readonly name?: string;
  readonly route?: { readonly path: unknown };
  readonly handle?: Mounted;
}

/** An application, a router, or any other function. */
export interface Mounted {
  enabled?(setting: string): boolean;
  readonly stack?: readonly Layer[];
  /** Express 4 has this once there is a route, and throws on `router`. */
  readonly _router?: Mounted;
  readonly lazyrouter?: unknown;
  readonly router?: Mounted;
  /** Of an application, which remembers only where it was mounted last. */
  readonly parent?: Mounted;
  readonly mountpath?: unknown;
}

const FIRST_APP = Symbol('first application');

export interface Routed extends IncomingMessage {
  readonly app?: Mounted | undefined;
  readonly baseUrl?: string;
  readonly path?: string;
  readonly route?: { readonly path: unknown } | undefined;
}

const notes = (req: Routed): { [FIRST_APP]?: Mounted | undefined } => notesOf(req);

/** An application in a router or behind a wrapper does not know its parent, so early middleware notes it. */
export function noteFirstApp(req: Routed): void {
  notes(req)[FIRST_APP] ??= req.app;
}

export function layersOf(mounted: Mounted | undefined): readonly Layer[] | undefined {
  return mounted?.stack ?? (mounted?.lazyrouter ? mounted._router : mounted?.router)?.stack;
}

export const withParents = (app: Mounted | undefined): Mounted[] =>
  app ? [app, ...withParents(app.parent)] : [];

/** How much is guessed about a mount whose function hides what is in it. Of several ways, the surest counts. */
const Doubt = { earlierMount: 1, wrappedApp: 2, wrappedRouter: 4, dispatcher: 100 };

/** The mounts that may have led to a route. */
interface Way {
  readonly pattern: string;
  readonly doubt: number;
  /** Those of the route's own router, if that was found. */
  readonly layers?: readonly Layer[];
}

function* waysIn(
  layers: readonly Layer[],
  base: string,
  route: object,
  apps: readonly Mounted[],
): Generator<Way, void> {
  function* into(mounted: Mounted, rest: string, { pattern, doubt }: Way): Generator<Way, void> {
    const others = apps.filter((app) => app !== mounted);
    for (const way of waysIn(layersOf(mounted) ?? [], rest, route, others))
      yield { ...way, pattern: pattern + way.pattern, doubt: doubt + way.doubt };
  }

  if (base === '' && layers.some((layer) => layer.route === route)) yield { pattern: '', doubt: 0, layers };
  const hiding = new Map<string, { pattern: string; rest: string; isApp: boolean }>();
  for (const layer of layers) {
    const match = layer.route === undefined ? matchOf(layer, base || '/') : undefined;
    if (match === undefined) continue;
    const rest = base.slice(match.path?.replace(/\/$/, '').length);
    const pattern = patternOfMount(layer, match);
    const isApp = layer.name === 'mounted_app';
    if (layer.handle && layersOf(layer.handle)) yield* into(layer.handle, rest, { pattern, doubt: 0 });
    else hiding.set(`${isApp} ${pattern}`, { pattern, rest, isApp });
  }
  for (const { pattern, rest, isApp } of hiding.values()) {
    // A wrapper may choose a router by a parameter of its path.
    const dispatching = !isApp && /[:*]/.test(pattern) ? Doubt.dispatcher : 0;
    for (const app of apps) {
      const last = typeof app.mountpath === 'string' ? app.mountpath.replace(/\/$/, '') : undefined;
      if (!isApp) yield* into(app, rest, { pattern, doubt: Doubt.wrappedApp + dispatching });
      else if (last?.toLowerCase() === pattern.toLowerCase())
        yield* into(app, rest, { pattern: last, doubt: 0 });
      else if (app.parent) yield* into(app, rest, { pattern, doubt: Doubt.earlierMount });
    }
    if (!isApp && rest === '') yield { pattern, doubt: Doubt.wrappedRouter + dispatching };
  }
}

function surestWay(first: Mounted | undefined, { app, baseUrl = '' }: Routed, route: object): Way {
  let surest: Way = { pattern: baseUrl && UNKNOWN, doubt: baseUrl ? Infinity : Doubt.wrappedRouter };
  const apps = [...new Set([...withParents(first ?? app).reverse(), ...withParents(app)])];
  try {
    for (const way of waysIn(layersOf(apps[0]) ?? [], baseUrl, route, apps.slice(1))) {
      if (way.doubt < surest.doubt) surest = way;
      if (way.doubt === 0) break;
    }
  } catch {
    // Matching throws on a bad escape, and a label is not worth a failed request.
  }
  return surest;
}

export const wholePattern = (base: string, own: string): string =>
  base !== '' && own === '/' ? base : base + own;

interface Found extends Way {
  /** The pattern of the mounts alone. */
  readonly base: string;
  readonly app: Mounted | undefined;
  readonly first: Mounted | undefined;
  readonly baseUrl: string;
  /** The routes of its router that have the same path, in their order and with itself. */
  readonly samePath: readonly object[];
}

// Matching the mounts again takes microseconds, and most routes always have the same base.
const latest = new WeakMap<object, Found>();

export function wayTo(route: NonNullable<Routed['route']>, req: Routed): Found {
  const { app, baseUrl = '' } = req;
  const first = notes(req)[FIRST_APP];
  const known = latest.get(route);
  if (known?.baseUrl === baseUrl && known.app === app && known.first === first) return known;
  const { pattern: base, doubt, layers = [] } = surestWay(first, req, route);
  const own = String(route.path);
  const found = {
    pattern: wholePattern(base, own),
    base,
    doubt: base.includes(UNKNOWN) ? Infinity : doubt,
    app,
    first,
    baseUrl,
    samePath: layers.flatMap((layer) => (layer.route?.path === own ? [layer.route] : [])),
  };
  latest.set(route, found);
  return found;
}

/** The pattern of the route that is running, with those of the routers that it is mounted in. */
export function routePattern(req: Routed, route = req.route): string | undefined {
  // Other middleware may put anything there.
  return isObject(route) ? wayTo(route, req).pattern : undefined;
}

/** Whether other routes may have that pattern too, since a mount above it is not known. */
export function isRouteVague(req: Routed, route = req.route): boolean {
  if (!isObject(route)) return false;
  const { pattern, doubt, app, first = app } = wayTo(route, req);
  return doubt >= Doubt.dispatcher || isShared(first ?? route, req, pattern, { route, isHidden: doubt > 0 });
}
