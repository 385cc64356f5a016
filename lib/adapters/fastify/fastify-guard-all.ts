import type { FastifyReply, onRequestHookHandler, RouteOptions } from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { Guards, modeOn, noteShape, type MakeGuardAll } from '../../http/rollout/guard-all.js';
import type { Guard, GuardMode } from '../../http/rollout/guard.js';
import { nodeExchange, proceedAfter } from '../node-http/node-rollout.js';
import type { PreHandler } from './fastify-rollout.js';
import { FastifySource } from './fastify-source.js';
import { markByGuards, marking } from './marks.js';

/** An `onRoute` hook that fits any server, logger and type provider. */
type OnRoute = (route: { readonly url: string }) => void;

type Route = RouteOptions & { readonly prefix?: string };

/** Fastify serves the route `/` of a prefix with and without the slash, and tells of only one. */
function spellingsOf({ url, prefix = '' }: Route): string[] {
  return prefix !== '' && (url === prefix || url === `${prefix}/`) ? [prefix, `${prefix}/`] : [url];
}

/** `methods` are those of the route that this guard is for. `constraints` are those of all routes with its label. */
function hookOf(
  guard: Guard,
  pattern: string,
  methods: readonly string[],
  constraints: Set<string>,
): PreHandler {
  const modeOf = (request: FastifySource): GuardMode | undefined =>
    methods.includes(request.method)
      ? modeOn({ pattern, isVague: constraints.size > 1 }, guard, request)
      : undefined;
  const hook: PreHandler = (given, reply, done) => {
    const request = new FastifySource(given, typed<FastifyReply>(reply));
    const mode = modeOf(request);
    proceedAfter(() => mode && guard.apply(request, nodeExchange(typed(reply.raw)), mode), done, done);
  };
  return guard.mayTakeBody
    ? marking(hook, (request) => (modeOf(new FastifySource(request)) ?? 'watch') !== 'watch')
    : hook;
}

/** An `onRoute` hook, to add before the routes. Each route whose label is a key of `shapes` gets its guard as the last `preHandler`. */
export const guardAll: MakeGuardAll<OnRoute> = (shapes, options) => {
  const all = new Guards(shapes, options);
  // Routes for several hosts or versions have one label.
  const constraintsByGuard = new Map<Guard, Set<string>>();
  return (given) => {
    const route = typed<Route>(given);
    if (typeof route.handler !== 'function' || typeof route.url !== 'string')
      throw new TypeError("guardAll is a hook for routes: use app.addHook('onRoute', guardAll(…))");
    const methods = [route.method].flat().map((method) => method.toUpperCase());
    const guarded = new Set<string>();
    const hooks = spellingsOf(route).flatMap((pattern) => {
      const guardsFor = (method: string): Guard[] => all.of({ method, pattern, servesGet: true });
      return [...new Set(methods.flatMap(guardsFor))].map((guard) => {
        const own = methods.filter((method) => guardsFor(method).includes(guard));
        for (const method of own) guarded.add(method);
        const constraints = getOrCreate(constraintsByGuard, guard, () => new Set<string>());
        return hookOf(guard, pattern, own, constraints.add(JSON.stringify(route.constraints ?? {})));
      });
    });
    const begin: onRequestHookHandler = (request, _reply, done) => {
      all.tellReports();
      if (guarded.has(request.method)) noteShape(new FastifySource(request));
      done();
    };
    route.onRequest = [begin, route.onRequest ?? []].flat();
    if (hooks.length === 0) return;
    route.preHandler = [route.preHandler ?? [], hooks].flat();
    markByGuards(route);
  };
};
