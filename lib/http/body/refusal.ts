import { parameterError, type ParameterError } from '../../core/errors.js';
import { leaf } from '../../core/failure.js';
import { findingsOf, type Finding } from '../../core/findings.js';
import { asIssues } from '../../core/issue.js';
import { general, type Problem } from '../../core/problem.js';

/** A body that cannot be read. It is thrown only inside the body reader, which gives it as a result. */
export class BodyRefusal extends Error {
  constructor(
    readonly status: 400 | 413 | 415,
    readonly problem: Problem,
  ) {
    super(problem.code);
  }

  findings(): Finding[] {
    return findingsOf(leaf(this.problem, undefined));
  }

  /** For a refusal that happens outside `permitRequest`. */
  toError(): ParameterError {
    return parameterError(
      asIssues(this.findings().map(({ issue }) => ({ ...issue, in: 'body' }))),
      this.status,
    );
  }
}

export const CUT_SHORT = 'ended before all of it had arrived';

export function malformed(message: string): BodyRefusal {
  return new BodyRefusal(400, general('malformed', message));
}

export function unsupported(message: string): BodyRefusal {
  return new BodyRefusal(415, general('malformed', message));
}

export function tooLarge(limit: number | undefined): BodyRefusal {
  return new BodyRefusal(
    413,
    general('limit', limit === undefined ? 'is too large' : `must be at most ${limit} bytes`),
  );
}
