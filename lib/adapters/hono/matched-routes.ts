import { typed } from '../../core/call/boundary.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isArray } from '../../core/values/values.js';
import { propertyTrap } from '../node-http/property-trap.js';

type Handler = (...given: never[]) => unknown;

/** A route or middleware. Hono runs those whose path fits the request in order, until one answers. */
export interface Entry {
  readonly method: string;
  readonly path: string;
  readonly handler: Handler & { readonly __COMPOSED_HANDLER?: Entry['handler'] };
}

/** A sub-application with an error handler of its own wraps each of its handlers. */
export function handlerOf({ handler }: Pick<Entry, 'handler'>): Handler {
  return handler.__COMPOSED_HANDLER ? handlerOf({ handler: handler.__COMPOSED_HANDLER }) : handler;
}

type MatchResult = readonly [readonly (readonly [readonly [unknown, Entry]])[]];

const matchKeys = new WeakMap<object, symbol[]>();

/** Hono 5 has them only for its helper `hono/route`, under a symbol. That helper cannot be imported, since Hono 4.0 lacks it. */
export function matchedRoutesOf(req: object): readonly Entry[] | undefined {
  if ('matchedRoutes' in req) return typed(req.matchedRoutes);
  const prototype = Reflect.getPrototypeOf(req) ?? {};
  const [key] = getOrCreate(matchKeys, prototype, () =>
    Object.getOwnPropertySymbols(prototype).filter((one) => isArray(Reflect.get(req, one))),
  );
  return key && typed<MatchResult>(Reflect.get(req, key))[0].map(([[, route]]) => route);
}

export const trapIndex = propertyTrap('routeIndex');

/** Looks at a request as the entry at `index` does. No trap hears of it, since the request has not gone there. */
export function seenFrom<Result>(req: { routeIndex: number }, index: number, look: () => Result): Result {
  const slot = trapIndex.slotOf(req);
  const move = (to: number): unknown => (slot ? (slot.value = to) : (req.routeIndex = to));
  const { routeIndex } = req;
  move(index);
  try {
    return look();
  } finally {
    move(routeIndex);
  }
}
