import type { FastifyReply, FastifyRequest } from 'fastify';
import { typed } from '../../core/boundary.js';
import { withFallbacks } from '../../core/issues/unreadable.js';
import { isMap, type Fields } from '../../core/values.js';
import { FormPairs, readPairs } from '../../form/pairs.js';
import { mediaTypeOf } from '../../http/body/media-type.js';
import { readBody } from '../../http/body/read-body.js';
import type { UnreadBody } from '../../http/request/source.js';
import { FastifySource } from './fastify-source.js';
import { STATE, type FastifyError, type HeldBack, type Stateful } from './request-state.js';

// Fastify refuses a body before any handler runs, and only the handler can tell whether it would
// have read that body with `permitRequest`. So the refusal is held back, and sent in place of the
// answer of a route that turns out not to.

type Handler = (this: unknown, request: FastifyRequest, reply: FastifyReply) => unknown;

/** Fastify's own record of a route. No public API tells a route's hooks, or marks where its handler begins. */
interface RouteContext {
  readonly preValidation: readonly unknown[] | null;
  readonly preHandler: readonly unknown[] | null;
  readonly handler: Handler;
}

/** Whether the handler's own code is reading, and not a logger, serializer or hook that it has called. */
function isHandlerReading(getter: () => unknown): boolean {
  const trace: { stack?: unknown } = {};
  Error.captureStackTrace(trace, getter);
  return String(trace.stack).split('\n')[2]?.includes('handlerOfHeldBackBody') === true;
}

/** A handler that reads `request.body` is not written for such a body, and must not act on it or on its absence. */
function hideFromHandler(request: FastifyRequest, heldBack: HeldBack): void {
  heldBack.afterHooks = { value: request.body };
  const get = (): undefined => {
    if (isHandlerReading(get)) throw heldBack.error;
    return undefined;
  };
  const set = (value: unknown): void => {
    heldBack.afterHooks = { value };
    Object.defineProperty(request, 'body', { value, writable: true, enumerable: true, configurable: true });
  };
  Object.defineProperty(request, 'body', { get, set, enumerable: false, configurable: true });
}

/** A form as @fastify/formbody gives it: flat, with an array for a repeated key. */
function flatForm(pairs: FormPairs): Fields {
  const form = withFallbacks(readPairs(pairs, undefined));
  return isMap(form) ? form : {};
}

/** Reads the body for the route's hooks, or a client could get past their edits by sending a form. */
async function showToHooks(request: FastifyRequest, heldBack: HeldBack): Promise<unknown> {
  const body = await readBody(heldBack.unread, new FastifySource(request), undefined).catch(() => undefined);
  if (body === undefined || body.size === 0) return undefined;
  const { params, original } = body;
  if (params instanceof FormPairs) {
    heldBack.shown = { body, before: flatForm(params) };
    return flatForm(params);
  }
  heldBack.shown = { body, before: undefined };
  // Hooks count on Fastify to keep `__proto__` from them.
  const parse = request.server.getDefaultJsonParser('remove', 'remove');
  return new Promise(
    (resolve) => void parse(request, String(original), (_error, value) => resolve(value ?? params)),
  );
}

/** Lets the route run with a body that Fastify would have refused with `error`. It gives what hooks see as the body. */
export async function holdBack(request: Stateful, error: FastifyError, unread: UnreadBody): Promise<unknown> {
  const key = Object.getOwnPropertySymbols(request).find(
    ({ description }) => description === 'fastify.context',
  );
  // A route with a schema for its body has asked Fastify to judge it.
  if (key === undefined || request.is404 || request.routeOptions.schema?.body !== undefined) {
    unread.source.discard();
    throw error;
  }
  const heldBack: HeldBack = { error, unread };
  (request[STATE] ??= {}).heldBack = heldBack;
  const context = typed<RouteContext>(Reflect.get(request, key));
  const handler: Handler = function handlerOfHeldBackBody(given, reply) {
    if (!heldBack.isReplaced) hideFromHandler(request, heldBack);
    return context.handler(given, reply);
  };
  Reflect.set(request, key, Object.create(context, { handler: { value: handler } }));
  return (context.preValidation ?? context.preHandler) ? showToHooks(request, heldBack) : undefined;
}

/** The error to send in place of the route's answer, if any. */
export function errorInPlaceOf(
  reply: FastifyReply,
  { error, isClaimed, afterHooks }: HeldBack,
): FastifyError | undefined {
  if (isClaimed) return undefined;
  // A route for forms may turn a client away before it comes to `permitRequest`: in a hook, or with 401 or 404.
  const { statusCode: status, request } = reply;
  const isTurnedAway = status < 500 && (afterHooks === undefined || (status > 400 && status !== 422));
  const isReadable =
    error.statusCode === 415 && mediaTypeOf(request.headers['content-type']).format !== undefined;
  return isTurnedAway && isReadable ? undefined : error;
}
