import type { FastifyReply, FastifyRequest } from 'fastify';
import type { IncomingMessage } from 'node:http';
import { typed } from '../../core/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { isObject } from '../../core/values.js';
import { answerTo, requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import type { BodySource, RequestSource } from '../../http/request/source.js';
import { headerText, nodeBody, nodeSource } from '../node-http/node-source.js';
import { keptBodies, replies } from './plugin.js';
import { takenParts, type Taken } from './taken-parts.js';

export { plugin } from './plugin.js';

/** What is read of a request, which fits one of any route, logger and type provider. */
interface AnyRequest {
  readonly raw: IncomingMessage;
  readonly params: unknown;
  readonly routeOptions: { readonly url: string | undefined };
}

async function bodyOf(request: FastifyRequest): Promise<BodySource> {
  const kept = keptBodies.get(request);
  if (kept !== undefined) return kept();
  const taken = typed<Taken & { isMultipart?(): boolean }>(request);
  if (taken.isMultipart?.() && request.raw.readableDidRead) return { parsed: await takenParts(taken) };
  return nodeBody(request.raw, { body: request.body });
}

function sourceOf(given: AnyRequest): RequestSource {
  const request = typed<FastifyRequest>(given);
  return {
    ...nodeSource(request.raw, replies.get(request)?.raw),
    pathParams: isObject(request.params) ? request.params : undefined,
    route: () => request.routeOptions.url,
    body: () => bodyOf(request),
  };
}

/** Reads the declared parts of a Fastify request, by `permit`'s policies. Register `plugin` for it to read every body. */
export const permitRequest: PermitRequest<AnyRequest> = adapt(sourceOf);

/** For `setErrorHandler`: answers a `ParameterError`, and throws other errors on to the parent's handler. */
export function errorHandler(
  options: ErrorOptions = {},
): (error: unknown, request: FastifyRequest, reply: FastifyReply) => void {
  requireErrorOptions(options);
  return (error, request, reply) => {
    if (!(error instanceof ParameterError)) throw error;
    const { status, headers, body } = answerTo(
      error,
      request.headers.accept,
      headerText(reply.getHeader('vary')),
      options,
    );
    void reply.code(status).headers(headers).send(body);
  };
}

/** Serves an endpoint on a Fastify instance. The handler returns its payload or sends it, as any Fastify handler does. */
export function mount<Params>(
  app: { route(options: never): unknown },
  endpoint: Endpoint<Params>,
  handler: (params: Params, request: FastifyRequest, reply: FastifyReply) => unknown,
): void {
  const read = readerOf(endpoint, handler, arguments.length);
  const serve = async (request: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    replies.set(request, reply);
    const payload = handler(await read(sourceOf(request)), request, reply);
    // A plain function that returns nothing sends later. Returning the reply tells Fastify to wait for that.
    return payload === undefined ? reply : payload;
  };
  app.route(typed<never>({ method: endpoint.method, url: endpoint.url, handler: serve }));
}
