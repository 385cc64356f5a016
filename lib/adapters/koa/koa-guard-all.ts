import { typed } from '../../core/call/boundary.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isArray } from '../../core/values/values.js';
import {
  Guards,
  inTurn,
  noteShape,
  unknownInsides,
  type MakeGuardAll,
  type Reached,
} from '../../http/rollout/guard-all.js';
import { nodeExchange } from '../node-http/node-rollout.js';
import { Passage } from '../node-http/passage.js';
import { trapRoute, type KoaMiddleware } from './koa-rollout.js';
import { KoaSource, type KoaContext, type RouterLayer } from './koa-source.js';

interface Layer extends RouterLayer {
  /** The functions of `router.param` come first. */
  stack: readonly (KoaMiddleware & { readonly param?: string })[];
}

const matchedBy = (ctx: KoaContext): readonly Layer[] | undefined =>
  typed<{ matched?: readonly Layer[] }>(ctx).matched;

const reached = ({ req }: KoaContext, { path, methods }: Layer): Reached => ({
  method: req.method ?? 'GET',
  pattern: String(path),
  servesGet: methods.includes('GET'),
});

/** The function that a guard has to stand after on this route, if any. */
const leaderOn = ({ stack }: Layer, { after }: Guards): unknown => stack.findLast((one) => after.has(one));

function gateAfter(leader: unknown, layer: Layer): KoaMiddleware {
  return async (ctx, next) => {
    // A router that is mounted later gets copies of the layers, with their gates.
    const passages = matchedBy(ctx)?.includes(layer) ? Passage.allOf(ctx.req) : [];
    const waiting = inTurn(passages, (passage) => {
      const here = reached(ctx, layer);
      const guards = passage.guards.of(here);
      if (guards.length === 0) return undefined;
      const request = new KoaSource(ctx);
      noteShape(request);
      if (leaderOn(layer, passage.guards) !== leader) return undefined;
      const route = { ...here, isVague: request.isRouteVague() };
      return passage.enter(route, guards, request, nodeExchange(ctx.res, ctx.req, ctx.request));
    });
    if (waiting !== undefined) await waiting;
    return next();
  };
}

/** The leaders that a gate stands after. `undefined` is for the one at the start. */
const gated = new WeakMap<Layer, Set<unknown>>();

function gate(layer: Layer, leader: unknown): void {
  const leaders = getOrCreate(gated, layer, () => new Set());
  if (leaders.has(leader)) return;
  const { stack } = layer;
  const index = stack.findLastIndex((one) =>
    leader === undefined ? one.param !== undefined : one === leader,
  );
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

/** Middleware to put first. It guards each route whose label is a key of `shapes`, just before the route's own handlers. */
export const guardAll: MakeGuardAll<KoaMiddleware> = (shapes, options) => {
  const guards = new Guards(shapes, options);
  const isGuarded = (ctx: KoaContext, layer: Layer): boolean =>
    layer.methods.includes(ctx.req.method ?? '') && guards.of(reached(ctx, layer)).length > 0;
  return (ctx, next) => {
    const isKnown = Passage.allOf(ctx.req).some((passage) => passage.guards === guards);
    if (!isKnown && matchedBy(ctx)?.some((layer) => isGuarded(ctx, layer)))
      throw new Error('guardAll must be given to app.use before the routers whose routes it guards');
    if (Passage.begin(ctx.req, guards)) trapRoute(ctx, () => gateRoutes(ctx));
    return next();
  };
};
