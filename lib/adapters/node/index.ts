import type { IncomingMessage, ServerResponse } from 'node:http';
import { ParameterError } from '../../core/issues/errors.js';
import { answererOf } from '../../http/answer/answerer.js';
import { requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { contentOnNode, type Outgoing } from '../../http/answer/outgoing.js';
import { matchEndpoint, readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import type { Handler } from '../../http/endpoints/returned.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { ROUTERLESS_OPTIONS, type RouterlessOptions } from '../../http/request/request-options.js';
import { endWith, sendAnswer } from '../node-http/node-answer.js';
import { protectDisposition, setHeaders } from '../node-http/node-outgoing.js';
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
  if (content !== undefined) res.setHeader('content-length', Buffer.byteLength(content));
  protectDisposition(outgoing, res);
  res.end(content);
}

/**
 * A request listener for one endpoint. It answers a `ParameterError`, and 404 or 405 for another URL or
 * method. Other errors reject its promise, and get a 500 unless the caller answers at once.
 */
export function handler<Params, Shapes = unknown>(
  endpoint: Endpoint<Params, Shapes>,
  handle: Handler<Shapes, [params: Params, req: IncomingMessage, res: ServerResponse], unknown>,
  options: ErrorOptions = {},
): (req: IncomingMessage, res: ServerResponse) => Promise<void> {
  const read = readerOf(endpoint, handle);
  const answer = answererOf(endpoint);
  requireErrorOptions(options);
  const serve = async (req: IncomingMessage, res: ServerResponse): Promise<void> => {
    const source = new NodeSource(req, res);
    const match = matchEndpoint(endpoint, source);
    if ('status' in match) {
      endWith(res, match.status, match.headers);
      return;
    }
    const returned: unknown = await handle(await read(source, match.pathParams), req, res);
    if (answer) send(await answer(returned, source), res);
  };
  return (req, res) => {
    const served = serve(req, res).catch((error: unknown) => sendError(error, req, res, options));
    served.catch((error: unknown) => setImmediate(answerIfNobodyHas, error, res));
    return served;
  };
}

export { saveReport, type SaveReportOptions } from './save-report.js';
