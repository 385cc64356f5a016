import type { FastifyReply, FastifyRequest, onSendHookHandler } from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { isObject } from '../../core/values/values.js';

// Not used with `routes: 'marked'`: it serves `unmarked/`, and `warningHeader` without the plugin.

/** Fastify's own record of a route. No public API leads from a request to its reply, or marks where its handler begins. */
export interface RouteContext {
  readonly preValidation: readonly unknown[] | null;
  readonly preHandler: readonly unknown[] | null;
  readonly onSend: readonly onSendHookHandler[] | null;
  readonly handler: (request: FastifyRequest, reply: FastifyReply) => unknown;
}

const USED = ['preValidation', 'preHandler', 'onSend', 'handler'];

function keyIn(request: FastifyRequest): symbol {
  const key = Object.getOwnPropertySymbols(request).find(
    ({ description }) => description === 'fastify.context',
  );
  const route: unknown = key && Reflect.get(request, key);
  if (key === undefined || !isObject(route) || !USED.every((name) => name in route))
    throw new TypeError(
      "With this version of Fastify, stronger-params needs register(plugin, { routes: 'marked' })",
    );
  return key;
}

export const routeOf = (request: FastifyRequest): RouteContext => typed(Reflect.get(request, keyIn(request)));

/** Changes the route for this request alone. */
export function amendRoute(
  request: FastifyRequest,
  amend: (route: RouteContext) => Partial<RouteContext>,
): void {
  const route = routeOf(request);
  Reflect.set(request, keyIn(request), Object.create(route, Object.getOwnPropertyDescriptors(amend(route))));
}

/** Adds an `onSend` hook for this request, after those that it has. */
export function beforeSending(request: FastifyRequest, hook: onSendHookHandler): void {
  amendRoute(request, ({ onSend }) => ({ onSend: [...(onSend ?? []), hook] }));
}
