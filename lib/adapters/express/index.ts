import { Readable } from 'node:stream';
import type { ErrorRequestHandler, IRoute, IRouter, NextFunction, Request, Response } from 'express';
import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import type { Fields } from '../../core/values/values.js';
import { type ErrorOptions, requireErrorOptions } from '../../http/answer/error-answer.js';
import { isJsonObject, type Outgoing } from '../../http/answer/outgoing.js';
import type { Endpoint, Method } from '../../http/endpoints/endpoint.js';
import type { Before, Handler, Handlers, HandlersAfter, Verdict } from '../../http/endpoints/returned.js';
import { sentSpellings } from '../../http/endpoints/routing.js';
import { mountedServices, type Service } from '../../http/endpoints/service.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { sendAnswer } from '../node-http/node-answer.js';
import { payloadOf, protectDisposition, setHeaders } from '../node-http/node-outgoing.js';
import { type ExpressRequest, ExpressSource } from './express-source.js';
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
  const payload = payloadOf(outgoing, res);
  if (payload instanceof Readable) payload.pipe(res);
  else if (isJsonObject(payload)) res.json(payload);
  else res.send(payload);
}

type Given = [req: Request, res: Response, next: NextFunction];

function addRoute(app: Pick<IRouter, 'route'>, url: string, service: Service): void {
  const method = typed<Lowercase<Method>>(service.endpoint.method.toLowerCase());
  // Express 4 makes a regular expression of a pattern, and leaves these signs as they are.
  const path = url.replace(/[$^|]/g, '\\$&');
  // An earlier route for GET would answer HEAD too, unless it has a handler for that itself.
  const earlier =
    method === 'head'
      ? layersOf(typed(app))?.find(
          ({ route }) => route?.path === path && typed<{ methods: Fields }>(route).methods.get,
        )
      : undefined;
  (earlier ? typed<IRoute>(earlier.route) : app.route(path))[method](
    (req: Request, res: Response, next: NextFunction) => {
      const serve = async (): Promise<void> => {
        await service.serve({
          request: new ExpressSource(req),
          given: [req, res, next],
          send: (outgoing) => send(outgoing, res),
        });
      };
      // `next()` without an error would go on to the next route.
      serve().catch((error: unknown) => next(error ?? new Error('The handler rejected without a reason')));
    },
  );
}

/** Serves an endpoint on an app or router. Errors of an async handler are passed on, in Express 4 too. */
export function mount<Params, Shapes = unknown>(
  app: Pick<IRouter, 'route'>,
  endpoint: Endpoint<Params, Shapes>,
  handler: Handler<Shapes, [params: Params, ...Given], unknown>,
): void;
/** Serves a tree of endpoints, each by the handler of its name. */
export function mount<Api extends object>(
  app: Pick<IRouter, 'route'>,
  endpoints: Api,
  handlers: Handlers<Api, never, Given>,
): void;
/** The same behind `before`, which gives the handlers their `context`. */
export function mount<Api extends object, Result extends Verdict<Api>>(
  app: Pick<IRouter, 'route'>,
  endpoints: Api,
  handlers: HandlersAfter<Result, Api, Given, unknown>,
  options: Before<Given, Result, Api>,
): void;
export function mount(
  app: Pick<IRouter, 'route'>,
  endpoints: unknown,
  handlers: unknown,
  options?: unknown,
): void {
  for (const service of mountedServices(endpoints, handlers, options))
    for (const url of sentSpellings(service.endpoint)) addRoute(app, url, service);
}

export { guard, survey } from './express-rollout.js';
export { guardAll } from './express-guard-all.js';
