import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Fields } from '../../core/values/values.js';
import type { Body } from '../../http/body/body.js';
import type { ParsedBody, UnreadBody } from '../../http/request/source.js';
import type { FastifyError } from './fastify-errors.js';

/** What has marked a route. */
export type RouteMark = 'config' | 'guard';

/** A body that Fastify would have refused, kept for a route that may read it with `permitRequest`. */
export interface HeldBack {
  readonly error: FastifyError;
  readonly unread: UnreadBody;
  readonly mark: RouteMark | undefined;
  /** Set if it was read ahead, for the route's hooks. `before` is a form as they got it. */
  shown?: { readonly body: Body; readonly before: Fields | undefined };
  /** It is a form too large to show, and hooks have got an empty one in its place. */
  hasStandIn?: boolean;
  /** What the hooks left in `request.body`, if the handler does not see that. */
  afterHooks?: { readonly value: unknown };
  /** A call has read it, so the route answers for itself. */
  isClaimed?: boolean;
  /** A guard has let it pass, and `request.body` is for the handler to see. */
  isGuarded?: boolean;
}

/** What the plugin knows of a request's body. */
export interface RequestState {
  readonly parsedFrom?: Pick<Required<ParsedBody>, 'original' | 'size' | 'bytes'>;
  readonly heldBack?: HeldBack;
}

export const STATE = Symbol('stronger-params');
export const REPLY = Symbol('stronger-params reply');

/** A request. It has `null` under these until the plugin has something to note, and nothing without the plugin. */
export type Stateful = FastifyRequest & { [STATE]?: RequestState | null; [REPLY]?: FastifyReply | null };
