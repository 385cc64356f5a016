import { printable } from '../text/text.js';
import { pathText, type Issue, type IssueKind, type Issues } from './issue.js';

const MAX_PATH_IN_MESSAGE = 300;

function summary(subject: string, [first, ...rest]: Issues): string {
  const path = printable(pathText(first.path), MAX_PATH_IN_MESSAGE) || first.in;
  const more = rest.length > 0 ? ` (and ${rest.length} more)` : '';
  return `Invalid ${subject}: ${path ? `${path} ` : ''}${first.message}${more}`;
}

/** What `assert` throws. It has no HTTP status: bad data in domain code is not the client's fault. */
export class ParseError extends Error {
  override name = 'ParseError';
  readonly issues: Issues;

  constructor(issues: Issues, message: string = summary('value', issues)) {
    super(message);
    this.issues = issues;
  }
}

/** The default body of an error response. */
export interface ErrorBody {
  status: 'fail';
  errors: { path: string; message: string; code: string; in?: NonNullable<Issue['in']> }[];
}

/** What `permit` throws. Frameworks answer it with its `status`, and it holds no input value. */
export class ParameterError extends ParseError {
  override name = 'ParameterError';
  /** The paths of the issues as text, without repeats. */
  readonly parameters: readonly string[];
  /** 400; for a request body that is too large or of another type, 413 or 415. */
  readonly status: number;
  readonly statusCode: number;
  /** Tells Express and Koa that the message may be sent to the client. */
  readonly expose = true;

  constructor(issues: Issues, status = 400) {
    super(issues, summary('parameter', issues));
    this.parameters = [...new Set(issues.map((issue) => pathText(issue.path)))];
    this.status = status;
    this.statusCode = status;
  }

  /** The default body of an error response. */
  toJSON(): ErrorBody {
    const errors = this.issues.map(({ path, message, code, in: part }) => ({
      path: pathText(path),
      message,
      code,
      ...(part && { in: part }),
    }));
    return { status: 'fail', errors };
  }

  /** The default error response. Hono's own error handler calls this. */
  getResponse(): Response {
    const headers = { vary: 'Accept', 'x-content-type-options': 'nosniff' };
    return Response.json(this.toJSON(), { status: this.status, headers });
  }
}

/** The first issue is a value of the wrong type, or a body that cannot be read. */
export class InvalidParameterError extends ParameterError {
  override name = 'InvalidParameterError';
}

/** The first issue is a value of the right type that is outside what is allowed. */
export class IncorrectParameterError extends ParameterError {
  override name = 'IncorrectParameterError';
}

/** The first issue is a required parameter that is absent. */
export class MissingParameterError extends ParameterError {
  override name = 'MissingParameterError';
}

/** The first issue is a key that the shape does not declare. */
export class UnrecognizedParameterError extends ParameterError {
  override name = 'UnrecognizedParameterError';
}

/** The first issue is input that is too large or too deep to read. */
export class ParameterLimitError extends ParameterError {
  override name = 'ParameterLimitError';
}

const ERROR_BY_KIND: Record<IssueKind, typeof ParameterError> = {
  invalid: InvalidParameterError,
  malformed: InvalidParameterError,
  incorrect: IncorrectParameterError,
  missing: MissingParameterError,
  unrecognized: UnrecognizedParameterError,
  limit: ParameterLimitError,
};

/** A copy to answer with, of the same class. The error itself stays as it is, for logs. */
export function restated(error: ParameterError, issues: Issues, status: number): ParameterError {
  const isReworded = issues.some(({ message }, index) => message !== error.issues[index]?.message);
  const copy: unknown = Object.create(
    Object.getPrototypeOf(error) as object,
    Object.getOwnPropertyDescriptors(error),
  );
  return Object.assign(
    copy as ParameterError,
    { issues, status, statusCode: status },
    isReworded && { message: summary('parameter', issues) },
  );
}

export function parameterError(issues: Issues, status?: number): ParameterError {
  return new ERROR_BY_KIND[issues[0].kind](issues, status);
}
