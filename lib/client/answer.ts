import { ParameterError } from '../core/issues/errors.js';
import type { IssueTemplate } from '../core/issues/issue-template.js';
import { type Issue, pathText } from '../core/issues/issue.js';
import { leaf } from '../core/issues/parse-failure.js';
import { issuesOf } from '../core/issues/pending-issue.js';
import type { Node } from '../core/parser/node.js';
import { printable } from '../core/text/text.js';
import { withNames } from '../encode/encode.js';
import { answerKindOf, JSON_ANSWER, receivedHeaders } from '../http/body/answer-kind.js';
import type { Endpoint, Route } from '../http/endpoints/endpoint.js';
import { answerFor, type DeclaredAnswer } from '../http/endpoints/statuses.js';
import { REQUEST_OPTIONS, requestSettings } from '../http/request/request-options.js';
import { noteCall } from '../policy/observers.js';
import type { Settings } from '../policy/settings.js';
import { contentOf, kindByType, parsedBody, parsedHeaders } from './answer-body.js';
import { bytesOf, discard, tooLargeAnswer } from './answer-bytes.js';
import { streamedItems } from './answer-items.js';
import type { ClientOptions } from './client.js';
import { refusalIn } from './refusal.js';
import { ResponseError } from './response-error.js';

const MIB = 1024 * 1024;
// Parsed, the worst JSON takes over 20 times its size.
const MAX_PARSED_BYTES = 10 * MIB;
const MAX_FILE_BYTES = 100 * MIB;
// Far more than 100 issues take.
const MAX_REFUSAL_BYTES = MIB;
const MAX_IN_MESSAGE = 300;

type Terms = Pick<ClientOptions, 'onInvalid' | 'maxBodyBytes' | 'throwOnError'>;

/** What `returns` says of a status. One that `responses` names comes from middleware, and is of no range. */
function returnedFor(status: number, { returns, responses }: Route): DeclaredAnswer | undefined {
  return responses.has(String(status)) ? returns?.get(String(status)) : answerFor(returns, status);
}

/** An endpoint that says nothing of its answers may have any that is a success. */
function isDescribed({ status, ok }: Response, { returns, responses }: Route): boolean {
  if (returns === undefined && responses.size === 0) return ok;
  // A browser gives 0 for an answer that the page may not see.
  return answerFor(responses, status) !== undefined || (status > 0 && responses.has('default'));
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

/** Reads one answer of a declared status. */
class Reading {
  private readonly type: string | undefined;

  constructor(
    private readonly response: Response,
    private readonly label: string,
    private readonly settings: Settings,
    private readonly maxBytes: number | undefined,
  ) {
    this.type = response.headers.get('content-type') ?? undefined;
  }

  private misfit(issues: readonly Issue[], what = 'a body that does'): ResponseError {
    const [first = ''] = issues.map(({ path, message }) => `${pathText(path) || 'it'} ${message}`);
    const text = `${this.label} answered ${this.response.status} with ${what} not fit: ${printable(first, MAX_IN_MESSAGE)}`;
    return new ResponseError(text, this.response, issues);
  }

  private readonly unreadable = (fault: IssueTemplate): ResponseError =>
    this.misfit(issuesOf(leaf(fault, undefined)));

  private parsed(node: Node, parse: () => unknown, what?: string): unknown {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof ParameterError)) throw error;
      throw this.misfit(
        error.issues.map((issue) => withNames(node, issue)),
        what,
      );
    }
  }

  headerValues(node: Node): unknown {
    return this.parsed(
      node,
      () => parsedHeaders(node, this.response.headers, this.settings),
      'headers that do',
    );
  }

  items(node: Node): AsyncIterable<unknown> {
    const parse = (json: Uint8Array[]): unknown =>
      this.parsed(node, () => parsedBody(node, json, JSON_ANSWER, this.settings));
    return streamedItems(this.response, this.maxBytes ?? MAX_PARSED_BYTES, parse, this.unreadable);
  }

  /** Without a parser, it is what its type says. */
  async body(node: Node | undefined): Promise<unknown> {
    const { response, type } = this;
    const kind = node === undefined ? kindByType(type) : answerKindOf(node, type);
    const limit = this.maxBytes ?? (kind === 'file' ? MAX_FILE_BYTES : MAX_PARSED_BYTES);
    const bytes = await bytesOf(response, limit);
    if (bytes === undefined) {
      discard(response);
      throw this.unreadable(tooLargeAnswer(limit));
    }
    if (node !== undefined) return this.parsed(node, () => parsedBody(node, bytes, type, this.settings));
    const content = bytes.length === 0 ? { value: undefined } : contentOf(kind, bytes, type);
    if ('fault' in content) throw this.unreadable(content.fault);
    return content.value;
  }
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
  const refusal = await refusalOf(response, headers.get('content-type') ?? undefined, route);
  if (refusal !== undefined) throw refusal;
  const declared = returnedFor(status, route);
  if (declared === undefined && !isDescribed(response, route))
    throw new ResponseError(
      `${label} answered with the status ${status}, which it does not declare`,
      response,
    );

  // The endpoint's `onInvalid` is the server's. How values are logged holds on both sides.
  const options = { ...endpoint.options, onInvalid: terms.onInvalid, label: `${label} response` };
  const reading = new Reading(response, label, requestSettings(options, REQUEST_OPTIONS), terms.maxBodyBytes);
  const node = endpoint.method === 'HEAD' ? undefined : declared?.node;
  if (node ?? declared?.headers) noteCall(options.label);
  const headerValues = declared?.headers && { headerValues: reading.headerValues(declared.headers) };
  let body: unknown;
  if (node === undefined && (declared !== undefined || endpoint.method === 'HEAD')) discard(response);
  else body = node && declared?.isStream ? reading.items(node) : await reading.body(node);

  const answer = { status, body, headers, ...headerValues };
  if (terms.throwOnError && status >= 400)
    throw new ResponseError(`${label} answered with the status ${status}`, response, [], answer);
  return answer;
}
