import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest, onSendHookHandler } from 'fastify';
import { ParameterError } from '../../../core/issues/errors.js';
import { printable } from '../../../core/text/text.js';
import { mediaTypeOf } from '../../../http/body/media-type.js';
import { shielded } from '../../../policy/observers.js';
import { configuredSettings } from '../../../policy/settings.js';
import { readAhead, showToHooks } from '../held-back.js';
import type { HeldBack } from '../request-state.js';
import { amendRoute, routeOf } from '../route-context.js';
import { earlyRefusal } from './early-refusal.js';

/** Rejects for a body that no call could read. For another, it gives what hooks see, and the refusal waits. */
export async function holdBackUnmarked(request: FastifyRequest, heldBack: HeldBack): Promise<unknown> {
  const { headers } = request;
  const { format, charset } = mediaTypeOf(headers['content-type']);
  const { preValidation, preHandler } = routeOf(request);
  const isForm = (format === 'urlencoded' || format === 'multipart') && Number(headers['content-length']) > 0;
  // With no hook to show it to, a plain form need not be read yet.
  if (
    isForm &&
    (charset ?? headers['content-encoding']) === undefined &&
    (preValidation ?? preHandler) === null
  ) {
    refuseAfterHandler(request, heldBack);
    return undefined;
  }
  const read = await readAhead(request, heldBack);
  if (read instanceof ParameterError && (read.status === 415 || (read.status === 400 && format === 'json')))
    throw earlyRefusal(heldBack.error, read);
  if (read instanceof ParameterError || read.size > 0) refuseAfterHandler(request, heldBack);
  return showToHooks(request, heldBack, read);
}

function refuseAfterHandler(request: FastifyRequest, heldBack: HeldBack): void {
  amendRoute(request, (own) => ({
    handler: function handlerOfHeldBackBody(given, reply) {
      if (!heldBack.isGuarded) hideFromHandler(request, heldBack);
      return own.handler(given, reply);
    },
    onSend: [refusingUnlessClaimed(heldBack), ...(own.onSend ?? [])],
  }));
}

/**
 * Whether the handler's own code is reading, and not a logger, serializer or hook that it has called.
 * It misses a read behind an `await`, a wrapper or a minifier, so it only stops the plainest harm.
 */
function isHandlerReading(getter: () => unknown): boolean {
  const trace: { stack?: unknown } = {};
  Error.captureStackTrace(trace, getter);
  return String(trace.stack).split('\n')[2]?.includes('handlerOfHeldBackBody') === true;
}

/** A handler that reads `request.body` is not written for such a body. What it puts there counts as an edit. */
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

function refusingUnlessClaimed(heldBack: HeldBack): onSendHookHandler {
  // The answer to the error comes through here too.
  let isAnswered = false;
  return (request, reply, payload, done) => {
    const { error, afterHooks } = heldBack;
    const isRefused = !isAnswered && !answerStands(reply, heldBack);
    isAnswered = true;
    if (isRefused && afterHooks !== undefined) warnOnce(request);
    if (isRefused && error.statusCode === 413) void reply.header('connection', 'close');
    if (!isRefused || reply.statusCode === error.statusCode) {
      done();
      return;
    }
    if (payload instanceof Readable) payload.destroy();
    void reply.code(error.statusCode ?? 400);
    done(error);
  };
}

function answerStands({ statusCode: status, request }: FastifyReply, heldBack: HeldBack): boolean {
  const { error, isClaimed, afterHooks } = heldBack;
  if (isClaimed) return true;
  // A route for forms may turn a client away before it comes to `permitRequest`: in a hook, or with 401 or 404.
  const isTurnedAway = status < 500 && (afterHooks === undefined || (status > 400 && status !== 422));
  const isReadable =
    error.statusCode === 415 && mediaTypeOf(request.headers['content-type']).format !== undefined;
  return isTurnedAway && isReadable;
}

const warned = new WeakSet();

function warnOnce({ method, routeOptions: { url, config } }: FastifyRequest): void {
  if (warned.has(config)) return;
  warned.add(config);
  const line =
    `stronger-params: the handler of ${printable(`${method} ${url ?? ''}`, 200)} has run for a body that was then refused. ` +
    "Register the plugin with { routes: 'marked' }, and give the routes that read bodies with permitRequest config: { permit: true }.";
  shielded(() => configuredSettings().logger.warn(line));
}
