import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { isObject } from '../../core/values/values.js';
import {
  type Answer,
  answerTo,
  type ErrorOptions,
  requireErrorOptions,
} from '../../http/answer/error-answer.js';
import type { Endpoint } from '../../http/endpoints/endpoint.js';
import type { Before, Handler, Handlers, HandlersAfter, Verdict } from '../../http/endpoints/returned.js';
import { routerOf } from '../../http/endpoints/routing.js';
import { routedServices } from '../../http/endpoints/service.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { ROUTERLESS_OPTIONS, type RouterlessOptions } from '../../http/request/request-options.js';
import { type HttpEvent, type HttpResult, withHeaders } from './event.js';
import { LambdaSource } from './lambda-source.js';
import { routedPath } from './paths.js';
import { resultFor } from './result.js';

export type { HttpEvent, HttpResult } from './event.js';

/** Reads the declared parts of an event of API Gateway, a function URL or a load balancer, by `permit`'s policies. */
export const permitRequest: PermitRequest<HttpEvent, RouterlessOptions> = adapt(
  (event: HttpEvent) => new LambdaSource(event),
  ROUTERLESS_OPTIONS,
);

function resultOf({ status, headers, body }: Answer, event: HttpEvent): HttpResult {
  return withHeaders<HttpResult>({ statusCode: status, body, isBase64Encoded: false }, headers, event);
}

/** The response to a `ParameterError`. Any other error is thrown again. */
export function errorResponse(error: unknown, event: HttpEvent, options: ErrorOptions = {}): HttpResult {
  requireErrorOptions(options);
  if (!(error instanceof ParameterError)) throw error;
  const source = new LambdaSource(event);
  return resultOf(
    answerTo(error, (name) => source.header(name), undefined, options),
    event,
  );
}

/** The URL of a request that the gateway has routed by an endpoint's own pattern, whatever stands before that. */
function filled(pattern: string, { pathParameters }: HttpEvent): string {
  return pattern.replace(/:(\w+)/g, (whole, name: string) =>
    (pathParameters?.[name] ?? whole).replace(/[%/?#]/g, encodeURIComponent),
  );
}

type Native = Partial<HttpResult> | Promise<Partial<HttpResult>>;
type LambdaHandler<Event, Context> = (event: Event, context?: Context) => Promise<HttpResult>;

// This overload is first, since the compiler fixes the result of `before` by the first that it tries.
/** Serves an endpoint or a tree of them behind `before`, which gives the handlers their `context`. */
export function handler<
  Api extends object,
  Result extends Verdict<Api>,
  Event extends HttpEvent = HttpEvent,
  Context = unknown,
>(
  endpoints: Api,
  handlers: HandlersAfter<Result, Api, [event: Event, context: Context], Native>,
  options: ErrorOptions & Before<[event: Event, context: Context], Result, Api>,
): LambdaHandler<Event, Context>;
/** A Lambda handler for one endpoint. It answers a `ParameterError`, and 404 or 405 for another URL or method. */
export function handler<
  Params,
  Result,
  Event extends HttpEvent = HttpEvent,
  Context = unknown,
  Shapes = unknown,
>(
  endpoint: Endpoint<Params, Shapes>,
  handle: Handler<Shapes, [params: Params, event: Event, context: Context], Result | Promise<Result>>,
  options?: ErrorOptions,
): (
  event: Event,
  context?: Context,
) => Promise<(Shapes extends { readonly returns: object } ? never : Result) | HttpResult>;
/** One for a tree of endpoints, each with the handler of its name. */
export function handler<Api extends object, Event extends HttpEvent = HttpEvent, Context = unknown>(
  endpoints: Api,
  handlers: Handlers<Api, never, [event: Event, context: Context], Native>,
  options?: ErrorOptions & { readonly before?: undefined },
): LambdaHandler<Event, Context>;
export function handler(
  endpoints: unknown,
  handlers: unknown,
  options?: unknown,
): LambdaHandler<HttpEvent, unknown> {
  const { services, errorOptions } = routedServices(endpoints, handlers, options);
  const route = routerOf(services);
  const patterns = new Set<string | undefined>(services.map(({ endpoint }) => endpoint.url));
  return async (event, context) => {
    const source = new LambdaSource(event, true);
    const { method } = source;
    const pattern = source.route();
    const routed = route({
      method,
      url: pattern && patterns.has(pattern) ? filled(pattern, event) : source.urlWith(routedPath(event)),
    });
    // The endpoint's own URL may have the stage or base path in it.
    const match = 'status' in routed && routed.status === 404 ? route(source) : routed;
    if ('status' in match) return resultOf({ ...match, body: '' }, event);
    const pathParams = match.item.endpoint.url === pattern ? undefined : match.pathParams;
    const serve = async (): Promise<unknown> =>
      await match.item.serve({
        request: source,
        given: [event, context],
        pathParams,
        send: (outgoing) => resultFor(outgoing, event, method),
      });
    const result = await serve()
      .catch((error: unknown) => errorResponse(error, event, errorOptions))
      .finally(() => source.forget());
    const { headers } = source.identity;
    // Under payload 2.0, a result without a status is the body itself.
    const takesHeaders = Object.keys(headers).length > 0 && isObject(result) && 'statusCode' in result;
    return takesHeaders ? withHeaders(typed<HttpResult>(result), headers, event) : typed<HttpResult>(result);
  };
}
