import type { FastifyReply, FastifyRequest } from 'fastify';
import type { ParameterError } from '../../core/issues/errors.js';
import { answerTo, type ErrorOptions } from '../../http/answer/error-answer.js';
import { headerText } from '../node-http/node-source.js';

export function sendReply(
  error: ParameterError,
  request: FastifyRequest,
  reply: FastifyReply,
  options: ErrorOptions,
): void {
  const { status, headers, body } = answerTo(
    error,
    request.headers.accept,
    headerText(reply.getHeader('vary')),
    options,
  );
  void reply.code(status).headers(headers).send(body);
}
