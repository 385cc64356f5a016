import type { FastifyRequest } from 'fastify';
import { ParameterError } from '../../core/issues/errors.js';
import { withFallbacks } from '../../core/issues/unreadable.js';
import { isMap, type Fields } from '../../core/values/values.js';
import { FormPairs, readPairs } from '../../form/pairs.js';
import { tooLarge } from '../../http/body/body-errors.js';
import type { Body } from '../../http/body/body.js';
import { mediaTypeOf } from '../../http/body/media-type.js';
import { readBody } from '../../http/body/read-body.js';
import { changedKeys } from '../../http/request/edits.js';
import type { BodySource } from '../../http/request/source.js';
import { NodeSource } from '../node-http/node-source.js';
import type { HeldBack } from './request-state.js';

// A body that Fastify would have refused is shown to the route's hooks, and their edits count.
// Otherwise a client could get past them by sending a form.

/** Reads no more than `bodyLimit`, since the client may not be authenticated yet. A later call may allow more. */
export function readAhead(request: FastifyRequest, { unread }: HeldBack): Promise<Body | ParameterError> {
  const source = { read: (limit: number) => unread.source.read(limit), discard: () => undefined };
  const head = new NodeSource(request.raw, undefined);
  return readBody({ ...unread, source }, head, request.routeOptions.bodyLimit).catch((error: unknown) => {
    if (error instanceof ParameterError) return error;
    throw error;
  });
}

/** A form as @fastify/formbody gives it: flat, with an array for a repeated key. */
export function flatForm(pairs: FormPairs): Fields {
  const form = withFallbacks(readPairs(pairs, undefined));
  return isMap(form) ? form : {};
}

// A copy by spread keeps this key.
const STAND_IN = Symbol('stronger-params: a form over bodyLimit');

/** An empty form on which a hook can still set and delete keys. */
function standIn(): Fields {
  return new Proxy<Fields>(
    { [STAND_IN]: true },
    { deleteProperty: (form, key) => Reflect.set(form, key, undefined) },
  );
}

function textOfValue(value: unknown, { error }: HeldBack): string {
  try {
    return JSON.stringify(value);
  } catch {
    // It is nested too deeply, so Fastify's refusal stands.
    throw error;
  }
}

/** What hooks get as `request.body`, given what was read ahead. */
export function showToHooks(
  request: FastifyRequest,
  heldBack: HeldBack,
  body: Body | ParameterError,
): unknown {
  if (body instanceof ParameterError) {
    const { format } = mediaTypeOf(request.headers['content-type']);
    heldBack.hasStandIn = body.status === 413 && (format === 'urlencoded' || format === 'multipart');
    return heldBack.hasStandIn ? standIn() : undefined;
  }
  if (body.size === 0) return undefined;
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

/** A body that was held back, for `permitRequest`, with what hooks have done to it. */
export function heldBackBody(heldBack: HeldBack, request: FastifyRequest, wasRead: boolean): BodySource {
  const { unread, shown, hasStandIn, afterHooks } = heldBack;
  const value = afterHooks === undefined ? request.body : afterHooks.value;
  if (hasStandIn) {
    if (isMap(value) && STAND_IN in value)
      return { ...unread, edits: [{ now: value, changed: Object.keys(value) }] };
    // A hook has made a new body of one that it could not see, which would lose all that was sent.
    if (!wasRead) throw tooLarge(request.routeOptions.bodyLimit);
  }
  if (shown === undefined) return value === undefined ? unread : { kind: 'parsed', value };
  const { body, before } = shown;
  if (before === undefined || !isMap(value))
    return { kind: 'parsed', value, original: body.original, bytes: body.bytes, size: body.size };
  return { kind: 'read', body: { ...body, edits: [{ now: value, changed: changedKeys(before, value) }] } };
}
