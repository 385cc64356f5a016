import createError from '@fastify/error';
import type { FastifyRequest } from 'fastify';

// Fastify is an optional peer, so its classes cannot be imported. Errors of one code are `instanceof` each other's class.

/** What Fastify by itself would have answered with. */
export type FastifyError = Error & { statusCode?: number };

export const BodyTooLarge = createError(
  'FST_ERR_CTP_BODY_TOO_LARGE',
  'Request body is too large',
  413,
  RangeError,
);

export const InvalidLength = createError(
  'FST_ERR_CTP_INVALID_CONTENT_LENGTH',
  'Request body size did not match Content-Length',
  400,
  RangeError,
);

const InvalidMediaType = createError('FST_ERR_CTP_INVALID_MEDIA_TYPE', '%s', 415);

/** Before 5.8, Fastify names the type. */
export function invalidMediaType({ server, headers }: FastifyRequest): FastifyError {
  const named = /^5\.[0-7]\./.test(server.version) ? `: ${String(headers['content-type'])}` : '';
  return new InvalidMediaType(`Unsupported Media Type${named}`);
}
