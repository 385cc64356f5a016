import type { Issue } from '../core/issues/issue.js';

/** What a client rejects with if an answer has an undeclared status, or a body that does not fit. */
export class ResponseError extends Error {
  override name = 'ResponseError';
  /** That of the answer. */
  readonly status: number;
  /** Its body can still be read, unless that was too large. */
  readonly response: Response;
  /** What is wrong with the body, under your names. It is empty for an undeclared status. */
  readonly issues: readonly Issue[];
  /** Tells Express and Koa that the message is not for the application's own client. */
  readonly expose = false;

  constructor(message: string, response: Response, issues: readonly Issue[] = []) {
    super(message);
    this.status = response.status;
    this.response = response;
    this.issues = issues;
    // A logger that lists an error's properties would print its cookies and its URL.
    Object.defineProperty(this, 'response', { enumerable: false });
  }
}
