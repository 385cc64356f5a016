import type { FastifyRequest, RouteOptions } from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { STATE, type RouteMark, type Stateful } from './request-state.js';

/** Whether a guard is going to read this request's body, and to refuse it if it cannot be read. */
export type TakesBody = (request: FastifyRequest) => boolean;

const GUARDS = Symbol('stronger-params guards');
type Config = { readonly permit?: unknown; readonly [GUARDS]?: readonly TakesBody[] } | undefined;

const guards = new WeakMap<object, TakesBody>();

/** Makes a guard's hook mark the routes that have it among their own. */
export function marking<Hook extends object>(hook: Hook, takesBody: TakesBody): Hook {
  guards.set(hook, takesBody);
  return hook;
}

/** An `onRoute` hook that marks a route by its guards. Call it again after adding one. */
export function markByGuards(route: RouteOptions): void {
  const hooks = [route.preValidation ?? [], route.preHandler ?? []].flat();
  const found = hooks.flatMap((hook) => guards.get(hook) ?? []);
  if (found.length === 0) return;
  const { handler } = route;
  route.config = Object.assign({}, route.config, { [GUARDS]: found });
  // A guard's mode may have changed while the body arrived.
  route.handler = function guarded(request: Stateful, reply) {
    const heldBack = request[STATE]?.heldBack;
    if (heldBack?.mark === 'guard' && !heldBack.isClaimed) throw heldBack.error;
    return handler.call(this, request, reply);
  };
}

export function markOf(
  request: FastifyRequest,
  options: FastifyRequest['routeOptions'],
): RouteMark | undefined {
  const config = typed<Config>(options.config);
  if (config?.permit === true) return 'config';
  return config?.[GUARDS]?.some((takesBody) => takesBody(request)) ? 'guard' : undefined;
}

/** Whether `onRoute` has not been shown a guard that is running, in the mode where that keeps forms from it. */
export function lacksMark(request: FastifyRequest): boolean {
  const config = typed<Config>(request.routeOptions.config);
  return (
    isLeftAlone(request, undefined) && !request.is404 && config?.permit === undefined && !config?.[GUARDS]
  );
}

/** Under this, a scope has the option `routes` of the plugin that was last registered for it. */
export const ROUTES = Symbol('stronger-params routes');

/** Whether the route's body is left just as it is without the plugin. */
export const isLeftAlone = ({ server }: FastifyRequest, mark: RouteMark | undefined): boolean =>
  mark === undefined && Reflect.get(server, ROUTES) === 'marked';
