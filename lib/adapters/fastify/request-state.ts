import type { FastifyRequest } from 'fastify';
import { isMap, type Fields } from '../../core/values.js';
import type { Body } from '../../http/body/read-body.js';
import { changedKeys } from '../../http/request/edits.js';
import type { BodySource, ParsedBody, UnreadBody } from '../../http/request/source.js';

/** What Fastify by itself would have answered with. */
export type FastifyError = Error & { readonly statusCode?: number };

/** A body that Fastify would have refused, kept for a route that may read it with `permitRequest`. */
export interface HeldBack {
  readonly error: FastifyError;
  readonly unread: UnreadBody;
  /** Set if it was read ahead, for the route's hooks. */
  shown?: { readonly body: Body; readonly before: Fields | undefined } | undefined;
  /** What the hooks left in `request.body`, once the handler has begun and no longer sees it. */
  afterHooks?: { readonly value: unknown };
  /** `permitRequest` has been called, so the route answers for itself. */
  isClaimed?: boolean;
  /** A guard has put its values in `request.body`, for the handler to see. */
  isReplaced?: boolean;
}

/** What the plugin knows of a request. */
export interface RequestState {
  readonly parsedFrom?: Pick<Required<ParsedBody>, 'original' | 'size'>;
  readonly heldBack?: HeldBack;
}

export const STATE = Symbol('stronger-params');

/** A request, with `null` under `STATE` until the plugin has something to note, and nothing without the plugin. */
export type Stateful = FastifyRequest & { [STATE]?: RequestState | null };

/** A body that was held back, for `permitRequest`, with what hooks have done to it. */
export function heldBackBody({ unread, shown, afterHooks }: HeldBack, request: FastifyRequest): BodySource {
  const value = afterHooks === undefined ? request.body : afterHooks.value;
  if (shown === undefined) return value === undefined ? unread : { kind: 'parsed', value };
  const { body, before } = shown;
  if (before === undefined || !isMap(value)) return { kind: 'parsed', value, original: body.original };
  return { kind: 'read', body: { ...body, edits: [{ now: value, changed: changedKeys(before, value) }] } };
}
