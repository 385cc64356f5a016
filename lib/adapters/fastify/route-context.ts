import type { FastifyReply, FastifyRequest, onSendHookHandler } from 'fastify';
import { typed } from '../../core/boundary.js';

export type Handler = (request: FastifyRequest, reply: FastifyReply) => unknown;

/**
 * Fastify's own record of a route. No public API tells a route's hooks or marks where its handler
 * begins, and a hook for all requests would slow those that have no need of it.
 */
export interface RouteContext {
  readonly preValidation: readonly unknown[] | null;
  readonly preHandler: readonly unknown[] | null;
  readonly onSend: readonly onSendHookHandler[] | null;
  readonly handler: Handler;
}

function keyIn(request: FastifyRequest): symbol | undefined {
  return Object.getOwnPropertySymbols(request).find(({ description }) => description === 'fastify.context');
}

/** Changes the route for this request alone. It gives the route as it was, or `undefined` if it cannot be found. */
export function amendRoute(
  request: FastifyRequest,
  amend: (route: RouteContext) => Partial<RouteContext>,
): RouteContext | undefined {
  const key = keyIn(request);
  if (key === undefined) return undefined;
  const route = typed<RouteContext>(Reflect.get(request, key));
  Reflect.set(request, key, Object.create(route, Object.getOwnPropertyDescriptors(amend(route))));
  return route;
}

/** Adds an `onSend` hook for this request, after those that it has. */
export function beforeSending(request: FastifyRequest, hook: onSendHookHandler): void {
  amendRoute(request, ({ onSend }) => ({ onSend: [...(onSend ?? []), hook] }));
}
