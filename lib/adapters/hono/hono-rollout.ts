import type { Context, Env, MiddlewareHandler } from 'hono';
import { typed } from '../../core/call/boundary.js';
import type { OnlyParts, RequestParams, RequestShape } from '../../http/request/parts.js';
import type { Exchange } from '../../http/rollout/exchange.js';
import { Guard, type GuardOptions } from '../../http/rollout/guard.js';
import { requireSurveyOptions, Visit, type SurveyOptions } from '../../http/rollout/visit.js';
import { HonoSource, type TARGETS } from './hono-source.js';
import { handlerOf, matchedRoutesOf, seenFrom, trapIndex } from './matched-routes.js';

type Targets = typeof TARGETS;

/** What `c.req.valid` gives after a guard. Only the mode 'replace' gives anything. */
type Validated<Params, Mode> = Mode extends 'replace'
  ? {
      [
        Target in keyof Targets as Targets[Target] extends keyof Params ? Target : never
      ]: Params[Targets[Target] & keyof Params];
    }
  : object;

/** Waits for work that needs only what is there already. A body that the handler asked for may never come. */
async function briefly(work: Promise<void>): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await Promise.race([work, new Promise((resolve) => (timer = setTimeout(resolve, 1)))]);
  clearTimeout(timer);
}

/** Runs guards and what follows them, and then tells them the answer. */
export async function withExchange(c: Context, serve: (exchange: Exchange) => Promise<void>): Promise<void> {
  const waiting: ((status: number | undefined) => Promise<void>)[] = [];
  // What is thrown is answered as an error.
  let status: number | undefined = 500;
  try {
    await serve({ whenAnswered: (finish) => waiting.push(finish) });
    status = waiting.length > 0 && c.finalized ? c.res.status : undefined;
  } finally {
    for (const finish of waiting) await briefly(finish(status));
  }
}

/** Middleware that applies a shape to the request. In the mode 'replace', `c.req.valid` gives the permitted values. */
export function guard<
  S extends RequestShape,
  AllowNull extends boolean = false,
  Mode extends GuardOptions['mode'] = 'replace',
  E extends Env = Env,
>(
  shape: OnlyParts<S>,
  options?: GuardOptions<AllowNull, Context<E>> & { readonly mode?: Mode },
): MiddlewareHandler<E, string, { out: Validated<RequestParams<S, AllowNull>, Mode> }> {
  const shared = new Guard(shape, options);
  return (c, next) =>
    withExchange(c, async (exchange) => {
      const waiting = shared.apply(new HonoSource(c), exchange);
      if (waiting !== undefined) await waiting;
      await next();
    });
}

/** The last route that ran, but for middleware that came after it, which Hono keeps as a route for all methods. */
function indexOfRoute({ req }: Context, routeIndex: number): number | undefined {
  const matchedRoutes = matchedRoutesOf(req) ?? [];
  if (matchedRoutes[routeIndex]?.method !== 'ALL') return routeIndex;
  const ran = matchedRoutes.slice(0, routeIndex + 1);
  const own = ran.findLastIndex(({ method }) => method !== 'ALL');
  const index =
    own >= 0 ? own : ran.findLastIndex((entry) => !entry.path.endsWith('*') || handlerOf(entry).length < 2);
  return index < 0 ? undefined : index;
}

/** Middleware for the whole app. It tells the running reports which routes have no shape, and what each receives. */
export function survey<E extends Env = Env>(options: SurveyOptions = {}): MiddlewareHandler<E> {
  requireSurveyOptions(options);
  return async (c, next) => {
    const visit = Visit.of(c.req, () => new HonoSource(c), options);
    let furthest = 0;
    // Hono 5 sets the index back as each middleware ends.
    if (visit !== undefined && !('matchedRoutes' in typed<object>(c.req)))
      trapIndex(c.req, ({ value }) => (furthest = Math.max(furthest, Number(value))));
    await next();
    if (visit === undefined || !c.finalized) return;
    const { status } = c.res;
    if (status >= 400) return;
    // Only now is the route known. A handler cannot have changed what Hono keeps of the request.
    const index = indexOfRoute(c, Math.max(furthest, c.req.routeIndex));
    if (index !== undefined) seenFrom(c.req, index, () => visit.atRoute(true));
    const sampling = visit.atEnd(status);
    if (sampling !== undefined) await briefly(sampling);
  };
}
