import type { Context } from 'koa';
import { typed } from '../../core/call/boundary.js';
import type { Exchange } from '../../http/rollout/exchange.js';
import { Guard, type MakeGuard } from '../../http/rollout/guard.js';
import { requireSurveyOptions, Visit, type SurveyOptions } from '../../http/rollout/visit.js';
import { asError, nodeExchange, surveyRoute, surveyUntilEnd } from '../node-http/node-rollout.js';
import { notesOf, propertyTrap } from '../node-http/property-trap.js';
import { KoaSource, type KoaContext, type RouterLayer } from './koa-source.js';

export type KoaMiddleware = (ctx: KoaContext, next: () => Promise<unknown>) => Promise<unknown>;

export function koaExchange({ req, res, request }: KoaContext): Exchange {
  const exchange = nodeExchange(res, req, request);
  // A later parser is async middleware, so a refusal of the body that it sets rejects its promise.
  exchange.refuse = (error) => {
    throw asError(error);
  };
  return exchange;
}

/** Middleware that applies a shape to the request, so that the handler need not change. See `mode`. */
export const guard: MakeGuard<KoaMiddleware, Context> = (shape, options) => {
  const shared = new Guard(shape, options);
  return async (ctx, next) => {
    const waiting = shared.apply(new KoaSource(ctx), koaExchange(ctx));
    if (waiting !== undefined) await waiting;
    return next();
  };
};

export const trapRoute = propertyTrap('_matchedRoute');

/** @koa/router also names its own middleware as the matched route. That has no methods. */
function isRouteOf(ctx: KoaContext, pattern: unknown): boolean {
  const { matched } = typed<{ matched?: readonly RouterLayer[] }>(ctx);
  return (
    matched?.some(({ path, methods }) => path === pattern && methods.length > 0) ?? pattern !== undefined
  );
}

function wasRouted(ctx: KoaContext): boolean {
  const { matched } = typed<{ matched?: readonly Partial<RouterLayer>[] }>(ctx);
  return matched?.some(({ methods }) => methods?.includes(ctx.req.method ?? '')) === true;
}

/** Middleware for the whole app. It tells the running reports which routes have no shape, and what each receives. */
export function survey(options: SurveyOptions = {}): KoaMiddleware {
  requireSurveyOptions(options);
  return (ctx, next) => {
    const visit = Visit.of(notesOf(ctx.req), () => new KoaSource(ctx), options);
    if (visit !== undefined) {
      let isFirst = true;
      const { value } = trapRoute(ctx, ({ value: pattern }) => {
        // The router names the route once before it has set `params`, and again before each layer.
        if (!isFirst && isRouteOf(ctx, pattern)) surveyRoute(visit, ctx.req, ctx.request);
        isFirst = false;
      });
      if (value !== undefined) surveyRoute(visit, ctx.req, ctx.request);
      surveyUntilEnd(visit, ctx.res, () => wasRouted(ctx));
    }
    return next();
  };
}
