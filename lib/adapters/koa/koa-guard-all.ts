import type { Context } from 'koa';
import { typed } from '../../core/call/boundary.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isArray } from '../../core/values/values.js';
import {
  type GuardAllOptions,
  Guards,
  inTurn,
  type MakeGuardAll,
  noteShape,
  otherSpellingOf,
  type Placed,
  positionOfGuard,
  unknownInsides,
  type Verifiable,
} from '../../http/rollout/guard-all.js';
import { NO_SUCH_ROUTE, type RouteTable, tableOfRoutes, TOO_EARLY } from '../../http/rollout/verify.js';
import { Passage } from '../node-http/passage.js';
import { koaExchange, type KoaMiddleware, trapRoute } from './koa-rollout.js';
import { type KoaContext, KoaSource, type RouterLayer } from './koa-source.js';

interface Layer extends RouterLayer {
  readonly opts?: { readonly strict?: boolean };
  /** The functions of `router.param` come first. */
  stack: readonly (KoaMiddleware & { readonly param?: string })[];
}

const matchedBy = (ctx: KoaContext): readonly Layer[] | undefined =>
  typed<{ matched?: readonly Layer[] }>(ctx).matched;

type KoaGuards = KoaMiddleware & Verifiable<(object | readonly object[])[]>;

function guardsOn(
  { req }: KoaContext,
  { path, methods, opts }: Layer,
  guards: Guards,
  isVague = false,
): Placed[] {
  const route = {
    method: req.method ?? 'GET',
    pattern: String(path),
    servesGet: methods.includes('GET'),
    isVague,
  };
  return opts?.strict ? guards.of(route) : guards.ofEitherSpelling(route);
}

const gates = new WeakSet<object>();

/** The function that a guard has to stand after on this route, if any. */
function leaderOn({ stack }: Layer, { after }: Guards): unknown {
  if (after.size === 0) return undefined;
  const handlers = stack.filter((one) => !gates.has(one));
  const kinds = handlers.map((one) => (after.has(one) ? 'after' : one.length === 1 ? 'final' : 'unknown'));
  return handlers[positionOfGuard(kinds) - 1];
}

function gateAfter(leader: unknown, layer: Layer): KoaMiddleware {
  const gate: KoaMiddleware = async (ctx, next) => {
    // A router that is mounted later gets copies of the layers, with their gates.
    const passages = matchedBy(ctx)?.includes(layer) ? Passage.allOf(ctx.req) : [];
    const waiting = inTurn(passages, (passage) => {
      if (guardsOn(ctx, layer, passage.guards).length === 0) return undefined;
      const request = new KoaSource(ctx);
      noteShape(() => request);
      if (leaderOn(layer, passage.guards) !== leader) return undefined;
      return passage.enter(
        guardsOn(ctx, layer, passage.guards, request.isRouteVague()),
        request,
        koaExchange(ctx),
      );
    });
    if (waiting !== undefined) await waiting;
    return next();
  };
  gates.add(gate);
  return gate;
}

/** The leaders that a gate stands after. `undefined` is for the one at the start. */
const gated = new WeakMap<Layer, Set<unknown>>();

function gate(layer: Layer, leader: unknown): void {
  const leaders = getOrCreate(gated, layer, () => new Set());
  if (leaders.has(leader)) return;
  const { stack } = layer;
  const index =
    leader === undefined
      ? stack.findLastIndex((one) => one.param !== undefined)
      : stack.findIndex((one) => one === leader);
  layer.stack = stack.toSpliced(index + 1, 0, gateAfter(leader, layer));
  leaders.add(leader);
}

