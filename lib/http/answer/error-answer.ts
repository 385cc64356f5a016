import Negotiator from 'negotiator';
import { restated, type ParameterError } from '../../core/issues/errors.js';
import { amended, asIssues, type Issue, type TranslatableIssue } from '../../core/issues/issue.js';
import { translatedMessage } from '../../core/issues/translation.js';
import { PAGE_POLICY } from '../../core/text/html.js';
import { requireOptions } from '../../core/text/mistakes.js';
import { requireOption } from '../../policy/settings.js';
import { answerNow } from '../harmless.js';
import { errorPage } from './error-page.js';
import { languagesIn } from './languages.js';

/** The options of an error handler. */
export interface ErrorOptions {
  /**
   * The JSON that a client gets, unless it asks for HTML or `application/problem+json`: a message
   * with the paths, RFC 9457, or what the function returns. By default, the error's `toJSON()`.
   */
  readonly format?: 'summary' | 'problem' | ((error: ParameterError) => unknown) | undefined;
  /** The status in place of 400, such as 422. A body that cannot be read keeps its own. */
  readonly status?: number | undefined;
  /** Gives an issue's message in one of the client's languages, the preferred first, or `undefined` to keep the English. */
  readonly translate?: ((issue: TranslatableIssue, languages: string[]) => string | undefined) | undefined;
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
const TITLES: Partial<Record<number, string>> = {
  413: 'Content Too Large',
  415: 'Unsupported Media Type',
  422: 'Unprocessable Content',
};

export function requireErrorStatus(option: string, status: number | undefined): void {
  requireOption(
    option,
    Number.isInteger(status) && Number(status) >= 400 && Number(status) < 500,
    'a status from 400 to 499',
    status,
  );
}

export const ERROR_OPTIONS = ['format', 'status', 'translate'];

export function requireErrorOptions(options: ErrorOptions): void {
  requireOptions('an error handler', options, ERROR_OPTIONS);
  requireErrorStatus('status', options.status);
  requireOption('translate', typeof options.translate === 'function', 'a function', options.translate);
  const format: unknown = options.format;
  requireOption(
    'format',
    format === 'summary' || format === 'problem' || typeof format === 'function',
    "'summary', 'problem' or a function",
    format,
  );
}

const isUnreadableBody = ({ kind, path, in: part }: Issue): boolean =>
  kind === 'malformed' || (kind === 'limit' && part === 'body' && path.length === 0);

/** The error as the client is to get it. */
function asAnswered(
  error: ParameterError,
  acceptLanguage: string | undefined,
  options: ErrorOptions,
): ParameterError {
  const { translate, status = 400 } = options;
  if (translate === undefined && status === 400) return error;
  const languages = translate === undefined ? [] : languagesIn(acceptLanguage);
  const issues = error.issues.map((issue) =>
    amended(issue, { message: translatedMessage(issue, (one) => translate?.(one, languages.slice())) }),
  );
  const keepsStatus = error.status !== 400 || issues.some(isUnreadableBody);
  return restated(error, asIssues(issues), keepsStatus ? error.status : status);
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
  const formatted = format && answerNow('format of the error handler', format(error) ?? null);
  return [JSON_TYPE, JSON.stringify(formatted === undefined ? error : formatted)];
}

/** Adds to what other middleware, such as for CORS, has said. */
function varyingOn(names: readonly string[], existing: string | undefined): string {
  const listed = existing?.split(',').map((name) => name.trim().toLowerCase()) ?? [];
  const added = listed.includes('*') ? [] : names.filter((name) => !listed.includes(name.toLowerCase()));
  return [...(existing ? [existing] : []), ...added].join(', ');
}

/** The response to an error, given the request's headers and the `Vary` that the response has so far. */
export function answerTo(
  thrown: ParameterError,
  header: (name: 'accept' | 'accept-language') => string | null | undefined,
  vary: string | undefined,
  options: ErrorOptions,
): Answer {
  const error = asAnswered(thrown, header('accept-language') ?? undefined, options);
  const [type, body] = contentOf(error, header('accept') ?? undefined, options);
  const headers = {
    'content-type': `${type}; charset=utf-8`,
    vary: varyingOn(options.translate === undefined ? ['Accept'] : ['Accept', 'Accept-Language'], vary),
    'x-content-type-options': 'nosniff',
    ...(type === HTML_TYPE && { 'content-security-policy': PAGE_POLICY }),
  };
  return { status: error.status, headers, body };
}
