import type { Context, MiddlewareHandler, Next } from 'hono';
import { typed } from '../../core/call/boundary.js';
import { ignoreRejection } from '../../core/text/mistakes.js';
import { History } from '../../http/request/history.js';
import type { BodySource } from '../../http/request/source.js';
import {
  Guards,
  modeOn,
  noteShape,
  unknownInsides,
  type MakeGuardAll,
} from '../../http/rollout/guard-all.js';
import type { Guard } from '../../http/rollout/guard.js';
import { propertyTrap } from '../node-http/property-trap.js';
import { withExchange } from './hono-rollout.js';
import { HonoSource } from './hono-source.js';

type Handler = (...given: never[]) => unknown;

/** A route or middleware whose path fits the request. Hono runs them in order until one answers. */
interface Entry {
  readonly method: string;
  readonly path: string;
  readonly handler: Handler & { readonly __COMPOSED_HANDLER?: Handler };
}

interface Routed {
  readonly method: string;
  readonly matchedRoutes?: readonly Entry[];
  readonly routeIndex: number;
}

/** A route that the request may reach, with the place in the list at which its guard is due. */
interface Candidate {
  readonly pattern: string;
  readonly guards: readonly Guard[];
  readonly index: number;
  /** Nothing that has to run first, or that may be the route in its place, is in its way. */
  readonly isNext: boolean;
  /** A route with a handler that takes no `next` is in its way, so it is unlikely to be reached. */
  readonly isCutOff: boolean;
}

const isWildcard = ({ path }: Entry): boolean => path.endsWith('*');
const cannotPassOn = ({ handler }: Entry): boolean => handler.length < 2;
const isSurelyRoute = (entry: Entry): boolean => entry.method !== 'ALL' || cannotPassOn(entry);

/** Hono keeps `use` as it does `all`. It is middleware if a route follows that is at least as specific. */
function isMiddleware(entry: Entry, later: readonly Entry[]): boolean {
  const isBelow = (other: Entry): boolean => !isWildcard(other) || other.path.length >= entry.path.length;
  return !isSurelyRoute(entry) && later.some((other) => isSurelyRoute(other) && isBelow(other));
}

function candidatesOf(entries: readonly Entry[], from: number, method: string, all: Guards): Candidate[] {
  const isLeader = ({ handler }: Entry): boolean => all.after.has(handler.__COMPOSED_HANDLER ?? handler);
  const candidates: Candidate[] = [];
  let [isFirst, isCutOff] = [true, false];
  for (const [index, entry] of entries.entries()) {
    if (index < from) continue;
    const { path: pattern } = entry;
    if (
      !isMiddleware(entry, entries.slice(index + 1)) &&
      !candidates.some((one) => one.pattern === pattern)
    ) {
      const guards = all.of({ method, pattern, servesGet: true });
      const leader = entries.findLastIndex(
        (one, at) => (at < index || one.path === pattern) && isLeader(one),
      );
      const isNext = isFirst && !isCutOff && leader < from;
      if (guards.length > 0)
        candidates.push({ pattern, guards, index: Math.max(index, leader + 1), isNext, isCutOff });
      isFirst &&= guards.length === 0 && isWildcard(entry);
    }
    // Middleware in a wrapper such as `(...args) => …` takes no `next` either.
    isCutOff ||= entry.method !== 'ALL' && entry.handler.length === 1;
  }
  return candidates;
}

/** The request as one route will see it. */
class SourceAt extends HonoSource {
  private readonly params: object;
  private ahead: (() => BodySource) | undefined;

  constructor(c: Context, index: number) {
    super(c);
    const { routeIndex } = c.req;
    c.req.routeIndex = index;
    this.params = super.pathParams();
    c.req.routeIndex = routeIndex;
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

const trapIndex = propertyTrap('routeIndex');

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

/** Middleware for the whole app. It guards each later route whose label is a key of `shapes`, and stands where it is put. */
export const guardAll: MakeGuardAll<MiddlewareHandler> = (shapes, options) => {
  const all = new Guards(shapes, options);
  return (c, next) =>
    withExchange(c, async (exchange) => {
      all.tellReports();
      const { matchedRoutes, routeIndex, method } = typed<Routed>(c.req);
      if (matchedRoutes?.[routeIndex] === undefined)
        throw unknownInsides('c.req.matchedRoutes is not as in Hono 4');
      const candidates = candidatesOf(matchedRoutes, routeIndex + 1, method, all);
      // `/users/me` may be in the way of `/users/:id`, and only running it shows whether it answers.
      const stops: [number, () => unknown][] = [];
      for (const { pattern, guards, index, isNext, isCutOff } of candidates) {
        const start = matchedRoutes.findIndex(({ path }, at) => at > routeIndex && path === pattern);
        for (const guard of guards) {
          const request = new SourceAt(c, start);
          const mode = isCutOff ? undefined : modeOn({ pattern }, guard, request);
          const apply = (): Promise<void> | undefined =>
            guard.apply(request, exchange, mode ?? modeOn({ pattern }, guard, request));
          if (isNext) await apply();
          else {
            if (mode !== undefined && mode !== 'watch' && guard.readsBody) await request.readAhead(guard);
            stops.push([start, () => noteShape(request)], [index, apply]);
          }
        }
      }
      await (stops.length === 0 ? next() : runWithStops(c, next, stops));
    });
};
