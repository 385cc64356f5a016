import { typed } from '../../core/call/boundary.js';
import { Context, FAILED } from '../../core/call/context.js';
import { ParameterError } from '../../core/issues/errors.js';
import { amended, type Issue } from '../../core/issues/issue.js';
import type { ParseFailure } from '../../core/issues/parse-failure.js';
import type { PendingIssue } from '../../core/issues/pending-issue.js';
import { pendingOfThrown } from '../../core/issues/thrown.js';
import type { Node } from '../../core/parser/node.js';
import { ifAbsentOf } from '../../core/parser/presence.js';
import { declaredKeys, readsOnly } from '../../core/parser/readers.js';
import type { Fields } from '../../core/values/values.js';
import { mapNode } from '../../engine/containers/map.js';
import { begin, type Declared, pendingAfter, resultOrSalvage, run, withKeys } from '../../permit/call.js';
import { tryNextShape } from '../../permit/shadow.js';
import { applyPolicy, type RequestTerms, tellShadow } from '../../policy/decide.js';
import { isObserved, noteVague } from '../../policy/observers.js';
import type { Settings } from '../../policy/settings.js';
import { warningText } from '../answer/warning-header.js';
import type { Body } from '../body/body.js';
import { bodyFor, forMediaType } from '../body/one-value.js';
import { beginBody } from './begin-body.js';
import { beginCookies, beginHeaders } from './headers.js';
import { History } from './history.js';
import type { Part, PartNodes } from './parts.js';
import { beginQuery } from './query.js';
import { callerOf, type RouterlessOptions } from './request-options.js';
import { labelOf, type RequestSource } from './source.js';

export const NO_FIELDS = mapNode([]);

function beginPath(pathParams: object | undefined, node: Node, settings: Settings): Context {
  const params = { ...pathParams };
  // The router has named these keys, so an undeclared one is not the client's doing.
  return begin(params, node, settings, true, withKeys(undefined, Object.keys(params)));
}

/** The settings with the label of a request: the one that was given, or else its method and route. */
export function labelled(settings: Settings, request: RequestSource, url?: string, suffix = ''): Settings {
  if (settings.label !== undefined)
    return suffix ? { ...settings, label: settings.label + suffix } : settings;
  const route = request.route() ?? url;
  if (route === undefined) return settings;
  // A router knows an endpoint such as `/café` under another spelling.
  const isRespelled = url !== undefined && /[%\\]/.test(route);
  const pattern = isRespelled
    ? route
        .split('/')
        .slice(0, 1 - url.split('/').length)
        .join('/') + url
    : route;
  const label = labelOf(request, pattern) + suffix;
  if (request.isRouteVague?.()) noteVague(label);
  return { ...settings, label };
}

export const within = (part: Part, pending: readonly PendingIssue[]): PendingIssue[] =>
  pending.map((one) => ({ ...one, issue: amended(one.issue, { in: part }) }));

export const isUnderDeclaredKey = ({ issue: { kind, path } }: PendingIssue): boolean =>
  kind !== 'unrecognized' || path.length > 1;

type HeadPart = Exclude<Part, 'body'>;

const isAccepted = (pending: readonly PendingIssue[] = []): boolean =>
  pending.every(({ stripped }) => stripped);

/** One call of `permitRequest`, or one run of a guard. */
export class RequestCall {
  protected readonly history: History;
  private readonly values: Fields = {};
  protected pending: PendingIssue[] | undefined = undefined;
  /** What the next rules would refuse. */
  private shadowed: PendingIssue[] | undefined = undefined;
  /** The body that the shape's part `body` has read. */
  body: Body | undefined = undefined;
  /** The same as its parser got it, which may be a file or text. */
  bodyAsRead: Body | undefined = undefined;

  constructor(
    protected readonly request: RequestSource,
    protected readonly nodes: PartNodes,
    protected readonly options: RouterlessOptions | undefined,
    protected settings: Settings,
    /** The route's pattern, for a framework that does not know it. */
    private readonly url?: string,
  ) {
    this.history = History.of(request);
    this.history.hasShape = true;
  }

