import type { Request } from 'express';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { typed } from '../../core/call/boundary.js';
import { warnOf } from '../../http/harmless.js';
import type { Exchange } from '../../http/rollout/exchange.js';
import { Guard, type MakeGuard } from '../../http/rollout/guard.js';
import { requireSurveyOptions, Visit, type SurveyOptions } from '../../http/rollout/visit.js';
import { nodeExchange, proceedAfter, surveyRoute, surveyUntilEnd } from '../node-http/node-rollout.js';
import { notesOf, propertyTrap } from '../node-http/property-trap.js';
import { ExpressSource } from './express-source.js';
import { onEachRoute, trapRoute, type Checkpoint } from './route-gates.js';
import { noteFirstApp } from './route-pattern.js';

/** Middleware that leaves the types of a route's other handlers as they are. */
export type ExpressMiddleware = (
  req: IncomingMessage,
  res: ServerResponse,
  next: (error?: unknown) => void,
) => void;

// Another framework gives its handlers an object of its own, in which nothing would have been replaced.
const NOT_EXPRESS =
  "The guard of stronger-params/express was given a request that is not Express's, and cannot guard it. " +
  "Use the guard of the application's own framework or, in NestJS, @Permit.";

const trapCookies = propertyTrap('cookies');

/** `fail` takes the refusal of what a later parser has left. */
export function expressExchange(
  req: IncomingMessage,
  res: ServerResponse,
  fail?: Checkpoint['fail'],
): Exchange {
  const exchange = nodeExchange(res, req);
  exchange.whenCookiesParsed = (look) => trapCookies(req, look);
  exchange.refuse = (error, part) => {
    // Only a route's handlers have gates, so middleware that comes first gets nothing.
    Object.assign(req, { [part]: {} });
    let isDue = true;
    const work = (): never => {
      isDue = false;
      throw error;
    };
    onEachRoute(req, () => [{ isDue: () => isDue, work, fail }]);
  };
  return exchange;
}

/** Middleware that applies a shape to the request, so that the handler need not change. See `mode`. */
export const guard: MakeGuard<ExpressMiddleware, Request> = (shape, options) => {
  const shared = new Guard(shape, options);
  return (req, res, next) => {
    if ('app' in req || 'get' in req)
      proceedAfter(() => shared.apply(new ExpressSource(typed(req)), expressExchange(req, res)), next, next);
    else if (shared.modeFor(new ExpressSource(typed(req))) === 'watch') {
      // Watching never changes an answer.
      warnOf(NOT_EXPRESS, options?.logger);
      next();
    } else next(new TypeError(NOT_EXPRESS));
  };
};

/** Middleware for the whole app. It tells the running reports which routes have no shape, and what each receives. */
export function survey(options: SurveyOptions = {}): ExpressMiddleware {
  requireSurveyOptions(options);
  return (req, res, next) => {
    noteFirstApp(typed(req));
    const visit = Visit.of(notesOf(req), () => new ExpressSource(typed(req)), options);
    if (visit !== undefined) {
      let matched: unknown;
      // Express sets `route` when it has matched one, and again when `params` are set and the handlers are next.
      const { value } = trapRoute(req, ({ value: route }) => {
        if (route === matched) surveyRoute(visit, req, req);
        matched = route === matched ? undefined : route;
      });
      if (value !== undefined) surveyRoute(visit, req, req);
      surveyUntilEnd(
        visit,
        res,
        () => typed<{ route?: { stack?: unknown } }>(req).route?.stack !== undefined,
      );
    }
    next();
  };
}
