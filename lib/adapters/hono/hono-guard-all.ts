import type { Context, MiddlewareHandler, Next } from 'hono';
import { typed } from '../../core/call/boundary.js';
import { ignoreRejection } from '../../core/text/mistakes.js';
import { History } from '../../http/request/history.js';
import type { BodySource } from '../../http/request/source.js';
import {
  type GuardAllOptions,
  Guards,
  type MakeGuardAll,
  modeOn,
  noteShape,
  type Placed,
  positionOfGuard,
  unknownInsides,
  type Verifiable,
} from '../../http/rollout/guard-all.js';
import type { Guard } from '../../http/rollout/guard.js';
import { type KnownRoute, type RouteTable, tableOfRoutes, TOO_EARLY } from '../../http/rollout/verify.js';
import { withExchange } from './hono-rollout.js';
import { HonoSource } from './hono-source.js';
import { type Entry, handlerOf, matchedRoutesOf, seenFrom, trapIndex } from './matched-routes.js';

/** A route that the request may reach, with the place in the list at which its guard is due. */
interface Candidate {
  readonly pattern: string;
  readonly guards: readonly Placed[];
  readonly index: number;
  /** Nothing that has to run first, or that may be the route in its place, is in its way. */
  readonly isNext: boolean;
  /** A route with a handler that takes no `next` is in its way, so it is unlikely to be reached. */
  readonly isCutOff: boolean;
}

const isWildcard = ({ path }: Entry): boolean => path.endsWith('*');
const isSurelyRoute = (entry: Entry): boolean => entry.method !== 'ALL' || handlerOf(entry).length < 2;
const fixedSegmentsIn = ({ path }: Entry): number =>
  path.split('/').filter((segment) => !/^[:*]/.test(segment)).length;

/** Hono keeps `use` as it does `all`. This guesses that it is middleware, if a route follows that is at least as specific. */
function seemsMiddleware(entry: Entry, later: readonly Entry[]): boolean {
  const isBelow = (other: Entry): boolean => !isWildcard(other) || other.path.length >= entry.path.length;
  return !isSurelyRoute(entry) && later.some((other) => isSurelyRoute(other) && isBelow(other));
}

/**
 * Whether an entry that has a label's pattern can leave its guard to a later one with that pattern. Only routes
 * such as `/users/me` before `/users/:id` may stand between them. What is used for the whole app is no route.
 */
function leavesGuard(entry: Entry, later: readonly Entry[]): boolean {
  if (!seemsMiddleware(entry, later)) return false;
  const heir = later.findIndex(({ path }) => path === entry.path);
  if (heir < 0) return entry.path === '/*';
  return later
    .slice(0, heir)
    .every(
      (other) =>
        !isSurelyRoute(other) || fixedSegmentsIn(other) > fixedSegmentsIn(entry) || isWildcard(entry),
    );
}

/** The index of the entry before which the guard of the route at `index` is due. */
function dueAt(index: number, entries: readonly Entry[], { after }: Guards): number {
  if (after.size === 0) return index;
  const own = [...entries.entries()].filter(([at, { path }]) => at >= index && path === entries[index]?.path);
  const kinds = own.map(([, entry]) =>
    after.has(handlerOf(entry)) ? 'after' : handlerOf(entry).length === 1 ? 'final' : 'unknown',
  );
  return (own[positionOfGuard(kinds) - 1]?.[0] ?? index - 1) + 1;
}

function candidatesOf(entries: readonly Entry[], from: number, method: string, all: Guards): Candidate[] {
  const candidates: Candidate[] = [];
  let [isFirst, isCutOff] = [true, false];
  for (const [index, entry] of entries.entries()) {
    if (index < from) continue;
    const { path: pattern } = entry;
    const later = entries.slice(index + 1);
    const guards = all.of({ method, pattern, servesGet: true });
    const isPassedOver = guards.length > 0 ? leavesGuard(entry, later) : seemsMiddleware(entry, later);
    if (!isPassedOver && !candidates.some((one) => one.pattern === pattern)) {
      const due = dueAt(index, entries, all);
      const waitsForAfter = entries.slice(from, due).some((one) => all.after.has(handlerOf(one)));
      if (guards.length > 0)
        candidates.push({
          pattern,
          guards,
          index: due,
          isNext: isFirst && !isCutOff && !waitsForAfter,
          isCutOff,
        });
      isFirst &&= guards.length === 0 && isWildcard(entry);
    }
    // Middleware in a wrapper such as `(...args) => …` takes no `next` either.
    isCutOff ||= entry.method !== 'ALL' && handlerOf(entry).length === 1;
  }
  return candidates;
}