/** The router names a route before it copies the stacks of all that match. */
function gateRoutes(ctx: KoaContext): void {
  const matched = matchedBy(ctx);
  if (!Array.isArray(matched) || !matched.every(({ stack, methods }) => isArray(stack) && isArray(methods)))
    throw unknownInsides('its router does not list its routes in ctx.matched, as @koa/router does');
  for (const layer of typed<readonly Layer[]>(matched)) {
    if (layer.methods.length === 0) continue;
    gate(layer, undefined);
    for (const { guards } of Passage.allOf(ctx.req)) gate(layer, leaderOn(layer, guards));
  }
}

/** An application or a router, as far as `verify` looks at it. */
interface Routing {
  readonly middleware?: readonly { readonly router?: Routing }[];
  readonly stack?: readonly Layer[];
}

/** Middleware of ours that has to come before `guardAll`. */
export const hidesNoRouter = new WeakSet<object>();

const MAY_BE_EARLY =
  'has its router behind a function, which may come before guardAll. Add guardAll first, or just after errorHandler()';

/** A router that is used in another has its routes copied there, with the prefix that their labels have. */
const isCopiedTo = ({ stack = [] }: Routing, { path, stack: handlers }: Layer): boolean =>
  stack.some(
    (copy) =>
      copy.path !== path && String(copy.path).endsWith(String(path)) && copy.stack.at(-1) === handlers.at(-1),
  );

/** Only an application shows whether a router comes before `guardAll`. It does not show one that koa-mount or koa-compose hides. */
function tableOf(given: readonly Routing[], own: unknown): RouteTable {
  const used = given.flatMap(({ middleware }) => middleware ?? []);
  const position = used.findIndex((one) => one === own);
  const routers = new Set([
    ...used.flatMap(({ router }) => router ?? []),
    ...given.filter(({ stack }) => stack),
  ]);
  const routes = [...routers].flatMap((router) => {
    const place = used.findIndex((one) => one.router === router);
    const isEarly = used.length > 0 && (position < 0 || (place >= 0 && place < position));
    const mayBeEarly =
      place < 0 && used.slice(0, position).some((one) => !one.router && !hidesNoRouter.has(one));
    const fault = isEarly ? TOO_EARLY : mayBeEarly ? MAY_BE_EARLY : undefined;
    const others = place < 0 ? [...routers].filter((other) => other !== router) : [];
    const layers = (router.stack ?? []).filter((layer) => !others.some((other) => isCopiedTo(other, layer)));
    return layers.flatMap(({ path, methods, opts }) => {
      const patterns = opts?.strict ? [String(path)] : [String(path), otherSpellingOf(String(path))];
      return methods.flatMap((method) => patterns.map((pattern) => ({ method, pattern, fault })));
    });
  });
  return tableOfRoutes(routes);
}

/** Middleware to put first. It guards each route whose label is a key of `shapes`, just before the route's own handlers. */
export const guardAll: MakeGuardAll<KoaGuards, GuardAllOptions<Context>> = (shapes, options) => {
  const guards = new Guards(shapes, options);
  const isGuarded = (ctx: KoaContext, layer: Layer): boolean =>
    layer.methods.includes(ctx.req.method ?? '') && guardsOn(ctx, layer, guards).length > 0;
  const middleware: KoaMiddleware = (ctx, next) => {
    const { app } = typed<{ app: Routing }>(ctx);
    guards.auditOnce(() =>
      tableOf(app.middleware?.some((one) => one === middleware) ? [app] : [], middleware),
    );
    if (Passage.begin(ctx.req, guards) === undefined) return next();
    if (matchedBy(ctx)?.some((layer) => isGuarded(ctx, layer)))
      throw new Error('guardAll must be given to app.use before the routers whose routes it guards');
    if (Passage.allOf(ctx.req).length === 1) trapRoute(ctx, () => gateRoutes(ctx));
    return next();
  };
  const verify: KoaGuards['verify'] = (...given) =>
    guards.verify(
      tableOf(given.flat(), middleware),
      `${NO_SUCH_ROUTE}. If its router is behind another function, give verify that router too`,
    );
  return Object.assign(middleware, { verify });
};
