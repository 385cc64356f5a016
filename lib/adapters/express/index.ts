import type { ErrorRequestHandler, IRouter, NextFunction, Request, Response } from 'express';
import { typed } from '../../core/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { readerOf, type Endpoint, type Method } from '../../http/endpoints/endpoint.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { sendAnswer } from '../node-http/node-answer.js';
import { ExpressSource, type ExpressRequest } from './express-source.js';

/** Reads the declared parts of an Express request, by `permit`'s policies. It needs no body parser. */
export const permitRequest: PermitRequest<ExpressRequest> = adapt((req) => new ExpressSource(req));

/** Error middleware that answers a `ParameterError`, and passes other errors on. */
export function errorHandler(options: ErrorOptions = {}): ErrorRequestHandler {
  requireErrorOptions(options);
  return (error: unknown, req, res, next) => {
    if (error instanceof ParameterError && !res.headersSent) sendAnswer(error, req, res, options);
    else next(error);
  };
}

/** Serves an endpoint on an app or router. Errors of an async handler are passed on, in Express 4 too. */
export function mount<Params>(
  app: Pick<IRouter, 'route'>,
  endpoint: Endpoint<Params>,
  handler: (params: Params, req: Request, res: Response, next: NextFunction) => unknown,
): void {
  const read = readerOf(endpoint, handler, arguments.length);
  const method = typed<Lowercase<Method>>(endpoint.method.toLowerCase());
  app.route(endpoint.url)[method]((req: Request, res: Response, next: NextFunction) => {
    const serve = async (): Promise<unknown> => handler(await read(new ExpressSource(req)), req, res, next);
    // `next()` without an error would go on to the next route.
    serve().catch((error: unknown) => next(error ?? new Error('The handler rejected without a reason')));
  });
}

export { guard, survey } from './express-rollout.js';
export { guardAll } from './express-guard-all.js';
