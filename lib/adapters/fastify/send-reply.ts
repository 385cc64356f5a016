import type { FastifyReply, FastifyRequest } from 'fastify';
import type { ParameterError } from '../../core/issues/errors.js';
import type { ErrorOptions } from '../../http/answer/error-answer.js';
import { answerOnNode } from '../node-http/node-answer.js';

export function sendReply(
  error: ParameterError,
  request: FastifyRequest,
  reply: FastifyReply,
  options: ErrorOptions,
): void {
  const { status, headers, body } = answerOnNode(error, request, reply, options);
  void reply.code(status).headers(headers).send(body);
}
