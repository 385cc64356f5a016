import type { FastifyReply, FastifyRequest } from 'fastify';
import { typed } from '../../core/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { FastifySource, type AnyRequest } from './fastify-source.js';
import { sendReply } from './send-reply.js';
import { asOurs } from './unmarked/early-refusal.js';

export { plugin, type PluginOptions } from './plugin.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Marks the route for stronger-params' `plugin`: it gets bodies that Fastify would refuse, to read with `permitRequest`. */
    permit?: boolean | undefined;
  }
}

/** Reads the declared parts of a Fastify request, by `permit`'s policies. Register `plugin` for it to read every body. */
export const permitRequest: PermitRequest<AnyRequest> = adapt((request) => new FastifySource(request));

/** For `setErrorHandler`: answers a `ParameterError`, and throws other errors on to the parent's handler. */
export function errorHandler(
  options: ErrorOptions = {},
): (error: unknown, request: FastifyRequest, reply: FastifyReply) => void {
  requireErrorOptions(options);
  return (given, request, reply) => {
    const error = asOurs(given);
    if (!(error instanceof ParameterError)) throw error;
    sendReply(error, request, reply, options);
  };
}

/** Serves an endpoint on a Fastify instance. The handler returns its payload or sends it, as any Fastify handler does. */
export function mount<Params>(
  app: { route(options: never): unknown },
  endpoint: Endpoint<Params>,
  handler: (params: Params, request: FastifyRequest, reply: FastifyReply) => unknown,
): void {
  const read = readerOf(endpoint, handler, arguments.length);
  const answer = (params: Params, request: FastifyRequest, reply: FastifyReply): unknown => {
    const payload = handler(params, request, reply);
    // A plain function that returns nothing sends later. Returning the reply tells Fastify to wait for that.
    return payload === undefined ? reply : payload;
  };
  const serve = (request: FastifyRequest, reply: FastifyReply): unknown => {
    const params = read(new FastifySource(request, reply));
    return params instanceof Promise
      ? params.then((given: Params) => answer(given, request, reply))
      : handler(params, request, reply);
  };
  app.route(
    typed<never>({ method: endpoint.method, url: endpoint.url, config: { permit: true }, handler: serve }),
  );
}

export { guard, survey } from './fastify-rollout.js';
export { guardAll } from './fastify-guard-all.js';