/** The request as one route will see it. */
class SourceAt extends HonoSource {
  private readonly params: object;
  private ahead: (() => BodySource) | undefined;

  constructor(c: Context, index: number) {
    super(c);
    this.params = seenFrom(c.req, index, () => c.req.param());
  }

  override pathParams(): object {
    return this.params;
  }

  override body(wasRead: boolean): BodySource | Promise<BodySource> {
    return this.ahead?.() ?? super.body(wasRead);
  }

  /** After this, the guard has nothing to wait for. */
  async readAhead({ options }: Guard): Promise<void> {
    try {
      const body = await History.of(this).body(this, options?.maxBodyBytes);
      this.ahead = () => ({ kind: 'read', body });
    } catch (error) {
      this.ahead = () => {
        throw error;
      };
    }
  }
}

/** Runs `next`, and each piece of work as Hono gets to its index. What that throws takes the place of the handler there. */
async function runWithStops(
  c: Context,
  next: Next,
  stops: (readonly [number, () => unknown])[],
): Promise<void> {
  let left = stops;
  trapIndex(c.req, ({ value }) => {
    const due = left.filter(([index]) => index === value);
    left = left.filter(([index]) => index !== value);
    for (const [, work] of due) {
      const waiting = work();
      ignoreRejection(waiting);
      if (waiting !== undefined)
        throw unknownInsides('a handler without a parameter for next has passed a body on');
    }
  });
  await next().finally(() => (left = []));
}

const WRAPPED =
  'may have no guard, since this application does not list guardAll. Give it to app.use unwrapped';

function tableOf({ routes }: { readonly routes: readonly Entry[] }, own: unknown): RouteTable {
  const guards = [...routes.entries()].filter(([, entry]) => handlerOf(entry) === own);
  const covers = ({ method, path }: Entry, route: Entry): boolean =>
    (method === 'ALL' || method === route.method) &&
    (path === route.path || (path.endsWith('*') && `${route.path}/`.startsWith(path.slice(0, -1))));
  const known = routes.flatMap((route, index): KnownRoute[] => {
    const mayBeMiddleware =
      !isSurelyRoute(route) &&
      (route.path === '/*' || routes.some((other, at) => at > index && other.path === route.path));
    if (handlerOf(route) === own || mayBeMiddleware) return [];
    const isGuarded = guards.some(([at, guard]) => at < index && covers(guard, route));
    return [
      {
        method: route.method,
        pattern: route.path,
        fault: isGuarded ? undefined : guards.length > 0 ? TOO_EARLY : WRAPPED,
      },
    ];
  });
  return tableOfRoutes(known);
}

/** Middleware for the whole app. It guards each later route whose label is a key of `shapes`, and stands where it is put. */
export const guardAll: MakeGuardAll<
  MiddlewareHandler & Verifiable<[app: { readonly routes: readonly object[] }]>,
  GuardAllOptions<Context>
> = (shapes, options) => {
  const all = new Guards(shapes, options);
  const middleware: MiddlewareHandler = (c, next) =>
    withExchange(c, async (exchange) => {
      all.tellReports();
      const { routeIndex, method } = c.req;
      const matchedRoutes = matchedRoutesOf(c.req);
      if (matchedRoutes?.[routeIndex] === undefined)
        throw unknownInsides('the request does not list its routes as in Hono 4 and 5');
      const candidates = candidatesOf(matchedRoutes, routeIndex + 1, method, all);
      // `/users/me` may be in the way of `/users/:id`, and only running it shows whether it answers.
      const stops: [number, () => unknown][] = [];
      for (const { pattern, guards, index, isNext, isCutOff } of candidates) {
        const start = matchedRoutes.findIndex(({ path }, at) => at > routeIndex && path === pattern);
        for (const placed of guards) {
          const { guard } = placed;
          const request = new SourceAt(c, start);
          const mode = isCutOff ? undefined : modeOn(placed, request);
          const apply = (): Promise<void> | undefined =>
            guard.apply(request, exchange, mode ?? modeOn(placed, request));
          if (isNext) await apply();
          else {
            if (mode !== undefined && mode !== 'watch' && guard.readsBody) await request.readAhead(guard);
            stops.push([start, () => noteShape(() => request)], [index, apply]);
          }
        }
      }
      await (stops.length === 0 ? next() : runWithStops(c, next, stops));
    });
  return Object.assign(middleware, { verify: (app: object) => all.verify(tableOf(typed(app), middleware)) });
};
