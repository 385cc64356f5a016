import { ParameterError } from '../../core/issues/errors.js';
import { answerTo, requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { matchEndpoint, readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { ROUTERLESS_OPTIONS, type RouterlessOptions } from '../../http/request/request-options.js';
import { FetchSource, withWaitingHeaders } from './fetch-source.js';

/** Reads the declared parts of a Fetch `Request`, by `permit`'s policies. Path values come as `pathParams`. */
export const permitRequest: PermitRequest<Request, RouterlessOptions> = adapt(
  (request) => new FetchSource(request),
  ROUTERLESS_OPTIONS,
);

/** The response to a `ParameterError`. Any other error is thrown again. */
export function errorResponse(error: unknown, request: Request, options: ErrorOptions = {}): Response {
  requireErrorOptions(options);
  if (!(error instanceof ParameterError)) throw error;
  const { body, ...init } = answerTo(error, (name) => request.headers.get(name), undefined, options);
  return new Response(body, init);
}

/** A Fetch handler for one endpoint. It answers a `ParameterError`, and 404 or 405 for another URL or method. */
export function handler<Params, Rest extends unknown[] = []>(
  endpoint: Endpoint<Params>,
  handle: (params: Params, request: Request, ...rest: Rest) => Response | Promise<Response>,
  options: ErrorOptions = {},
): (request: Request, ...rest: Rest) => Promise<Response> {
  const read = readerOf(endpoint, handle);
  requireErrorOptions(options);
  return async (request, ...rest) => {
    const source = new FetchSource(request);
    const match = matchEndpoint(endpoint, source);
    if ('status' in match) return new Response(null, match);
    const serve = async (): Promise<Response> =>
      handle(await read(source, match.pathParams), request, ...rest);
    const response = await serve().catch((error: unknown) => errorResponse(error, request, options));
    return withWaitingHeaders(response, request);
  };
}
