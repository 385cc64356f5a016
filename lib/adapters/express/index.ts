import type { ErrorRequestHandler, IRoute, IRouter, NextFunction, Request, Response } from 'express';
import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import type { Fields } from '../../core/values/values.js';
import { answererOf } from '../../http/answer/answerer.js';
import { requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { isJsonObject, type Outgoing } from '../../http/answer/outgoing.js';
import { readerOf, type Endpoint, type Method } from '../../http/endpoints/endpoint.js';
import type { Handler } from '../../http/endpoints/returned.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { sendAnswer } from '../node-http/node-answer.js';
import { payloadOf, protectDisposition, setHeaders } from '../node-http/node-outgoing.js';
import { ExpressSource, type ExpressRequest } from './express-source.js';
import { layersOf } from './route-pattern.js';

/** Reads the declared parts of an Express request, by `permit`'s policies. It needs no body parser. */
export const permitRequest: PermitRequest<ExpressRequest> = adapt(
  (req: ExpressRequest) => new ExpressSource(req),
);

/** Error middleware that answers a `ParameterError`, and passes other errors on. */
export function errorHandler(options: ErrorOptions = {}): ErrorRequestHandler {
  requireErrorOptions(options);
  return (error: unknown, req, res, next) => {
    if (error instanceof ParameterError && !res.headersSent) sendAnswer(error, req, res, options);
    else next(error);
  };
}

function send(outgoing: Outgoing, res: Response): void {
  setHeaders(outgoing, res.status(outgoing.status), (name, value) => res.setHeader(name, value));
  protectDisposition(outgoing, res);
  const payload = payloadOf(outgoing);
  if (isJsonObject(payload)) res.json(payload);
  else res.send(payload);
}

/** Serves an endpoint on an app or router. Errors of an async handler are passed on, in Express 4 too. */
export function mount<Params, Shapes = unknown>(
  app: Pick<IRouter, 'route'>,
  endpoint: Endpoint<Params, Shapes>,
  handler: Handler<Shapes, [params: Params, req: Request, res: Response, next: NextFunction], unknown>,
): void {
  const read = readerOf(endpoint, handler, arguments.length);
  const answer = answererOf(endpoint);
  const method = typed<Lowercase<Method>>(endpoint.method.toLowerCase());
  // An earlier route for GET would answer HEAD too, unless it has a handler for that itself.
  const earlier =
    method === 'head'
      ? layersOf(typed(app))?.find(
          ({ route }) => route?.path === endpoint.url && typed<{ methods: Fields }>(route).methods.get,
        )
      : undefined;
  (earlier ? typed<IRoute>(earlier.route) : app.route(endpoint.url))[method](
    (req: Request, res: Response, next: NextFunction) => {
      const serve = async (): Promise<void> => {
        const source = new ExpressSource(req);
        const returned: unknown = await handler(await read(source), req, res, next);
        if (answer) send(await answer(returned, source), res);
      };
      // `next()` without an error would go on to the next route.
      serve().catch((error: unknown) => next(error ?? new Error('The handler rejected without a reason')));
    },
  );
}

export { guard, survey } from './express-rollout.js';
export { guardAll } from './express-guard-all.js';
