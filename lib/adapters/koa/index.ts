import type { Context, Next } from 'koa';
import { typed } from '../../core/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { matchEndpoint, readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { answerOnNode } from '../node-http/node-answer.js';
import { KoaSource, type KoaContext } from './koa-source.js';

/** Reads the declared parts of the request of a Koa context, by `permit`'s policies. It needs no body parser. */
export const permitRequest: PermitRequest<KoaContext> = adapt((ctx) => new KoaSource(ctx));

type Middleware = (ctx: Context, next: Next) => Promise<unknown>;

/** Middleware to put first: it answers a `ParameterError` from what follows, and throws other errors on. */
export function errorHandler(options: ErrorOptions = {}): Middleware {
  requireErrorOptions(options);
  return (ctx, next) =>
    next().catch((error: unknown) => {
      if (!(error instanceof ParameterError) || ctx.headerSent) throw error;
      const { status, headers, body } = answerOnNode(error, ctx.req, ctx.res, options);
      ctx.status = status;
      ctx.body = body;
      ctx.set(headers);
    });
}

interface Router {
  register(path: string, methods: string[], middleware: never): unknown;
}

interface App {
  use(middleware: never): unknown;
}

/** Serves an endpoint on a @koa/router or, without one, on the app itself. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- a handler may name its own context
export function mount<Params, Ctx extends KoaContext = Context>(
  routerOrApp: Router | App,
  endpoint: Endpoint<Params>,
  handler: (params: Params, ctx: Ctx, next: Next) => unknown,
): void {
  const read = readerOf(endpoint, handler, arguments.length);
  const routed: Middleware = async (ctx, next) => handler(await read(new KoaSource(ctx)), typed(ctx), next);
  const unrouted: Middleware = async (ctx, next) => {
    const match = matchEndpoint(endpoint, ctx);
    return 'status' in match
      ? next()
      : handler(await read(new KoaSource(ctx), match.pathParams), typed(ctx), next);
  };
  if ('register' in routerOrApp) routerOrApp.register(endpoint.url, [endpoint.method], typed<never>(routed));
  else routerOrApp.use(typed<never>(unrouted));
}

export { guard, survey } from './koa-rollout.js';
export { guardAll } from './koa-guard-all.js';