  /** Gives the values at once, or throws, unless it has to wait for the body. */
  run(pathParams: object | undefined = this.options?.pathParams ?? undefined): Fields | Promise<Fields> {
    const node = this.bodyNode();
    if (node === undefined) {
      this.readHead(pathParams);
      return this.decide(undefined);
    }
    this.request.claimBody?.();
    let body: Body | Promise<Body>;
    try {
      body = this.history.body(this.request, this.options?.maxBodyBytes, node);
    } catch (error) {
      return this.withoutBody(error, pathParams);
    }
    if (!(body instanceof Promise)) return this.withBody(body, node, pathParams);
    return body.then(
      (read) => this.withBody(read, node, pathParams),
      (error: unknown) => this.withoutBody(error, pathParams),
    );
  }

  /** The shapes whose keys count as declared. */
  protected earlierCalls(): readonly PartNodes[] | undefined {
    return this.history.calls;
  }

  private earlierNodes(part: Part): Node[] {
    return this.earlierCalls()?.flatMap((nodes) => nodes[part] ?? []) ?? [];
  }

  private declared(part: Part): Declared | undefined {
    if (this.earlierCalls() === undefined) return undefined;
    const nodes = this.earlierNodes(part);
    return { keys: new Set(nodes.flatMap((node) => [...declaredKeys(node)])), nodes };
  }

  /** Whether an earlier call took the part as a whole, say as an array or a record, which leaves no key undeclared. */
  private wasTakenWhole(part: Part): boolean {
    return this.earlierNodes(part).some((node) => !readsOnly(node, 'map'));
  }

  /** A warning is no reason to read a body, which the handler may want to stream. */
  protected bodyNode(): Node | undefined {
    if (this.nodes.body !== undefined) return forMediaType(this.nodes.body, this.request);
    return this.settings.unknown === 'reject' && !this.wasTakenWhole('body') ? NO_FIELDS : undefined;
  }

  protected bodyFor(node: Node, body: Body): Body {
    return bodyFor(node, body, this.request, this.options?.maxBodyBytes);
  }

  private withBody(body: Body, node: Node, pathParams: object | undefined): Fields {
    let own: Body;
    try {
      own = this.bodyFor(node, body);
    } catch (error) {
      return this.withoutBody(error, pathParams);
    }
    this.readHead(pathParams);
    this.readBody(own, node, body);
    if (this.nodes.body !== undefined) {
      this.body = body;
      this.bodyAsRead = own;
    }
    return this.decide(undefined);
  }

  private withoutBody(error: unknown, pathParams: object | undefined): Fields {
    if (!(error instanceof ParameterError)) throw error;
    // A body that cannot be read decides the status, so its issue leads the error.
    this.note('body', pendingOfThrown(error));
    this.readHead(pathParams);
    return this.decide(error.status);
  }

  private beginBody(body: Body, node: Node, settings: Settings): Context | undefined {
    // `permit` reads `null` as no params, which a contract does not.
    if (body.params === null && this.nodes.body?.definition.byMediaType)
      return new Context(settings, false, null);
    // As for a field, no step after `optional()` runs on what is absent.
    const isLeftOut = body.params === undefined && ifAbsentOf(node)?.kind === 'optional';
    return isLeftOut ? undefined : beginBody(body, node, settings, this.declared('body'));
  }

  /** `body` is what `bodyFor` has made of `sent` for this parser. */
  protected readBody(body: Body, node: Node, sent: Body): void {
    const context = this.beginBody(body, node, this.settings);
    const value = context && this.read('body', node, context);
    if (this.nodes.body !== undefined) this.values.body = value;
    if (node.mayHaveShadow) this.tryNext('body', node, sent);
  }

