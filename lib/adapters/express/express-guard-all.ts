import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ErrorRequestHandler, Request } from 'express';
import { typed } from '../../core/call/boundary.js';
import { mistake } from '../../core/text/mistakes.js';
import { isObject } from '../../core/values/values.js';
import { warnOf } from '../../http/harmless.js';
import {
  Guards,
  noteShape,
  unknownInsides,
  type GuardAllOptions,
  type MakeGuardAll,
  type Placed,
  type Verifiable,
} from '../../http/rollout/guard-all.js';
import type { RouteTable } from '../../http/rollout/verify.js';
import { requireOption } from '../../policy/settings.js';
import { isControllerHandler } from '../nest/metadata.js';
import { Passage } from '../node-http/passage.js';
import type { Slot } from '../node-http/property-trap.js';
import { expressExchange, type ExpressMiddleware } from './express-rollout.js';
import { ExpressSource } from './express-source.js';
import { layersFor, onEachRoute, runnerOf, type Checkpoint, type Route } from './route-gates.js';
import { guardsOn, layersBehindGuard } from './route-guards.js';
import { layersOf, noteFirstApp, wayTo, withParents, type Mounted, type Routed } from './route-pattern.js';
import { HIDDEN, routesNear } from './route-table.js';

/** The options of Express's `guardAll`. */
interface ExpressGuardAllOptions extends GuardAllOptions<Request> {
  /** Error middleware that gets a refusal first, where a router's own would come before the application's. */
  readonly errorHandler?: ErrorRequestHandler | undefined;
}

/** `verify` takes the application, and any that are mounted in it, which Express hides. */
type ExpressGuards = ExpressMiddleware & Verifiable<[app: object, ...mounted: object[]]>;

/** The guards of a route, unless it is only middleware for a later route with its path, which then has them. */
function guardsBeside(req: Routed, route: Route, guards: Guards): Placed[] {
  const placed = guardsOn(req, route, guards);
  const { samePath } = wayTo(route, req);
  if (placed.length === 0 || samePath.length < 2) return placed;
  const routes = typed<readonly Route[]>(samePath).filter((one) => layersFor(one, req.method).length > 0);
  const later = routes.slice(routes.indexOf(route) + 1);
  // Such middleware also runs for `/me`, if its path is `/:id`.
  if (later.length > 0 && layersBehindGuard(route, req.method, guards).length === 0) return [];
  // NestJS gives its middleware routes too, and its controllers for several hosts or versions have one label.
  const controllers = routes.filter((one) =>
    layersFor(one, req.method).some(({ handle }) => isControllerHandler(handle)),
  );
  if (!controllers.includes(route) && later.some((one) => controllers.includes(one))) return [];
  return controllers.length > 1 ? placed.map(({ guard }) => ({ guard, isVague: true })) : placed;
}

/** A refused request goes on to no handler, whatever `errorHandler` does. */
const failingThrough =
  (errorHandler: ErrorRequestHandler, req: IncomingMessage, res: ServerResponse): Checkpoint['fail'] =>
  (error, next) => {
    const passOn = (other: unknown): void => next(isObject(other) ? other : error);
    new Promise((resolve) => resolve(errorHandler(error, typed(req), typed(res), passOn))).catch(passOn);
  };

/** Has each route that the request reaches stop for its guards. */
function guardRoutes(
  req: Routed,
  res: ServerResponse,
  passage: Passage,
  { errorHandler }: ExpressGuardAllOptions,
): Slot {
  const { guards } = passage;
  const fail = errorHandler && failingThrough(errorHandler, req, res);
  const plan = (route: Route): Checkpoint[] => {
    const placed = guardsBeside(req, route, guards);
    if (placed.length === 0) return [];
    const request = (): ExpressSource => new ExpressSource(typed(req));
    noteShape(request);
    const behind = guards.after.size === 0 ? undefined : layersBehindGuard(route, req.method, guards);
    const isDue: Checkpoint['isDue'] = (layer) => layer === undefined || (behind?.includes(layer) ?? true);
    return [{ isDue, work: () => passage.enter(placed, request(), expressExchange(req, res, fail)), fail }];
  };
  return onEachRoute(req, plan, (route) => {
    // Other middleware sets `req.route` too, for its metrics, which matters only where there is a shape.
    if (guardsOn(req, route, guards).length > 0)
      throw unknownInsides("a route's handlers are not where Express 4 and 5 keep them");
  });
}

/** Express skips middleware while an error is pending. An error handler may forgive that, as for an optional token. */
function runOnErrorsToo(middleware: ExpressMiddleware, apps: readonly (Mounted | undefined)[]): void {
  const onError = (
    error: unknown,
    req: Routed,
    res: ServerResponse,
    next: (error: unknown) => void,
  ): unknown => middleware(req, res, () => next(error));
  // A set also visits what is added while it is walked.
  const routers = new Set(apps);
  for (const router of routers) {
    for (const layer of layersOf(router) ?? []) {
      if (layer.handle === middleware) Object.assign(layer, { handleError: onError, handle_error: onError });
      routers.add(layer.handle);
    }
  }
}

// A listener on every answer would cost a tenth of a request, and middleware that does this does it always.
const CHECK_EVERY = 50;

function warnIfRedefined(req: Routed, res: ServerResponse, slot: Slot, { logger }: GuardAllOptions): void {
  res.on('finish', () => {
    if (req.route !== slot.value)
      warnOf(unknownInsides('other middleware has redefined req.route').message, logger);
  });
}

/** Middleware to put first. It guards each route whose label is a key of `shapes`, just before the route's own handlers. */
export const guardAll: MakeGuardAll<ExpressGuards, ExpressGuardAllOptions> = (shapes, options) => {
  const guards = new Guards(shapes, options, ['errorHandler']);
  const { errorHandler } = options;
  requireOption(
    'errorHandler',
    errorHandler?.length === 4,
    'error middleware, such as errorHandler()',
    errorHandler,
  );
  const tableOf =
    (app: Mounted | undefined, mounted: readonly Mounted[] = []): RouteTable =>
    (pattern) =>
      routesNear(pattern, middleware, app, mounted);

  let requests = 0;
  const middleware: ExpressMiddleware = (req: Routed, res, next) => {
    const layer = layersOf(req.app)?.[0];
    if (runnerOf(layer) === undefined || typeof layer?.match !== 'function') {
      next(unknownInsides("the request has not come through Express 4 or 5's router"));
      return;
    }
    noteFirstApp(req);
    // Behind a function or a mount, it is not known which routes come before it.
    guards.auditOnce(() => {
      runOnErrorsToo(middleware, [req.app]);
      return layersOf(req.app)?.some(({ handle }) => handle === middleware) ? tableOf(req.app) : () => [];
    });
    const passage = Passage.begin(req, guards);
    const slot = passage && guardRoutes(req, res, passage, options);
    if (slot !== undefined && requests++ % CHECK_EVERY === 0) warnIfRedefined(req, res, slot, options);
    next();
  };
  const verify = (app: object, ...mounted: object[]): void => {
    if (layersOf(app) === undefined) throw mistake('The argument of verify', 'an Express application', app);
    // A label has the paths that its application is mounted on.
    const [outermost, ...inner] = withParents(app).reverse();
    runOnErrorsToo(middleware, [outermost, ...inner, ...mounted]);
    guards.verify(tableOf(outermost, [...inner, ...mounted]), HIDDEN);
  };
  return Object.assign(middleware, { verify });
};
