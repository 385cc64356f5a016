import { ParameterError } from '../core/issues/errors.js';
import { pastLimit, type IssueTemplate } from '../core/issues/issue-template.js';
import { pathText, type Issue } from '../core/issues/issue.js';
import { leaf } from '../core/issues/parse-failure.js';
import { issuesOf } from '../core/issues/pending-issue.js';
import { printable } from '../core/text/text.js';
import { withNames } from '../encode/encode.js';
import { answerKindOf, receivedHeaders } from '../http/body/answer-kind.js';
import type { Endpoint, Route } from '../http/endpoints/endpoint.js';
import { REQUEST_OPTIONS, requestSettings, type RequestOptions } from '../http/request/request-options.js';
import { contentOf, kindByType, parsedBody } from './answer-body.js';
import { bytesOf, discard } from './answer-bytes.js';
import { refusalIn } from './refusal.js';
import { ResponseError } from './response-error.js';

const MIB = 1024 * 1024;
// Parsed, the worst JSON takes over 20 times its size.
const MAX_PARSED_BYTES = 10 * MIB;
const MAX_FILE_BYTES = 100 * MIB;
// Far more than 100 issues take.
const MAX_REFUSAL_BYTES = MIB;
const MAX_IN_MESSAGE = 300;

type Terms = Pick<RequestOptions, 'onInvalid' | 'maxBodyBytes'>;

/** An endpoint that says nothing of its answers may have any that is a success. */
function isDeclared({ status, ok }: Response, { returns, responses }: Route): boolean {
  if (returns === undefined && responses.size === 0) return ok;
  // A browser gives 0 for an answer that the page may not see.
  return (
    returns?.has(status) === true || responses.has(String(status)) || (status > 0 && responses.has('default'))
  );
}

async function refusalOf(
  response: Response,
  type: string | undefined,
  route: Route,
): Promise<Error | undefined> {
  const { status } = response;
  if (status < 400 || status >= 500 || kindByType(type) !== 'json') return undefined;
  const bytes = await bytesOf(response, MAX_REFUSAL_BYTES);
  const content = bytes && contentOf('json', bytes, type);
  return content && 'value' in content ? refusalIn(content.value, status, route.parts) : undefined;
}

/** What a call resolves to. */
export async function answerOf(
  response: Response,
  endpoint: Endpoint,
  route: Route,
  terms: Terms,
): Promise<unknown> {
  const { status, headers } = response;
  receivedHeaders.add(headers);
  const label = endpoint.options?.label ?? `${endpoint.method} ${endpoint.url}`;
  const type = headers.get('content-type') ?? undefined;
  const refusal = await refusalOf(response, type, route);
  if (refusal !== undefined) throw refusal;
  if (!isDeclared(response, route))
    throw new ResponseError(
      `${label} answered with the status ${status}, which it does not declare`,
      response,
    );

  const node = route.returns?.get(status);
  if (endpoint.method === 'HEAD' || (node === undefined && route.returns?.has(status))) {
    discard(response);
    return { status, body: undefined, headers };
  }
  const misfit = (issues: readonly Issue[]): ResponseError => {
    const [first = ''] = issues.map(({ path, message }) => `${pathText(path) || 'it'} ${message}`);
    const text = `${label} answered ${status} with a body that does not fit: ${printable(first, MAX_IN_MESSAGE)}`;
    return new ResponseError(text, response, issues);
  };
  const unreadable = (fault: IssueTemplate): ResponseError => misfit(issuesOf(leaf(fault, undefined)));

  const kind = node === undefined ? kindByType(type) : answerKindOf(node, type);
  const limit = terms.maxBodyBytes ?? (kind === 'file' ? MAX_FILE_BYTES : MAX_PARSED_BYTES);
  const bytes = await bytesOf(response, limit);
  if (bytes === undefined) {
    discard(response);
    throw unreadable(
      pastLimit(limit, `must be at most ${limit} bytes, or the client needs a higher maxBodyBytes`),
    );
  }
  if (node === undefined) {
    const content = bytes.length === 0 ? { value: undefined } : contentOf(kind, bytes, type);
    if ('fault' in content) throw unreadable(content.fault);
    return { status, body: content.value, headers };
  }
  // The endpoint's `onInvalid` is the server's. How values are logged holds on both sides.
  const options = { ...endpoint.options, onInvalid: terms.onInvalid, label: `${label} response` };
  try {
    return {
      status,
      body: parsedBody(node, bytes, type, requestSettings(options, REQUEST_OPTIONS)),
      headers,
    };
  } catch (error) {
    throw error instanceof ParameterError
      ? misfit(error.issues.map((issue) => withNames(node, issue)))
      : error;
  }
}
