import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { answererOf } from '../../http/answer/answerer.js';
import { answerTo, requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { contentOnNode, type Outgoing } from '../../http/answer/outgoing.js';
import { matchEndpoint, readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import type { Handler } from '../../http/endpoints/returned.js';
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

/** A Fetch handler for one endpoint. It answers a `ParameterError`, and 404 or 405 for another URL or method. */
export function handler<Params, Rest extends unknown[] = unknown[], Shapes = unknown>(
  endpoint: Endpoint<Params, Shapes>,
  handle: Handler<Shapes, [params: Params, request: Request, ...rest: Rest], Response | Promise<Response>>,
  options: ErrorOptions = {},
): (request: Request, ...rest: Rest) => Promise<Response> {
  const read = readerOf(endpoint, handle);
  const answer = answererOf(endpoint);
  requireErrorOptions(options);
  return async (request, ...rest) => {
    const source = new FetchSource(request);
    const match = matchEndpoint(endpoint, source);
    if ('status' in match) return new Response(null, match);
    const serve = async (): Promise<Response> => {
      const returned: unknown = await handle(await read(source, match.pathParams), request, ...rest);
      return answer ? responseOf(await answer(returned, source), request) : typed<Response>(returned);
    };
    const response = await serve().catch((error: unknown) => errorResponse(error, request, options));
    return withWaitingHeaders(response, request);
  };
}
