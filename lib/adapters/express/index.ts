import type { ErrorRequestHandler, IRouter, NextFunction, Request, Response } from 'express';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { typed } from '../../core/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { readerOf, type Endpoint, type Method } from '../../http/endpoints/endpoint.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import type { RequestSource } from '../../http/request/source.js';
import { nodeSource, sendAnswer } from '../node-http/node-source.js';
import { routePattern, type Routed } from './route-pattern.js';

/** What is read of a request, which fits Express 4 and 5 with any type arguments. */
interface ExpressRequest extends IncomingMessage {
  readonly params: object;
  readonly originalUrl: string;
  readonly res?: ServerResponse | undefined;
}

function sourceOf(req: ExpressRequest): RequestSource {
  return {
    ...nodeSource(req, req.res),
    url: req.originalUrl,
    pathParams: req.params,
    route: () => routePattern(typed<Routed>(req)),
  };
}

/** Reads the declared parts of an Express request, by `permit`'s policies. It needs no body parser. */
export const permitRequest: PermitRequest<ExpressRequest> = adapt(sourceOf);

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
    read(sourceOf(req))
      .then((params) => handler(params, req, res, next))
      // `next()` without an error would go on to the next route.
      .catch((error: unknown) => next(error ?? new Error('The handler rejected without a reason')));
  });
}
