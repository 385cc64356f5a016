import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { answerTo, type ErrorOptions, requireErrorOptions } from '../../http/answer/error-answer.js';
import { contentOnNode, type Outgoing } from '../../http/answer/outgoing.js';
import type { Endpoint } from '../../http/endpoints/endpoint.js';
import type { Before, Handler, Handlers, HandlersAfter, Verdict } from '../../http/endpoints/returned.js';
import { routerOf } from '../../http/endpoints/routing.js';
import { routedServices } from '../../http/endpoints/service.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { ROUTERLESS_OPTIONS, type RouterlessOptions } from '../../http/request/request-options.js';
import { FetchSource, withWaitingHeaders } from './fetch-source.js';

/** Reads the declared parts of a Fetch `Request`, by `permit`'s policies. Path values come as `pathParams`. */
export const permitRequest: PermitRequest<Request, RouterlessOptions> = adapt(
  (request: Request) => new FetchSource(request),
  ROUTERLESS_OPTIONS,
);

/** The response to a `ParameterError`. Any other error is thrown again. */
export function errorResponse(error: unknown, request: Request, options: ErrorOptions = {}): Response {
  requireErrorOptions(options);
  if (!(error instanceof ParameterError)) throw error;
  const { body, ...init } = answerTo(error, (name) => request.headers.get(name), undefined, options);
  return new Response(body, init);
}

function responseOf(outgoing: Outgoing, { method }: Request): Response {
  const headers = new Headers(outgoing.type === undefined ? {} : { 'content-type': outgoing.type });
  for (const [name, lines] of outgoing.headers ?? []) for (const line of lines) headers.append(name, line);
  const content = method === 'HEAD' ? undefined : contentOnNode(outgoing);
  return new Response(typed<string | undefined>(content), { status: outgoing.status, headers });
}

type Native = Response | Promise<Response>;
type FetchHandler<Rest extends unknown[]> = (request: Request, ...rest: Rest) => Promise<Response>;

// This overload is first, since the compiler fixes the result of `before` by the first that it tries.
/** Serves an endpoint or a tree of them behind `before`, which gives the handlers their `context`. */
export function handler<Api extends object, Result extends Verdict<Api>, Rest extends unknown[] = unknown[]>(
  endpoints: Api,
  handlers: HandlersAfter<Result, Api, [request: Request, ...rest: Rest], Native>,
  options: ErrorOptions & Before<[request: Request, ...rest: Rest], Result, Api>,
): FetchHandler<Rest>;
/** A Fetch handler for one endpoint. It answers a `ParameterError`, and 404 or 405 for another URL or method. */
export function handler<Params, Rest extends unknown[] = unknown[], Shapes = unknown>(
  endpoint: Endpoint<Params, Shapes>,
  handle: Handler<Shapes, [params: Params, request: Request, ...rest: Rest], Native>,
  options?: ErrorOptions,
): (request: Request, ...rest: Rest) => Promise<Response>;
/** One for a tree of endpoints, each with the handler of its name. */
export function handler<Api extends object, Rest extends unknown[] = unknown[]>(
  endpoints: Api,
  handlers: Handlers<Api, never, [request: Request, ...rest: Rest], Native>,
  options?: ErrorOptions & { readonly before?: undefined },
): FetchHandler<Rest>;
export function handler(endpoints: unknown, handlers: unknown, options?: unknown): FetchHandler<unknown[]> {
  const { services, errorOptions } = routedServices(endpoints, handlers, options);
  const route = routerOf(services);
  return async (request, ...rest) => {
    const source = new FetchSource(request);
    const match = route(source);
    if ('status' in match) return new Response(null, match);
    const { item, pathParams } = match;
    let response: unknown;
    try {
      response = await item.serve({
        request: source,
        given: [request, ...rest],
        pathParams,
        send: (outgoing) => responseOf(outgoing, request),
      });
    } catch (error) {
      response = errorResponse(error, request, errorOptions);
    }
    return withWaitingHeaders(typed(response), request);
  };
}
