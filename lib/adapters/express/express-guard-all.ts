import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ErrorRequestHandler } from 'express';
import { typed } from '../../core/call/boundary.js';
import { isArray, isObject } from '../../core/values/values.js';
import {
  Guards,
  noteShape,
  unknownInsides,
  type GuardAllOptions,
  type MakeGuardAll,
  type Reached,
} from '../../http/rollout/guard-all.js';
import { warnOf } from '../../http/rollout/harmless.js';
import { requireOption } from '../../policy/settings.js';
import { isControllerHandler } from '../nest/metadata.js';
import { nodeExchange, proceedAfter } from '../node-http/node-rollout.js';
import { Passage } from '../node-http/passage.js';
import { notesOf } from '../node-http/property-trap.js';
import { trapRoute, type ExpressMiddleware } from './express-rollout.js';
import { ExpressSource } from './express-source.js';
import { isRouteVague, layersOf, noteFirstApp, routePattern, twinsOf, type Routed } from './route-pattern.js';

type Next = (error?: unknown) => void;

/** The options of Express's `guardAll`. */
interface ExpressGuardAllOptions extends GuardAllOptions {
  /** Error middleware that gets a refusal first, where a router's own would come before the application's. */
  readonly errorHandler?: ErrorRequestHandler | undefined;
}

const errorHandlers = new WeakMap<Guards, ErrorRequestHandler>();

/** One of a route's own handlers. Express 5 runs it with the first method, and Express 4 with the second. */
interface Layer {
  readonly method?: string | undefined;
  /** The name of the function that it was given. */
  readonly name?: string;
  readonly handle: { readonly name: string };
  handleRequest?: ExpressMiddleware;
  handle_request?: ExpressMiddleware;
}

interface Route {
  readonly path: unknown;
  readonly methods?: Readonly<Record<string, boolean>>;
  readonly stack: readonly Layer[];
}

/** A guard's work on the route that is running, which is due before one of its layers, or else after the last. */
interface Stop {
  readonly isDue: (layer: Layer | undefined) => boolean;
  readonly work: () => Promise<void> | undefined;
  /** Takes what `work` has thrown. */
  readonly fail: (error: Error, next: Next) => void;
}

/** What is left to do on the route that a request is in. */
interface Progress {
  readonly route: Route;
  readonly last: Layer | undefined;
  stops: readonly Stop[];
}

const PROGRESS = Symbol('progress');
const notes = (req: IncomingMessage): { [PROGRESS]?: Progress | undefined } => notesOf(req);

const runnerOf = (layer: unknown): 'handleRequest' | 'handle_request' | undefined =>
  (['handleRequest', 'handle_request'] as const).find((name) => isObject(layer) && name in layer);

function reached(req: IncomingMessage, route: Route): Reached {
  const pattern = routePattern(req, route) ?? '';
  const servesGet = route.methods?.get === true || route.methods?._all === true;
  return {
    method: req.method?.toUpperCase() ?? 'GET',
    pattern,
    servesGet,
    isVague: isRouteVague(req, route),
  };
}

/** express-async-errors and tracers wrap a handler, and leave only its name. By that alone, a guard never follows the last. */
function isLeader({ handle, name }: Layer, isLast: boolean, { after }: Guards): boolean {
  return (
    after.has(handle) || (!isLast && name !== handle.name && [...after].some((one) => one.name === name))
  );
}

function layersFor({ methods, stack }: Route, { method }: Reached): Layer[] {
  const name = method === 'HEAD' && !methods?.head ? 'get' : method.toLowerCase();
  return stack.filter((layer) => !layer.method || layer.method === name);
}

