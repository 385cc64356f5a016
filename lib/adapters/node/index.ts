import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { type ErrorOptions, requireErrorOptions } from '../../http/answer/error-answer.js';
import { contentOnNode, isStream, type Outgoing } from '../../http/answer/outgoing.js';
import type { Endpoint } from '../../http/endpoints/endpoint.js';
import type { Before, Handler, Handlers, HandlersAfter, Verdict } from '../../http/endpoints/returned.js';
import { routerOf } from '../../http/endpoints/routing.js';
import { routedServices } from '../../http/endpoints/service.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { ROUTERLESS_OPTIONS, type RouterlessOptions } from '../../http/request/request-options.js';
import { endWith, sendAnswer } from '../node-http/node-answer.js';
import { payloadOf, protectDisposition, setHeaders } from '../node-http/node-outgoing.js';
import { NodeSource } from '../node-http/node-source.js';

/** Reads the declared parts of a `node:http` request, by `permit`'s policies. Path values come as `pathParams`. */
export const permitRequest: PermitRequest<IncomingMessage, RouterlessOptions> = adapt(
  (req: IncomingMessage) => new NodeSource(req, undefined),
  ROUTERLESS_OPTIONS,
);

/** Answers a `ParameterError`. Any other error is thrown again, as is one that comes after the headers were sent. */
export function sendError(
  error: unknown,
  req: IncomingMessage,
  res: ServerResponse,
  options: ErrorOptions = {},
): void {
  requireErrorOptions(options);
  if (!(error instanceof ParameterError) || res.headersSent) throw error;
  sendAnswer(error, req, res, options);
}

/** `node:http` ignores a listener's promise, so without this the client would wait for ever. */
function answerIfNobodyHas(error: unknown, res: ServerResponse): void {
  if (res.writableEnded) return;
  console.error(error);
  if (res.headersSent) res.destroy();
  else endWith(res, 500, {});
}

function send(outgoing: Outgoing, res: ServerResponse): void {
  const content = contentOnNode(outgoing);
  res.statusCode = outgoing.status;
  setHeaders(outgoing, res, (name, value) => res.setHeader(name, value));
  // Node would leave it out for HEAD.
  if (content !== undefined && !isStream(content))
    res.setHeader('content-length', Buffer.byteLength(content));
  protectDisposition(outgoing, res);
  if (isStream(content)) typed<Readable>(payloadOf(outgoing, res)).pipe(res);
  else res.end(content);
}

type Given = [req: IncomingMessage, res: ServerResponse];
type Listener = (req: IncomingMessage, res: ServerResponse) => Promise<void>;

// This overload is first, since the compiler fixes the result of `before` by the first that it tries.
/** Serves an endpoint or a tree of them behind `before`, which gives the handlers their `context`. */
export function handler<Api extends object, Result extends Verdict<Api>>(
  endpoints: Api,
  handlers: HandlersAfter<Result, Api, Given, unknown>,
  options: ErrorOptions & Before<Given, Result, Api>,
): Listener;
/**
 * A request listener for one endpoint. It answers a `ParameterError`, and 404 or 405 for another URL or
 * method. Other errors reject its promise, and get a 500 unless the caller answers at once.
 */
export function handler<Params, Shapes = unknown>(
  endpoint: Endpoint<Params, Shapes>,
  handle: Handler<Shapes, [params: Params, ...Given], unknown>,
  options?: ErrorOptions,
): Listener;
/** One for a tree of endpoints, each with the handler of its name. */
export function handler<Api extends object>(
  endpoints: Api,
  handlers: Handlers<Api, never, Given>,
  options?: ErrorOptions & { readonly before?: undefined },
): Listener;
export function handler(endpoints: unknown, handlers: unknown, options?: unknown): Listener {
  const { services, errorOptions } = routedServices(endpoints, handlers, options);
  const route = routerOf(services);
  const serve = async (req: IncomingMessage, res: ServerResponse): Promise<void> => {
    const source = new NodeSource(req, res);
    const match = route(source);
    if ('status' in match) {
      endWith(res, match.status, match.headers);
      return;
    }
    const { item, pathParams } = match;
    await item.serve({
      request: source,
      given: [req, res],
      pathParams,
      send: (outgoing) => send(outgoing, res),
    });
  };
  return (req, res) => {
    const served = serve(req, res).catch((error: unknown) => sendError(error, req, res, errorOptions));
    served.catch((error: unknown) => setImmediate(answerIfNobodyHas, error, res));
    return served;
  };
}

export { saveReport, type SaveReportOptions } from './save-report.js';
