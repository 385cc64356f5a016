import type { FastifyReply, FastifyRequest, onSendHookHandler } from 'fastify';
import { Readable } from 'node:stream';
import { withFallbacks } from '../../core/issues/unreadable.js';
import { isMap, type Fields } from '../../core/values.js';
import { FormPairs, readPairs } from '../../form/pairs.js';
import { mediaTypeOf } from '../../http/body/media-type.js';
import { readBody } from '../../http/body/read-body.js';
import type { UnreadBody } from '../../http/request/source.js';
import { FastifySource } from './fastify-source.js';
import { STATE, type FastifyError, type HeldBack, type Stateful } from './request-state.js';
import { amendRoute } from './route-context.js';

// Fastify refuses a body before any handler runs, and only the handler can tell whether it would
// have read that body with `permitRequest`. So the refusal is held back, and sent in place of the
// answer of a route that turns out not to.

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

function textOfValue(value: unknown, { error }: HeldBack): string {
  try {
    return JSON.stringify(value);
  } catch {
    // It is nested too deeply, so Fastify's refusal stands.
    throw error;
  }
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
  const text = typeof original === 'string' ? original : textOfValue(params, heldBack);
  const parse = request.server.getDefaultJsonParser('remove', 'remove');
  return new Promise((resolve) => void parse(request, text, (_error, value) => resolve(value ?? params)));
}

/** Lets the route run with a body that Fastify would have refused with `error`. It gives what hooks see as the body. */
export async function holdBack(request: Stateful, error: FastifyError, unread: UnreadBody): Promise<unknown> {
  const heldBack: HeldBack = { error, unread };
  // A route with a schema for its body has asked Fastify to judge it.
  const route =
    request.is404 || request.routeOptions.schema?.body !== undefined
      ? undefined
      : amendRoute(request, (own) => ({
          handler: function handlerOfHeldBackBody(given, reply) {
            if (!heldBack.isReplaced) hideFromHandler(request, heldBack);
            return own.handler(given, reply);
          },
          onSend: [refusingUnlessClaimed(heldBack), ...(own.onSend ?? [])],
        }));
  if (route === undefined) {
    unread.source.discard();
    throw error;
  }
  request[STATE] = { heldBack };
  return (route.preValidation ?? route.preHandler) ? showToHooks(request, heldBack) : undefined;
}

function refusingUnlessClaimed(heldBack: HeldBack): onSendHookHandler {
  // The answer to the error comes through here too.
  let isAnswered = false;
  return (_request, reply, payload, done) => {
    const error = isAnswered ? undefined : errorInPlaceOf(reply, heldBack);
    if (!isAnswered) heldBack.unread.source.discard();
    isAnswered = true;
    if (error === undefined || reply.statusCode === error.statusCode) {
      done();
      return;
    }
    if (payload instanceof Readable) payload.destroy();
    void reply.code(error.statusCode ?? 400);
    done(error);
  };
}

/** The error to send in place of the route's answer, if any. */
function errorInPlaceOf(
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
