import type { ParameterError } from '../../../core/issues/errors.js';
import { isObject } from '../../../core/values/values.js';
import type { FastifyError } from '../fastify-errors.js';

// Nobody knows whether the route would have called `permitRequest`. So the error is Fastify's, and
// only our own error handler answers with what that call would have thrown.
const ours = new WeakMap<object, ParameterError>();

export function earlyRefusal(error: FastifyError, cause: ParameterError): FastifyError {
  ours.set(error, cause);
  return error;
}

/** Our error for a body that was refused before an unmarked route ran. Any other error is given back. */
export function asOurs(error: unknown): unknown {
  return (isObject(error) ? ours.get(error) : undefined) ?? error;
}
