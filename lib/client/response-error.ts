import type { Issue } from '../core/issues/issue.js';

/** What a client rejects with if an answer has an undeclared status or a body that does not fit, and for `throwOnError`. */
export class ResponseError extends Error {
  override name = 'ResponseError';
  /** That of the answer. */
  readonly status: number;
  /** Its body can still be read, unless that was too large. */
  readonly response: Response;
  /** What is wrong with the body, under your names. It is empty for an undeclared status. */
  readonly issues: readonly Issue[];
  /** Under `throwOnError`, the parsed body and headers of a declared status. */
  declare readonly body: unknown;
  declare readonly headerValues: unknown;
  /** Tells Express and Koa that the message is not for the application's own client. */
  readonly expose = false;

  constructor(
    message: string,
    response: Response,
    issues: readonly Issue[] = [],
    parsed: { readonly body?: unknown; readonly headerValues?: unknown } = {},
  ) {
    super(message);
    this.status = response.status;
    this.response = response;
    this.issues = issues;
    // A logger that lists an error's properties would print its cookies, its URL and its data.
    Object.defineProperties(this, {
      response: { enumerable: false },
      body: { value: parsed.body },
      headerValues: { value: parsed.headerValues },
    });
  }
}
