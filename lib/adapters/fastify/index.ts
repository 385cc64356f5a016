import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { isBytes } from '../../core/values/values.js';
import { type ErrorOptions, requireErrorOptions } from '../../http/answer/error-answer.js';
import { isJsonObject, type Outgoing } from '../../http/answer/outgoing.js';
import { JSON_ANSWER } from '../../http/body/answer-kind.js';
import type { Endpoint } from '../../http/endpoints/endpoint.js';
import { placeOf } from '../../http/endpoints/heads.js';
import type { Before, Handler, Handlers, HandlersAfter, Verdict } from '../../http/endpoints/returned.js';
import { decodedSpelling } from '../../http/endpoints/routing.js';
import { mountedServices, onceReady, type Service } from '../../http/endpoints/service.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { payloadOf, setHeaders } from '../node-http/node-outgoing.js';
import { type AnyRequest, FastifySource } from './fastify-source.js';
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
  const payload = payloadOf(outgoing, reply.raw);
  // Fastify gives an object this type by itself, and would parse one that we set.
  const isUsual =
    outgoing.type === JSON_ANSWER &&
    !isBytes(payload) &&
    isJsonObject(outgoing.body) &&
    !reply.hasHeader('content-type');
  void reply.code(outgoing.status);
  if (!isUsual || outgoing.headers) setHeaders(outgoing, reply, (name, value) => reply.header(name, value));
  // Fastify would answer HEAD with a length of 0 for a stream, whose length nobody knows.
  const hasNoLength = payload === undefined && outgoing.type && !reply.hasHeader('content-length');
  return hasNoLength ? Readable.from([]) : payload;
}

type Given = [request: FastifyRequest, reply: FastifyReply];

function addRoute(server: FastifyInstance, service: Service): void {
  const url = decodedSpelling(service.endpoint);
  const serve = (request: FastifyRequest, reply: FastifyReply): unknown => {
    const payload = service.serve({
      request: new FastifySource(request, reply),
      given: [request, reply],
      send: (outgoing) => prepared(outgoing, reply),
      // A plain function that returns nothing sends later. Returning the reply tells Fastify to wait for that.
      pass: (returned) => (returned === undefined ? reply : returned),
    });
    // Fastify sends an empty answer for a promise of nothing, and waits after a plain nothing.
    return payload === undefined ? Promise.resolve() : payload;
  };
  const { method } = service.endpoint;
  const place = placeOf<typeof serve>(server, { url });
  const route = { method, url, config: { permit: true }, handler: serve };
  if (method === 'GET') {
    // Fastify adds a route for HEAD with the same handler. It sets the length of any payload but a stream.
    const serveHead: typeof serve = (request, reply) =>
      onceReady(
        place.head?.(request, reply),
        (payload) => payload ?? (reply.sent ? payload : Readable.from([])),
      );
    route.handler = (request, reply) =>
      (place.head && request.method === 'HEAD' ? serveHead : serve)(request, reply);
    place.hasGet = true;
  }
  if (method === 'HEAD' && place.hasGet && server.hasRoute({ method, url: server.prefix + url }))
    place.head = serve;
  else server.route(route);
}

/** Serves an endpoint on a Fastify instance. Without `returns`, the handler returns its payload or sends it, as any Fastify handler does. */
export function mount<Params, Shapes = unknown>(
  app: { route(options: never): unknown },
  endpoint: Endpoint<Params, Shapes>,
  handler: Handler<Shapes, [params: Params, ...Given], unknown>,
): void;
/** Serves a tree of endpoints, each by the handler of its name. */
export function mount<Api extends object>(
  app: { route(options: never): unknown },
  endpoints: Api,
  handlers: Handlers<Api, never, Given>,
): void;
/** The same behind `before`, which gives the handlers their `context`. */
export function mount<Api extends object, Result extends Verdict<Api>>(
  app: { route(options: never): unknown },
  endpoints: Api,
  handlers: HandlersAfter<Result, Api, Given, unknown>,
  options: Before<Given, Result, Api>,
): void;
export function mount(app: object, endpoints: unknown, handlers: unknown, options?: unknown): void {
  for (const service of mountedServices(endpoints, handlers, options)) addRoute(typed(app), service);
}

export { guard, survey } from './fastify-rollout.js';
export { guardAll } from './fastify-guard-all.js';
