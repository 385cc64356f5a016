import type { Context, Next } from 'koa';
import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { type ErrorOptions, requireErrorOptions } from '../../http/answer/error-answer.js';
import type { Outgoing } from '../../http/answer/outgoing.js';
import type { Endpoint } from '../../http/endpoints/endpoint.js';
import { placeOf } from '../../http/endpoints/heads.js';
import type { Before, Handler, Handlers, HandlersAfter, Verdict } from '../../http/endpoints/returned.js';
import { routerOf, sentSpellings } from '../../http/endpoints/routing.js';
import { mountedServices, type Service } from '../../http/endpoints/service.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { answerOnNode } from '../node-http/node-answer.js';
import { payloadOf, protectDisposition, setHeaders } from '../node-http/node-outgoing.js';
import { hidesNoRouter } from './koa-guard-all.js';
import { type KoaContext, KoaSource } from './koa-source.js';

/** Reads the declared parts of the request of a Koa context, by `permit`'s policies. It needs no body parser. */
export const permitRequest: PermitRequest<KoaContext> = adapt((ctx: KoaContext) => new KoaSource(ctx));

type Middleware = (ctx: Context, next: Next) => Promise<unknown>;

/** Middleware to put first: it answers a `ParameterError` from what follows, and throws other errors on. */
export function errorHandler(options: ErrorOptions = {}): Middleware {
  requireErrorOptions(options);
  const answer: Middleware = (ctx, next) =>
    next().catch((error: unknown) => {
      if (!(error instanceof ParameterError) || ctx.headerSent) throw error;
      const { status, headers, body } = answerOnNode(error, ctx.req, ctx.res, options);
      ctx.status = status;
      ctx.body = body;
      ctx.set(headers);
    });
  hidesNoRouter.add(answer);
  return answer;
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
  ctx.body = payloadOf(outgoing, ctx.res) ?? null;
  ctx.status = outgoing.status;
  setHeaders(outgoing, ctx.res, (name, value) => ctx.set(name, value));
  protectDisposition(outgoing, ctx.res);
}

function serve(service: Service, ctx: Context, next: Next, pathParams?: object): unknown {
  return service.serve({
    request: new KoaSource(ctx),
    given: [ctx, next],
    pathParams,
    send: (outgoing) => send(outgoing, ctx),
  });
}

function mountOnApp(app: App, services: readonly Service[]): void {
  for (const { endpoint } of services)
    if (endpoint.method === 'HEAD') placeOf<true>(app, endpoint).head = true;
  const route = routerOf(services);
  const unrouted: Middleware = async (ctx, next) => {
    const match = route(ctx);
    if ('status' in match) return next();
    const { endpoint } = match.item;
    const givesWay = ctx.method !== endpoint.method && placeOf<true>(app, endpoint).head;
    return givesWay ? next() : serve(match.item, ctx, next, match.pathParams);
  };
  app.use(typed<never>(unrouted));
}

function mountOnRouter(router: Router, service: Service): void {
  const routed: Middleware = async (ctx, next) => await serve(service, ctx, next);
  for (const url of sentSpellings(service.endpoint)) {
    router.register(url, [service.endpoint.method], typed<never>(routed));
    if (service.endpoint.method === 'HEAD') giveHeadToLastRoute(router);
  }
}

/** Serves an endpoint on a @koa/router or, without one, on the app itself. */
export function mount<Params, Ctx extends KoaContext = Context, Shapes = unknown>(
  routerOrApp: Router | App,
  endpoint: Endpoint<Params, Shapes>,
  handler: Handler<Shapes, [params: Params, ctx: Ctx, next: Next], unknown>,
): void;
/** Serves a tree of endpoints, each by the handler of its name. */
export function mount<Api extends object, Ctx extends KoaContext = Context>(
  routerOrApp: Router | App,
  endpoints: Api,
  handlers: Handlers<Api, never, [ctx: Ctx, next: Next]>,
): void;
/** The same behind `before`, which gives the handlers their `context`. */
export function mount<Api extends object, Result extends Verdict<Api>, Ctx extends KoaContext = Context>(
  routerOrApp: Router | App,
  endpoints: Api,
  handlers: HandlersAfter<Result, Api, [ctx: Ctx, next: Next], unknown>,
  options: Before<[ctx: Ctx, next: Next], Result, Api>,
): void;
export function mount(
  routerOrApp: Router | App,
  endpoints: unknown,
  handlers: unknown,
  options?: unknown,
): void {
  const services = mountedServices(endpoints, handlers, options);
  if ('register' in routerOrApp) for (const service of services) mountOnRouter(routerOrApp, service);
  else mountOnApp(routerOrApp, services);
}

export { guard, survey } from './koa-rollout.js';
export { guardAll } from './koa-guard-all.js';