function beginRoute(req: IncomingMessage, res: ServerResponse, route: Route): Progress {
  const here = reached(req, route);
  const layers = layersFor(route, here);
  const stops: Stop[] = [];
  for (const passage of Passage.allOf(req)) {
    const guards = passage.guards.of(here);
    if (guards.length === 0) continue;
    noteShape(new ExpressSource(typed(req)));
    const after = layers.findLastIndex((layer) => isLeader(layer, layer === layers.at(-1), passage.guards));
    const twins = typed<readonly Route[]>(twinsOf(req, route));
    const later = twins.slice(twins.indexOf(route) + 1).filter((twin) => layersFor(twin, here).length > 0);
    const controllers = twins.filter((twin) =>
      layersFor(twin, here).some(({ handle }) => isControllerHandler(handle)),
    );
    // A route that is only middleware for a later one also runs for `/me`, if its path is `/:id`.
    if (later.length > 0 && after === layers.length - 1) continue;
    if (!controllers.includes(route) && later.some((twin) => controllers.includes(twin))) continue;
    // NestJS's controllers for several hosts or versions have one label.
    const at = controllers.length > 1 ? { ...here, isVague: true } : here;
    stops.push({
      isDue: (layer) => layer === undefined || layers.indexOf(layer) > after,
      work: () => passage.enter(at, guards, new ExpressSource(typed(req)), nodeExchange(res, req)),
      fail(error, next) {
        const handle = errorHandlers.get(passage.guards);
        if (handle === undefined) {
          next(error);
          return;
        }
        // A refused request goes on to no handler, whatever that function does.
        const passOn = (other: unknown): void => next(isObject(other) ? other : error);
        new Promise((resolve) => resolve(handle(error, typed(req), typed(res), passOn))).catch(passOn);
      },
    });
  }
  return { route, last: layers.at(-1), stops };
}

/** Does the work that is due before this layer, and then goes on. */
function pass(progress: Progress, layer: Layer | undefined, go: () => void, next: Next): void {
  const stop = progress.stops.find(({ isDue }) => isDue(layer));
  if (stop === undefined) {
    go();
    return;
  }
  progress.stops = progress.stops.filter((other) => other !== stop);
  proceedAfter(
    stop.work,
    () => pass(progress, layer, go, next),
    (error) => stop.fail(error, next),
  );
}

const gated = new WeakSet<Layer>();

/** Every layer gets a gate, since an error handler may resume a route at any of them. The route's list stays as it is. */
function gate(route: Route, layer: Layer): boolean {
  if (gated.has(layer)) return true;
  const name = runnerOf(layer);
  if (name === undefined) return false;
  const run = layer[name]?.bind(layer);
  layer[name] = (req, res, next) => {
    if (Passage.allOf(req).length === 0) return run?.(req, res, next);
    let progress = notes(req)[PROGRESS];
    if (progress?.route !== route) progress = notes(req)[PROGRESS] = beginRoute(req, res, route);
    if (progress.stops.length === 0) return run?.(req, res, next);
    const leave: typeof next = (error) =>
      error || progress.stops.length === 0 ? next(error) : pass(progress, undefined, () => next(), next);
    pass(progress, layer, () => run?.(req, res, layer === progress.last ? leave : next), next);
  };
  gated.add(layer);
  return true;
}

function gateRoute(req: IncomingMessage, given: unknown): void {
  notes(req)[PROGRESS] = undefined;
  if (!isObject(given)) return;
  const route = typed<Route>(given);
  if (isArray(route.stack) && route.stack.every((layer) => gate(route, layer))) return;
  // Other middleware sets `req.route` too, for its metrics, which matters only where there is a shape.
  if (Passage.allOf(req).some(({ guards }) => guards.of(reached(req, route)).length > 0))
    throw unknownInsides("a route's handlers are not where Express 4 and 5 keep them");
}

/** Middleware to put first. It guards each route whose label is a key of `shapes`, just before the route's own handlers. */
export const guardAll: MakeGuardAll<ExpressMiddleware, ExpressGuardAllOptions> = (shapes, options) => {
  const guards = new Guards(shapes, options, ['errorHandler']);
  const { errorHandler } = options;
  requireOption(
    'errorHandler',
    errorHandler?.length === 4,
    'error middleware, such as errorHandler()',
    errorHandler,
  );
  if (errorHandler !== undefined) errorHandlers.set(guards, errorHandler);
  return (req, res, next) => {
    const routed = typed<Routed>(req);
    const layer = layersOf(routed.app)?.[0];
    if (runnerOf(layer) === undefined || typeof layer?.match !== 'function') {
      next(unknownInsides("the request has not come through Express 4 or 5's router"));
      return;
    }
    noteFirstApp(routed);
    if (Passage.begin(req, guards)) {
      let seen: unknown = trapRoute(req, ({ value }) => gateRoute(req, (seen = value))).value;
      gateRoute(req, seen);
      res.on('finish', () => {
        if (routed.route !== seen)
          warnOf(unknownInsides('other middleware has redefined req.route').message, options.logger);
      });
    }
    next();
  };
};
