import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { isObject } from '../../core/values/values.js';
import { answererOf } from '../../http/answer/answerer.js';
import { requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { isJsonObject, type Outgoing } from '../../http/answer/outgoing.js';
import { JSON_ANSWER } from '../../http/body/answer-kind.js';
import { readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import { placeOf } from '../../http/endpoints/heads.js';
import type { Handler } from '../../http/endpoints/returned.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { payloadOf, setHeaders } from '../node-http/node-outgoing.js';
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
export const permitRequest: PermitRequest<AnyRequest> = adapt(
  (request: AnyRequest) => new FastifySource(request),
);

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

/** Sets the status and headers, and gives the payload. */
function prepared(outgoing: Outgoing, reply: FastifyReply): unknown {
  const payload = payloadOf(outgoing);
  // Fastify gives an object this type by itself, and would parse one that we set.
  const isUsual = outgoing.type === JSON_ANSWER && isJsonObject(payload) && !reply.hasHeader('content-type');
  void reply.code(outgoing.status);
  if (!isUsual || outgoing.headers) setHeaders(outgoing, reply, (name, value) => reply.header(name, value));
  return payload;
}

/** Goes on at once if it can, since each turn of the queue shows in the time of a small request. */
function after<Value>(value: Value | PromiseLike<Value>, next: (value: Value) => unknown): unknown {
  return isObject(value) && 'then' in value ? Promise.resolve(value).then(next) : next(value);
}

/** Serves an endpoint on a Fastify instance. Without `returns`, the handler returns its payload or sends it, as any Fastify handler does. */
export function mount<Params, Shapes = unknown>(
  app: { route(options: never): unknown },
  endpoint: Endpoint<Params, Shapes>,
  handler: Handler<Shapes, [params: Params, request: FastifyRequest, reply: FastifyReply], unknown>,
): void {
  const read = readerOf(endpoint, handler, arguments.length);
  const answer = answererOf(endpoint);
  const serve = (request: FastifyRequest, reply: FastifyReply): unknown => {
    const source = new FastifySource(request, reply);
    const params = read(source);
    const handle = (given: Params): unknown => handler(given, request, reply);
    if (answer === undefined) {
      if (!(params instanceof Promise)) return handle(params);
      return params.then((given: Params) => {
        const payload = handle(given);
        // A plain function that returns nothing sends later. Returning the reply tells Fastify to wait for that.
        return payload === undefined ? reply : payload;
      });
    }
    const payload = after(params instanceof Promise ? params.then(handle) : handle(params), (returned) =>
      after(answer(returned, source), (outgoing) => prepared(outgoing, reply)),
    );
    // Fastify sends an empty answer for a promise of nothing, and waits after a plain nothing.
    return payload ?? Promise.resolve();
  };
  const { method, url } = endpoint;
  const place = placeOf<typeof serve>(app, endpoint);
  const server = typed<FastifyInstance>(app);
  const route = { method, url, config: { permit: true }, handler: serve };
  if (method === 'GET') {
    // Fastify adds a route for HEAD with the same handler. It sets the length of any payload but a stream.
    const serveHead: typeof serve = (request, reply) =>
      after(place.head?.(request, reply), (payload) => payload ?? (reply.sent ? payload : Readable.from([])));
    route.handler = (request, reply) =>
      (place.head && request.method === 'HEAD' ? serveHead : serve)(request, reply);
    place.hasGet = true;
  }
  if (method === 'HEAD' && place.hasGet && server.hasRoute({ method, url: server.prefix + url }))
    place.head = serve;
  else app.route(typed<never>(route));
}

export { guard, survey } from './fastify-rollout.js';
export { guardAll } from './fastify-guard-all.js';
