import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Writable } from 'node:stream';
import { typed } from '../../core/call/boundary.js';
import { isObject } from '../../core/values/values.js';
import { mediaTypeOf } from '../../http/body/media-type.js';
import { warnOf } from '../../http/harmless.js';
import type { Exchange } from '../../http/rollout/exchange.js';
import type { Visit } from '../../http/rollout/visit.js';
import { shielded } from '../../policy/observers.js';
import { overhear } from './overhear.js';
import { propertyTrap } from './property-trap.js';

export const trapBody = propertyTrap('body');

/** Upload middleware fills `body` piece by piece, while a multipart request is piped to it. */
function whilePiped(req: IncomingMessage, onFinish: () => void, onStart?: () => void): void {
  if (mediaTypeOf(req.headers['content-type']).format !== 'multipart') return;
  const pipe = req.pipe.bind(req);
  req.pipe = typed((destination: Writable, options?: { end?: boolean }): Writable => {
    onStart?.();
    destination.prependOnceListener('finish', onFinish);
    return pipe(destination, options);
  });
}

function whenParsed(req: IncomingMessage, holder: object, look: () => void, awaits = 'uploads'): void {
  if (req.readableEnded) return;
  const lookIfEnded = (): void => {
    if (req.readableEnded) look();
  };
  const { onNextGet } = trapBody(holder, lookIfEnded);
  // Files may still be on their way to storage. They are there once the next code asks for the body.
  whilePiped(req, awaits === 'fields' && holder === req ? lookIfEnded : () => onNextGet.push(lookIfEnded));
}

/** `req` is given if a parser may still leave its body in `holder`. Under serverless-http, `res.req` is not the request. */
export function nodeExchange(res: ServerResponse, req?: IncomingMessage, holder?: object): Exchange {
  return {
    overhear: () => req && overhear(req),
    whenParsed: (look, awaits) => req && whenParsed(req, holder ?? req, look, awaits),
    whenAnswered(finish) {
      let isOver = false;
      const end = (): void => {
        // Koa's status is 404 until the application sets one.
        if (!isOver) void finish(res.headersSent ? res.statusCode : undefined);
        isOver = true;
      };
      if (res.writableFinished || res.closed) end();
      else res.on('finish', end).on('close', end);
    },
  };
}

/** `wasRouted` tells whether a route has matched, where only the router's insides show when one begins. */
export function surveyUntilEnd(visit: Visit, res: ServerResponse, wasRouted?: () => boolean): void {
  // The response of Fastify's `inject` finishes twice.
  res.once('finish', () => {
    if (!visit.hasRoute && res.statusCode < 300)
      shielded(
        () =>
          wasRouted?.() &&
          warnOf('survey has not seen where a route began, and counts its request as one without a route'),
      );
    void visit.atEnd(res.statusCode);
  });
}

/** At a route's start. If its own parser is still to come, the body is looked at as that parser leaves it. */
export function surveyRoute(visit: Visit, req: IncomingMessage, holder: object): void {
  const body = visit.atRoute();
  if (body === undefined) return;
  body.overheard = overhear(req);
  whenParsed(req, holder, () => body.look(true));
}

/** Sets the body. A parser that comes later still runs, and may verify a signature, but must not put the client's values back. */
export function replaceBody(req: IncomingMessage, holder: object, permitted: unknown): void {
  const { readableLength, readableEnded } = req;
  if (readableEnded || readableLength === 0) {
    Object.defineProperty(holder, 'body', {
      value: permitted,
      writable: true,
      enumerable: true,
      configurable: true,
    });
    return;
  }
  let wanted = permitted;
  let hasParserCome = false;
  const slot = trapBody(holder, () => {
    if (!req.readableEnded || hasParserCome) wanted = slot.value;
    else [slot.value, hasParserCome] = [wanted, true];
  });
  slot.value = permitted;
  const restore = (): void => {
    [slot.value, hasParserCome] = [permitted, true];
  };
  whilePiped(req, restore, () => {
    if (slot.value === permitted) slot.value = Object.create(null);
  });
}

/** A framework's callback would take a missing reason for success, and go on to the handler. */
export const asError = (thrown: unknown): Error =>
  isObject(thrown) ? typed(thrown) : new Error('A callback failed without an Error', { cause: thrown });

/** Calls `go` when a guard's work is done, or `fail` with its error. */
export function proceedAfter(
  work: () => Promise<void> | undefined,
  go: () => void,
  fail: (error: Error) => void,
): void {
  const failWith = (error: unknown): void => fail(asError(error));
  let waiting: Promise<void> | undefined;
  try {
    waiting = work();
  } catch (error) {
    failWith(error);
    return;
  }
  if (waiting === undefined) go();
  else waiting.then(() => go(), failWith);
}
