import type { Context, Next } from 'koa';
import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { answererOf } from '../../http/answer/answerer.js';
import { requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import type { Outgoing } from '../../http/answer/outgoing.js';
import { matchEndpoint, readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import { placeOf } from '../../http/endpoints/heads.js';
import type { Handler } from '../../http/endpoints/returned.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { answerOnNode } from '../node-http/node-answer.js';
import { payloadOf, protectDisposition, setHeaders } from '../node-http/node-outgoing.js';
import { KoaSource, type KoaContext } from './koa-source.js';

/** Reads the declared parts of the request of a Koa context, by `permit`'s policies. It needs no body parser. */
export const permitRequest: PermitRequest<KoaContext> = adapt((ctx: KoaContext) => new KoaSource(ctx));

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

/** The router has made each earlier route for GET one for HEAD too, which would come first. */
function giveHeadToLastRoute(router: Router): void {
  const { stack = [] } = typed<{ stack?: { path: unknown; methods: string[] }[] }>(router);
  for (const layer of stack.slice(0, -1))
    if (layer.path === stack.at(-1)?.path && layer.methods.length === 2 && layer.methods.includes('GET'))
      layer.methods = layer.methods.filter((method) => method !== 'HEAD');
}

interface App {
  use(middleware: never): unknown;
}

function send(outgoing: Outgoing, ctx: Context): void {
  // In this order: Koa makes a `null` under a JSON type into text, and a body changes the status and type.
  ctx.remove('content-type');
  ctx.body = payloadOf(outgoing) ?? null;
  ctx.status = outgoing.status;
  setHeaders(outgoing, ctx.res, (name, value) => ctx.set(name, value));
  protectDisposition(outgoing, ctx.res);
}

/** Serves an endpoint on a @koa/router or, without one, on the app itself. */
export function mount<Params, Ctx extends KoaContext = Context, Shapes = unknown>(
  routerOrApp: Router | App,
  endpoint: Endpoint<Params, Shapes>,
  handler: Handler<Shapes, [params: Params, ctx: Ctx, next: Next], unknown>,
): void {
  const read = readerOf(endpoint, handler, arguments.length);
  const answer = answererOf(endpoint);
  const serve = async (ctx: Context, next: Next, pathParams?: object): Promise<unknown> => {
    const source = new KoaSource(ctx);
    const returned: unknown = await handler(await read(source, pathParams), typed(ctx), next);
    if (answer) send(await answer(returned, source), ctx);
    return returned;
  };
  const place = placeOf<true>(routerOrApp, endpoint);
  if (endpoint.method === 'HEAD') place.head = true;
  const routed: Middleware = (ctx, next) => serve(ctx, next);
  const unrouted: Middleware = async (ctx, next) => {
    const match = matchEndpoint(endpoint, ctx);
    const givesWay = place.head && ctx.method !== endpoint.method;
    return 'status' in match || givesWay ? next() : serve(ctx, next, match.pathParams);
  };
  if ('register' in routerOrApp) routerOrApp.register(endpoint.url, [endpoint.method], typed<never>(routed));
  else routerOrApp.use(typed<never>(unrouted));
  if ('register' in routerOrApp && endpoint.method === 'HEAD') giveHeadToLastRoute(routerOrApp);
}

export { guard, survey } from './koa-rollout.js';
export { guardAll } from './koa-guard-all.js';