  private beginHead(part: HeadPart, node: Node, settings: Settings, pathParams: object | undefined): Context {
    const { request, history } = this;
    if (part === 'query') return beginQuery(request, history, node, settings, this.declared(part));
    if (part === 'path') return beginPath(pathParams ?? history.pathOf(request), node, settings);
    return (part === 'headers' ? beginHeaders : beginCookies)(request, node, settings);
  }

  private readPart(part: HeadPart, node: Node, pathParams?: object): unknown {
    const value = this.read(part, node, this.beginHead(part, node, this.settings, pathParams));
    if (node.mayHaveShadow) this.tryNext(part, node, pathParams);
    return value;
  }

  protected readHead(pathParams: object | undefined): void {
    const { settings, values } = this;
    const { path, query, headers, cookies } = this.nodes;
    if (path !== undefined) values.path = this.readPart('path', path, pathParams);
    if (query !== undefined) values.query = this.readPart('query', query);
    else if ((settings.unknown === 'reject' || settings.unknown === 'warn') && !this.wasTakenWhole('query'))
      this.readPart('query', NO_FIELDS);
    if (headers !== undefined) values.headers = this.readPart('headers', headers);
    if (cookies !== undefined) values.cookies = this.readPart('cookies', cookies);
  }

  /** `given` is the body, or the values of the path. */
  private tryNext(part: Part, node: Node, given: object | undefined): void {
    if (!isAccepted(this.pending)) return;
    const beginNext = (next: Node, settings: Settings): Context | undefined =>
      part === 'body'
        ? this.beginBody(this.bodyFor(next, typed(given)), next, settings)
        : this.beginHead(part, next, settings, given);
    let pending = tryNextShape(node, this.settings, beginNext);
    if (pending.length === 0 && this.beginAgain !== undefined)
      pending = tryNextShape(node, this.settings, (next, settings) => {
        const first = beginNext(next, settings);
        return first && this.beginAgain?.(part, next, first, settings);
      }).filter(isUnderDeclaredKey);
    if (pending.length > 0) (this.shadowed ??= []).push(...within(part, pending));
  }

  /** The context of a second reading of a part, if there is one that may differ from the `first`. */
  protected beginAgain?(part: Part, node: Node, first: Context, settings: Settings): Context | undefined;

  protected read(part: Part, node: Node, context: Context): unknown {
    const result = run(node, context);
    if (context.warnings?.length) this.takeWarnings?.(part, node, context.warnings);
    if (result !== FAILED && !context.warnings?.length) return result;
    this.note(part, pendingAfter(result, node, context));
    return resultOrSalvage(result, node, context);
  }

  /** What it takes out of `warnings` is no matter for the policy. */
  protected takeWarnings?(part: Part, node: Node, warnings: ParseFailure[]): void;

  protected note(part: Part, pending: readonly PendingIssue[]): void {
    if (pending.length > 0) (this.pending ??= []).push(...within(part, pending));
  }

  protected labelled(): Settings {
    return labelled(this.settings, this.request, this.url);
  }

  private decide(status: number | undefined): Fields {
    const { history, request, nodes } = this;
    history.calls = history.calls === undefined ? [nodes] : [...history.calls, nodes];
    if ((this.pending ?? this.shadowed) === undefined && !isObserved()) return this.values;
    const header = this.options?.warningHeader;
    const warn = (issues: readonly Issue[]): void => {
      if (header !== undefined && issues.length > 0)
        request.setResponseHeader(header, warningText(history.tolerate(issues)));
    };
    this.report(this.pending, {
      status,
      onTolerated: header === undefined ? undefined : warn,
    });
    return this.values;
  }

  protected report(pending: readonly PendingIssue[] | undefined, terms: RequestTerms): void {
    const labelled = this.labelled();
    const counted = this.history.countedAs(labelled.label);
    if ((pending ?? this.shadowed) === undefined) return;
    const settings = { ...labelled, caller: callerOf(this.request, this.options) };
    if (pending !== undefined) applyPolicy(pending, settings, { ...terms, counted });
    if (isAccepted(pending)) tellShadow(this.shadowed ?? [], settings, { counted });
  }
}
