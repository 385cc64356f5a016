import { FAILED, twinOf, type Context } from '../../core/context.js';
import { ParameterError } from '../../core/issues/errors.js';
import type { PendingIssue } from '../../core/issues/pending-issue.js';
import { digitsFor } from '../../core/json/digits-for.js';
import type { Node } from '../../core/node.js';
import { readsContainer } from '../../core/readers.js';
import type { Fields } from '../../core/values.js';
import { mapNode } from '../../engine/containers/map.js';
import { FormPairs } from '../../form/pairs.js';
import { begin, pendingAfter, resultOrSalvage, run, withKeys, type Declared } from '../../permit/call.js';
import { applyPolicy } from '../../policy/decide.js';
import { isObserved, noteCall } from '../../policy/observers.js';
import type { Settings } from '../../policy/settings.js';
import { warningText } from '../answer/warning-header.js';
import { otherType, pendingOfBodyError } from '../body/body-errors.js';
import type { Body } from '../body/read-body.js';
import { CHARSET_FIELD } from '../body/text-formats.js';
import { withEdits } from './edits.js';
import { beginCookies, beginHeaders } from './headers.js';
import { History } from './history.js';
import type { Part, PartNodes } from './parts.js';
import { beginQuery } from './query.js';
import type { RouterlessOptions } from './request-options.js';
import type { RequestSource } from './source.js';

const NO_FIELDS = mapNode([], false);
// The field has told us the charset, so it need not be declared.
const CHARSET = withKeys(undefined, [CHARSET_FIELD]);

function beginPath(pathParams: object | undefined, node: Node, settings: Settings): Context {
  const params = { ...pathParams };
  // The router has named these keys, so an undeclared one is not the client's doing.
  return begin(params, node, settings, true, withKeys(undefined, Object.keys(params)));
}

function beginBody(body: Body, node: Node, settings: Settings, earlier: Declared | undefined): Context {
  const { params, edits, original } = body;
  if (params instanceof FormPairs) {
    const pairs = edits === undefined ? params : withEdits(params.pairs, edits, node);
    return begin(
      pairs,
      node,
      settings,
      settings.form ?? true,
      earlier === undefined ? CHARSET : withKeys(earlier, [CHARSET_FIELD]),
    );
  }
  const context = begin(params, node, settings, settings.form ?? body.form, earlier);
  if (!body.form && typeof original === 'string') context.digits = twinOf(params, digitsFor(node, original));
  return context;
}

/** One call of `permitRequest`. */
export class RequestCall {
  private readonly history: History;
  private readonly values: Fields = {};
  private pending: PendingIssue[] | undefined = undefined;

  constructor(
    private readonly request: RequestSource,
    private readonly nodes: PartNodes,
    private readonly options: RouterlessOptions | undefined,
    private readonly settings: Settings,
    /** The route's pattern, for a framework that does not know it. */
    private readonly url?: string,
  ) {
    this.history = History.of(request);
  }

  /** Gives the values at once, or throws, unless it has to wait for the body. */
  run(pathParams: object | undefined = this.options?.pathParams): Fields | Promise<Fields> {
    const { nodes, settings, history } = this;
    // A warning is no reason to consume a body, which the handler may want to stream.
    const node =
      nodes.body ?? (settings.unknown === 'reject' && !history.tookWhole('body') ? NO_FIELDS : undefined);
    if (node === undefined) {
      this.readHead(pathParams);
      return this.decide(undefined);
    }
    let body: Body | Promise<Body>;
    try {
      body = history.body(this.request, this.options?.maxBodyBytes);
    } catch (error) {
      return this.withoutBody(error, pathParams);
    }
    if (!(body instanceof Promise)) return this.withBody(body, node, pathParams);
    return body.then(
      (read) => this.withBody(read, node, pathParams),
      (error: unknown) => this.withoutBody(error, pathParams),
    );
  }

  private withBody(body: Body, node: Node, pathParams: object | undefined): Fields {
    if (body.isOtherType && readsContainer(node)) return this.withoutBody(otherType(), pathParams);
    this.readHead(pathParams);
    const value = this.read(
      'body',
      node,
      beginBody(body, node, this.settings, this.history.declared('body')),
    );
    if (this.nodes.body !== undefined) this.values.body = value;
    return this.decide(undefined);
  }

  private withoutBody(error: unknown, pathParams: object | undefined): Fields {
    if (!(error instanceof ParameterError)) throw error;
    // A body that cannot be read decides the status, so its issue leads the error.
    this.note('body', pendingOfBodyError(error));
    this.readHead(pathParams);
    return this.decide(error.status);
  }

  /** All parts but the body. */
  private readHead(pathParams: object | undefined): void {
    const { request, settings, history, values } = this;
    const { path, query, headers, cookies } = this.nodes;
    if (path !== undefined)
      values.path = this.read('path', path, beginPath(pathParams ?? request.pathParams(), path, settings));
    if (query !== undefined) values.query = this.readQuery(query);
    else if ((settings.unknown === 'reject' || settings.unknown === 'warn') && !history.tookWhole('query'))
      this.readQuery(NO_FIELDS);
    if (headers !== undefined)
      values.headers = this.read('headers', headers, beginHeaders(request, headers, settings));
    if (cookies !== undefined)
      values.cookies = this.read('cookies', cookies, beginCookies(request, cookies, settings));
  }

  private readQuery(node: Node): unknown {
    return this.read(
      'query',
      node,
      beginQuery(this.request, node, this.settings, this.history.declared('query')),
    );
  }

  private read(part: Part, node: Node, context: Context): unknown {
    const result = run(node, context);
    if (result !== FAILED && context.warnings === undefined) return result;
    this.note(part, pendingAfter(result, context));
    return resultOrSalvage(result, node, context);
  }

  private note(part: Part, pending: readonly PendingIssue[]): void {
    for (const one of pending) (this.pending ??= []).push({ ...one, issue: { ...one.issue, in: part } });
  }

  private labelled(): Settings {
    const { settings, request } = this;
    const route = settings.label === undefined ? (request.route() ?? this.url) : undefined;
    return route === undefined ? settings : { ...settings, label: `${request.method} ${route}` };
  }

  private decide(status: number | undefined): Fields {
    const { pending, history, request, values } = this;
    history.add(this.nodes);
    if (pending === undefined && !isObserved()) return values;
    const settings = this.labelled();
    noteCall(settings.label);
    if (pending === undefined) return values;
    const header = this.options?.warningHeader;
    applyPolicy(pending, settings, {
      status,
      onTolerated(issues) {
        if (header !== undefined && issues.length > 0)
          request.setResponseHeader(header, warningText(history.tolerate(issues)));
      },
    });
    return values;
  }
}
