import Negotiator from 'negotiator';
import { PAGE_POLICY } from '../../core/html.js';
import type { ParameterError } from '../../core/issues/errors.js';
import { requireOptions } from '../../core/mistakes.js';
import { requireOption } from '../../policy/settings.js';
import { errorPage } from './error-page.js';

/** The options of an error handler. */
export interface ErrorOptions {
  /**
   * The JSON that a client gets, unless it asks for HTML or `application/problem+json`: a message
   * with the paths, RFC 9457, or what the function returns. By default, the error's `toJSON()`.
   */
  readonly format?: 'summary' | 'problem' | ((error: ParameterError) => unknown) | undefined;
}

/** An error response, for an adapter to send. */
export interface Answer {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

const JSON_TYPE = 'application/json';
const PROBLEM_TYPE = 'application/problem+json';
const HTML_TYPE = 'text/html';
const TITLES: Partial<Record<number, string>> = { 413: 'Content Too Large', 415: 'Unsupported Media Type' };

export function requireErrorOptions(options: ErrorOptions): void {
  requireOptions('an error handler', options, ['format']);
  const format: unknown = options.format;
  requireOption(
    'format',
    format === 'summary' || format === 'problem' || typeof format === 'function',
    "'summary', 'problem' or a function",
    format,
  );
}

function contentOf(
  error: ParameterError,
  accept: string | undefined,
  { format }: ErrorOptions,
): [type: string, body: string] {
  const { status, message } = error;
  const title = TITLES[status] ?? 'Bad Request';
  const wanted = new Negotiator({ headers: { accept } }).mediaType([JSON_TYPE, PROBLEM_TYPE, HTML_TYPE]);
  if (wanted === HTML_TYPE) return [HTML_TYPE, errorPage(error, title)];
  if (wanted === PROBLEM_TYPE || format === 'problem') {
    return [
      PROBLEM_TYPE,
      JSON.stringify({ type: 'about:blank', title, status, detail: message, errors: error.toJSON().errors }),
    ];
  }
  if (format === 'summary') return [JSON_TYPE, JSON.stringify({ error: message, items: error.parameters })];
  return [JSON_TYPE, JSON.stringify(format === undefined ? error : (format(error) ?? null))];
}

/** Adds to what other middleware, such as for CORS, has said. */
function varyOnAccept(existing: string | undefined): string {
  if (!existing) return 'Accept';
  return existing.split(',').some((name) => /^(?:accept|\*)$/i.test(name.trim()))
    ? existing
    : `${existing}, Accept`;
}

/** The response to an error, given the request's `Accept` and the `Vary` that the response has so far. */
export function answerTo(
  error: ParameterError,
  accept: string | undefined,
  vary: string | undefined,
  options: ErrorOptions,
): Answer {
  const [type, body] = contentOf(error, accept, options);
  const headers = {
    'content-type': `${type}; charset=utf-8`,
    vary: varyOnAccept(vary),
    'x-content-type-options': 'nosniff',
    ...(type === HTML_TYPE && { 'content-security-policy': PAGE_POLICY }),
  };
  return { status: error.status, headers, body };
}
