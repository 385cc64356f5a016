import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { isObject } from '../../core/values/values.js';
import { answererOf } from '../../http/answer/answerer.js';
import {
  answerTo,
  requireErrorOptions,
  type Answer,
  type ErrorOptions,
} from '../../http/answer/error-answer.js';
import { matchEndpoint, readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import type { Handler } from '../../http/endpoints/returned.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { ROUTERLESS_OPTIONS, type RouterlessOptions } from '../../http/request/request-options.js';
import { withHeaders, type HttpEvent, type HttpResult } from './event.js';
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
  options: ErrorOptions = {},
): (
  event: Event,
  context?: Context,
) => Promise<(Shapes extends { readonly returns: object } ? never : Result) | HttpResult> {
  const read = readerOf(endpoint, handle);
  const answer = answererOf(endpoint);
  requireErrorOptions(options);
  return async (event, context) => {
    const source = new LambdaSource(event, true);
    const isRouted = source.route() === endpoint.url;
    const url = isRouted ? endpoint.url : source.urlWith(routedPath(event));
    const routed = matchEndpoint(endpoint, { method: source.method, url });
    // The endpoint's own URL may have the stage or base path in it.
    const match = 'status' in routed && routed.status === 404 ? matchEndpoint(endpoint, source) : routed;
    if ('status' in match) return resultOf({ ...match, body: '' }, event);
    const serve = async (): Promise<unknown> => {
      const params = await read(source, isRouted ? undefined : match.pathParams);
      const returned: unknown = await handle(params, event, typed(context));
      return answer ? resultFor(await answer(returned, source), event, source.method) : returned;
    };
    const result = await serve()
      .catch((error: unknown) => errorResponse(error, event, options))
      .finally(() => source.forget());
    const { headers } = source.identity;
    // Under payload 2.0, a result without a status is the body itself.
    const takesHeaders = Object.keys(headers).length > 0 && isObject(result) && 'statusCode' in result;
    return takesHeaders ? withHeaders(typed<HttpResult>(result), headers, event) : typed<HttpResult>(result);
  };
}
