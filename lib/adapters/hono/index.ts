import type { Context, Env, ErrorHandler, Hono, Next, Schema } from 'hono';
import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { answerTo, type ErrorOptions, requireErrorOptions } from '../../http/answer/error-answer.js';
import { contentOnNode, hasLatin1, type Outgoing } from '../../http/answer/outgoing.js';
import { addsUp } from '../../http/answer/returned-headers.js';
import type { Endpoint } from '../../http/endpoints/endpoint.js';
import { placeOf } from '../../http/endpoints/heads.js';
import type { Before, Handler, Handlers, HandlersAfter, Verdict } from '../../http/endpoints/returned.js';
import { decodedSpelling, sentSpellings } from '../../http/endpoints/routing.js';
import { mountedServices, type Service } from '../../http/endpoints/service.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { withWaitingHeaders } from '../fetch/fetch-source.js';
import { type HonoContext, HonoSource } from './hono-source.js';

/** Reads the declared parts of the request of a Hono context, by `permit`'s policies. */
export const permitRequest: PermitRequest<HonoContext> = adapt((c: HonoContext) => new HonoSource(c));

/** For `app.onError`: answers a `ParameterError`, and treats other errors as Hono's default handler does. */
export function errorHandler<E extends Env = Env>(options: ErrorOptions = {}): ErrorHandler<E> {
  requireErrorOptions(options);
  return (error, c) => {
    if (error instanceof ParameterError) {
      const { status, headers, body } = answerTo(
        error,
        (name) => c.req.header(name),
        c.res.headers.get('vary') ?? undefined,
        options,
      );
      // On the context, since its headers win over those of the response.
      for (const [name, value] of Object.entries(headers)) c.header(name, value);
      return c.body(body, typed<400>(status));
    }
    // Hono has no next handler to pass an error to, and one thrown from here would leave the app.
    if ('getResponse' in error) {
      const response = error.getResponse();
      return c.newResponse(response.body, response);
    }
    console.error(error);
    return c.text('Internal Server Error', 500);
  };
}

function responseOf(outgoing: Outgoing, c: Context): Response {
  for (const [name, lines] of outgoing.headers ?? [])
    lines.forEach((line, index) => c.header(name, line, { append: index > 0 || addsUp(name) }));
  c.header('content-type', outgoing.type);
  const onNode = hasLatin1(outgoing.headers)
    ? typed<{ outgoing?: { flushHeaders: unknown } } | undefined>(c.env)?.outgoing
    : undefined;
  // Node writes headers that are flushed ahead of a stream as UTF-8, so they wait for its first bytes.
  if (onNode) onNode.flushHeaders = () => undefined;
  return c.newResponse(
    typed<string | undefined>(contentOnNode(outgoing)) ?? null,
    typed<200>(outgoing.status),
  );
}

type Native = Response | Promise<Response>;

function addRoutes(app: Hono, service: Service): void {
  const { endpoint } = service;
  const isHead = endpoint.method === 'HEAD';
  const place = placeOf<true>(app, endpoint);
  if (isHead) place.head = true;
  const serve = async (c: Context, next: Next): Promise<Response> => {
    if (place.head && (c.req.method === 'HEAD') !== isHead) return typed<Promise<Response>>(next());
    const response = await service.serve({
      request: new HonoSource(c),
      given: [c, next],
      send: (outgoing) => responseOf(outgoing, c),
    });
    // A handler's own Response does not get the context's headers.
    return withWaitingHeaders(typed(response), c.req);
  };
  // Hono routes HEAD as GET, and its first versions decode no path.
  for (const url of new Set([decodedSpelling(endpoint), ...sentSpellings(endpoint)]))
    app.on(isHead ? 'GET' : endpoint.method, url, serve);
}

/** Serves an endpoint on a Hono app. */
export function mount<Params, E extends Env, S extends Schema, BasePath extends string, Shapes = unknown>(
  app: Hono<E, S, BasePath>,
  endpoint: Endpoint<Params, Shapes>,
  handler: Handler<Shapes, [params: Params, c: Context<E>, next: Next], Native>,
): void;
/** Serves a tree of endpoints, each by the handler of its name. */
export function mount<Api extends object, E extends Env, S extends Schema, BasePath extends string>(
  app: Hono<E, S, BasePath>,
  endpoints: Api,
  handlers: Handlers<Api, never, [c: Context<E>, next: Next], Native>,
): void;
/** The same behind `before`, which gives the handlers their `context`. */
export function mount<
  Api extends object,
  Result extends Verdict<Api>,
  E extends Env,
  S extends Schema,
  BasePath extends string,
>(
  app: Hono<E, S, BasePath>,
  endpoints: Api,
  handlers: HandlersAfter<Result, Api, [c: Context<E>, next: Next], Native>,
  options: Before<[c: Context<E>, next: Next], Result, Api>,
): void;
export function mount(app: Hono, endpoints: unknown, handlers: unknown, options?: unknown): void {
  for (const service of mountedServices(endpoints, handlers, options)) addRoutes(app, service);
}

export { guard, survey } from './hono-rollout.js';
export { guardAll } from './hono-guard-all.js';
