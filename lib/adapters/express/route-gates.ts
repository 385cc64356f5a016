import type { IncomingMessage } from 'node:http';
import { typed } from '../../core/call/boundary.js';
import { isArray, isObject } from '../../core/values/values.js';
import { proceedAfter } from '../node-http/node-rollout.js';
import { notesOf, propertyTrap, type Slot } from '../node-http/property-trap.js';
import type { ExpressMiddleware } from './express-rollout.js';

// Express has no hook between the match of a route and its handlers. So each handler of a route gets a gate
// when a request first reaches that route. A gate acts only for a request that has a checkpoint.

type Next = (error?: unknown) => void;

/** One of a route's own handlers. Express 5 runs it with the first method, and Express 4 with the second. */
export interface RouteLayer {
  readonly method?: string | undefined;
  /** The name of the function that it was given. */
  readonly name?: string;
  readonly handle: { readonly name: string; readonly length: number };
  handleRequest?: ExpressMiddleware;
  handle_request?: ExpressMiddleware;
}

export interface Route {
  readonly path: unknown;
  readonly methods?: Readonly<Record<string, boolean>>;
  readonly stack: readonly RouteLayer[];
}

/** Work that a request must get through before it goes on. */
export interface Checkpoint {
  /** Is asked before each handler, and with `undefined` behind the last. */
  readonly isDue: (layer: RouteLayer | undefined) => boolean;
  readonly work: () => Promise<void> | undefined;
  /** Takes what `work` has thrown, in place of `next`. */
  readonly fail?: ((error: Error, next: Next) => void) | undefined;
}

/** Gives the checkpoints of a route whose handlers are about to run. */
type Plan = (route: Route) => readonly Checkpoint[];

/** No literal holds what refers to the request, for the reason that `Slot` gives. */
class Progress {
  plans: readonly Plan[] = [];
  /** The route that the request is in, and its checkpoints that are still ahead. */
  route: Route | undefined;
  ahead: readonly Checkpoint[] = [];
}

const PROGRESS = Symbol('progress');
const notes = (req: IncomingMessage): { [PROGRESS]?: Progress } => notesOf(req);

export const runnerOf = (layer: unknown): 'handleRequest' | 'handle_request' | undefined =>
  (['handleRequest', 'handle_request'] as const).find((name) => isObject(layer) && name in layer);

/** The handlers that a request of this method goes through. */
export function layersFor({ methods, stack }: Route, method = 'GET'): RouteLayer[] {
  const name = method === 'HEAD' && !methods?.head ? 'get' : method.toLowerCase();
  return stack.filter((layer) => !layer.method || layer.method === name);
}

/** Does the work that is due before this layer, and then goes on. */
function pass(progress: Progress, layer: RouteLayer | undefined, go: () => void, next: Next): void {
  const due = progress.ahead.find(({ isDue }) => isDue(layer));
  if (due === undefined) {
    go();
    return;
  }
  progress.ahead = progress.ahead.filter((other) => other !== due);
  proceedAfter(
    due.work,
    () => pass(progress, layer, go, next),
    (error) => (due.fail ? due.fail(error, next) : next(error)),
  );
}

export const trapRoute = propertyTrap('route');

const gated = new WeakSet<RouteLayer>();

/** Every layer gets a gate, since an error handler may resume a route at any of them. The route's list stays as it is. */
function gate(route: Route, layer: RouteLayer): boolean {
  if (gated.has(layer)) return true;
  const name = runnerOf(layer);
  if (name === undefined) return false;
  const run = layer[name]?.bind(layer);
  layer[name] = (req, res, next) => {
    const progress = notes(req)[PROGRESS];
    if (progress !== undefined && progress.route !== route) {
      progress.route = route;
      progress.ahead = progress.plans.flatMap((plan) => plan(route));
    }
    if (progress === undefined || progress.ahead.length === 0) return run?.(req, res, next);
    const leave: Next = (error) =>
      error || progress.ahead.length === 0 || layer !== layersFor(route, req.method).at(-1)
        ? next(error)
        : pass(progress, undefined, () => next(), next);
    pass(progress, layer, () => run?.(req, res, leave), next);
  };
  gated.add(layer);
  return true;
}

/**
 * Gives each route that the request reaches from now on the checkpoints of `plan`. `onUnknown` is told of a
 * route whose handlers cannot be found. The slot has the last value that `req.route` was given.
 */
export function onEachRoute(req: IncomingMessage, plan: Plan, onUnknown?: (route: Route) => void): Slot {
  const progress = (notes(req)[PROGRESS] ??= new Progress());
  progress.plans = progress.plans.concat(plan);
  if (progress.route !== undefined) progress.ahead = [...progress.ahead, ...plan(progress.route)];
  let latest: unknown;
  const gateRoute = (given: unknown): void => {
    // Express names a route twice.
    if (given === latest) return;
    latest = given;
    const route = typed<Route>(given);
    if (isObject(given) && !(isArray(route.stack) && route.stack.every((layer) => gate(route, layer))))
      onUnknown?.(route);
  };
  const slot = trapRoute(req, ({ value }) => {
    progress.route = undefined;
    gateRoute(value);
  });
  gateRoute(slot.value);
  return slot;
}
