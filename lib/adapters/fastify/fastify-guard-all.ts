import { METHODS } from 'node:http';
import type {
  FastifyInstance,
  FastifyReply,
  FastifyRequest,
  onRequestHookHandler,
  RouteOptions,
} from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { getOrCreate, groupBy } from '../../core/values/get-or-create.js';
import {
  type GuardAllOptions,
  Guards,
  type MakeGuardAll,
  modeOn,
  noteShape,
  type Placed,
  type Verifiable,
} from '../../http/rollout/guard-all.js';
import type { Guard, GuardMode } from '../../http/rollout/guard.js';
import {
  type KnownRoute,
  NO_SUCH_ROUTE,
  type RouteTable,
  SEVERAL_ROUTES,
  tableOfRoutes,
  TOO_EARLY,
} from '../../http/rollout/verify.js';
import { nodeExchange, proceedAfter } from '../node-http/node-rollout.js';
import type { PreHandler } from './fastify-rollout.js';
import { FastifySource } from './fastify-source.js';
import { markByGuards, marking } from './marks.js';

/** An `onRoute` hook that fits any server, logger and type provider. */
type OnRoute = (route: { readonly url: string }) => void;

type Route = RouteOptions & { readonly prefix?: string };

/** One method and spelling of a route that the hook was shown. */
interface Seen extends KnownRoute {
  readonly route: Route;
  readonly guard: Guard | undefined;
}

const REPLACED =
  'has a route whose preHandler a later onRoute hook has replaced. Add guardAll after that hook';

/** Fastify serves the route `/` of a prefix with and without the slash, and tells of only one. */
function spellingsOf({ url, prefix = '' }: Route): string[] {
  return prefix !== '' && (url === prefix || url === `${prefix}/`) ? [prefix, `${prefix}/`] : [url];
}

/** `methods` are those of the route that this guard is for. `constraints` are those of all routes with its label. */
function hookOf(
  { guard, isVague }: Placed,
  methods: readonly string[],
  constraints: Set<string>,
): PreHandler {
  const modeOf = (request: FastifySource): GuardMode | undefined =>
    methods.includes(request.method)
      ? modeOn({ guard, isVague: isVague || constraints.size > 1 }, request)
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
export const guardAll: MakeGuardAll<OnRoute & Verifiable<[app: object]>, GuardAllOptions<FastifyRequest>> = (
  shapes,
  options,
) => {
  const all = new Guards(shapes, options);
  // Routes for several hosts or versions have one label.
  const constraintsByGuard = new Map<Guard, Set<string>>();
  const seen: Seen[] = [];
  const ownHooks = new WeakSet<object>();

  /** Fastify lists no routes, but says whether it has one that the hook was not shown. */
  const tableOf = (app: FastifyInstance): RouteTable => {
    const isShared = (guard: Guard | undefined): boolean =>
      (constraintsByGuard.get(typed(guard))?.size ?? 0) > 1;
    const isLost = ({ route, guard }: Seen): boolean =>
      guard !== undefined && ![route.preHandler].flat().some((hook) => hook && ownHooks.has(hook));
    const table = tableOfRoutes(
      seen.map((one) => ({
        ...one,
        fault: isShared(one.guard) ? SEVERAL_ROUTES : isLost(one) ? REPLACED : undefined,
      })),
    );
    // Asked so, Fastify knows only routes that are for no one host or version.
    const forAll = tableOfRoutes(
      seen.filter(({ route }) => Object.keys(route.constraints ?? {}).length === 0),
    );
    const isUnseen = (method: string, url: string): boolean =>
      !forAll(url).some((route) => route.method === method) &&
      url.startsWith('/') &&
      !url.includes('{') &&
      app.hasRoute({ method, url });
    return (pattern) => [
      ...table(pattern),
      ...METHODS.filter((method) => isUnseen(method, pattern)).map((method) => ({
        method,
        pattern,
        fault: TOO_EARLY,
      })),
    ];
  };

  const onRoute: OnRoute = (given) => {
    const route = typed<Route>(given);
    if (typeof route.handler !== 'function' || typeof route.url !== 'string')
      throw new TypeError("guardAll is a hook for routes: use app.addHook('onRoute', guardAll(…))");
    const methods = [route.method].flat().map((method) => method.toUpperCase());
    const guarded = new Set<string>();
    const hooks = spellingsOf(route).flatMap((pattern) => {
      const placed = methods.flatMap((method) =>
        all.of({ method, pattern, servesGet: true }).map((one) => ({ ...one, method })),
      );
      for (const method of methods)
        seen.push({ method, pattern, route, guard: placed.find((one) => one.method === method)?.guard });
      return Array.from(
        groupBy(placed, ({ guard }) => guard),
        ([guard, own]) => {
          for (const { method } of own) guarded.add(method);
          const constraints = getOrCreate(constraintsByGuard, guard, () => new Set<string>());
          constraints.add(JSON.stringify(route.constraints ?? {}));
          return hookOf(
            { guard, isVague: own.some(({ isVague }) => isVague) },
            own.map(({ method }) => method),
            constraints,
          );
        },
      );
    });
    const begin: onRequestHookHandler = (request, _reply, done) => {
      all.tellReports();
      all.auditOnce(() => tableOf(request.server));
      if (guarded.has(request.method)) noteShape(() => new FastifySource(request));
      done();
    };
    route.onRequest = [begin, route.onRequest ?? []].flat();
    if (hooks.length === 0) return;
    for (const hook of hooks) ownHooks.add(hook);
    route.preHandler = [route.preHandler ?? [], hooks].flat();
    markByGuards(route);
  };
  const verify = (app: object): void =>
    all.verify(tableOf(typed(app)), `${NO_SUCH_ROUTE}. If a plugin adds the route, await app.ready() first`);
  return Object.assign(onRoute, { verify });
};
