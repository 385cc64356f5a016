import { parameterError, type ParameterError } from '../../core/issues/errors.js';
import { type IssueFacts, type IssueKind, withFacts } from '../../core/issues/issue.js';

// A body that cannot be read is an error from the start, since no policy lets it pass.

function bodyError(status: number, kind: IssueKind, message: string, facts?: IssueFacts): ParameterError {
  return parameterError([withFacts({ kind, code: kind, path: [], message, in: 'body' }, facts)], status);
}

export const CUT_SHORT = 'ended before all of it had arrived';

export function malformed(message: string): ParameterError {
  return bodyError(400, 'malformed', message);
}

export function unsupported(message: string): ParameterError {
  return bodyError(415, 'malformed', message);
}

export function tooLarge(limit: number | undefined): ParameterError {
  if (limit === undefined) return bodyError(413, 'limit', 'is too large');
  return bodyError(413, 'limit', `must be at most ${limit} bytes`, { max: limit, missed: 'max' });
}

export function otherType(): ParameterError {
  return unsupported(
    'must have the Content-Type application/json, application/x-www-form-urlencoded or multipart/form-data',
  );
}

/** The programmer's mistake of consuming a body and keeping nothing of it. */
export function bodyIsGone(): TypeError {
  return new TypeError(
    'The request body has already been read by other code, which left no parsed body on the request',
  );
}
