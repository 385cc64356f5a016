import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { ParameterError } from '../../core/issues/errors.js';
import { answerTo, type Answer, type ErrorOptions } from '../../http/answer/error-answer.js';
import { headerText } from './node-source.js';

/** The answer to an error, for Node's request and response or a framework's wrappers of them. */
export function answerOnNode(
  error: ParameterError,
  { headers }: Pick<IncomingMessage, 'headers'>,
  response: Pick<ServerResponse, 'getHeader'>,
  options: ErrorOptions,
): Answer {
  return answerTo(error, (name) => headers[name], headerText(response.getHeader('vary')), options);
}

export function sendAnswer(
  error: ParameterError,
  req: IncomingMessage,
  res: ServerResponse,
  options: ErrorOptions,
): void {
  const { status, headers, body } = answerOnNode(error, req, res, options);
  endWith(res, status, { ...headers, 'content-length': Buffer.byteLength(body) }, body);
}

export function endWith(res: ServerResponse, status: number, headers: OutgoingHttpHeaders, body = ''): void {
  // Not chained: under serverless-http, `writeHead` returns nothing.
  res.writeHead(status, headers);
  res.end(body);
}
