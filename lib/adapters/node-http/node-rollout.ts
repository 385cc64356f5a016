import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Writable } from 'node:stream';
import { typed } from '../../core/boundary.js';
import { isObject } from '../../core/values.js';
import { mediaTypeOf } from '../../http/body/media-type.js';
import type { Visit } from '../../http/rollout/visit.js';
import { propertyTrap, type Slot } from './property-trap.js';

const trapBody = propertyTrap('body');

/** Calls back once, when the answer has been sent or the client has gone. */
export function atEndOf(res: ServerResponse): (finish: () => unknown) => void {
  return (finish) => {
    let isOver = res.writableFinished;
    const end = (): void => {
      if (!isOver) finish();
      isOver = true;
    };
    if (isOver) finish();
    else res.on('finish', end).on('close', end);
  };
}

export function surveyUntilEnd(visit: Visit, res: ServerResponse): void {
  res.on('finish', () => void visit.atEnd(res.statusCode));
}

/** At a route's start. If its own parser is still to come, the body is looked at as that parser leaves it. */
export function surveyRoute(visit: Visit, req: IncomingMessage, holder: object): void {
  visit.atRoute();
  if (!visit.awaitsBody || req.readableDidRead) return;
  trapBody(holder, () => {
    if (req.readableEnded) visit.atBody();
  });
}

/** Upload middleware fills `body` piece by piece, while the request is piped to it. */
function restoreAfterPipe(
  req: IncomingMessage,
  slot: Slot,
  permitted: unknown,
  onRestored: () => void,
): void {
  const pipe = req.pipe.bind(req);
  req.pipe = typed((destination: Writable, options?: { end?: boolean }): Writable => {
    if (slot.value === permitted) slot.value = Object.create(null);
    destination.prependOnceListener('finish', () => {
      slot.value = permitted;
      onRestored();
    });
    return pipe(destination, options);
  });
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
  if (mediaTypeOf(req.headers['content-type']).format === 'multipart')
    restoreAfterPipe(req, slot, permitted, () => (hasParserCome = true));
}

/** A framework's callback would take a missing reason for success, and go on to the handler. */
export function asFailure(error: unknown): unknown {
  return isObject(error) ? error : new Error('A callback failed without an Error', { cause: error });
}
