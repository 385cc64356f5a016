import type { Context } from '../../core/call/context.js';
import type { ParseFailure } from '../../core/issues/parse-failure.js';
import type { PendingIssue } from '../../core/issues/pending-issue.js';
import type { Node } from '../../core/parser/node.js';
import { declaredKeys } from '../../core/parser/readers.js';
import { isBytes, isMap } from '../../core/values/values.js';
import { FormPairs } from '../../form/pairs.js';
import { run } from '../../permit/call.js';
import type { RequestTerms } from '../../policy/decide.js';
import { noteFindings, noteUndeclared } from '../../policy/observers.js';
import type { Settings } from '../../policy/settings.js';
import { isEmpty, type Body } from '../body/body.js';
import type { Part } from '../request/parts.js';
import { NO_FIELDS, RequestCall, within } from '../request/permit-request.js';
import { beginQuery } from '../request/query.js';
import type { RequestSource } from '../request/source.js';
import { findConverted } from './converted.js';
import type { Exchange } from './exchange.js';
import type { Guard, GuardMode } from './guard.js';
import { issuesOfHanded, type Handed } from './second-reading.js';
import { undeclaredPaths } from './undeclared-paths.js';

export const isRefusal = (status: number | undefined): boolean => status !== undefined && status >= 400;

function hasBody(request: RequestSource): boolean {
  const length = request.header('content-length');
  if (length !== undefined) return Number(length) > 0;
  return request.header('transfer-encoding') !== undefined || request.hasUnannouncedBody?.() === true;
}

/** One run of a guard. While a report is running, it also finds out what enforcing would change or leave unchecked. */
export class GuardCall extends RequestCall {
  private readonly converted = this.settings.notesUndeclared ? new Array<string>() : undefined;
  private undeclared: readonly string[] = [];
  /** The keys of a query that this guard has no shape for. */
  private queryKeys: readonly string[] = [];
  private ownBody: Body | undefined;

  constructor(
    request: RequestSource,
    { nodes, options }: Pick<Guard, 'nodes' | 'options'>,
    settings: Settings,
    protected readonly exchange: Exchange,
    private readonly mode: GuardMode,
  ) {
    super(request, nodes, options, settings);
  }

  protected override readHead(pathParams: object | undefined): void {
    super.readHead(pathParams);
    const { request, history, settings } = this;
    // Under the other policies for unknown keys, they have been judged or are welcome.
    if (this.converted === undefined || this.nodes.query !== undefined || settings.unknown !== 'strip')
      return;
    if (!request.url.includes('?')) return;
    const context = beginQuery(request, history, NO_FIELDS, settings, undefined);
    run(NO_FIELDS, context);
    this.queryKeys = undeclaredPaths('query', NO_FIELDS, context.warnings ?? [], settings);
  }

  /** Under any option but 'warn', only a report hears of stripped keys. */
  protected override takeWarnings(part: Part, node: Node, warnings: ParseFailure[]): void {
    if (this.settings.unknown !== 'warn')
      this.undeclared = this.undeclared.concat(
        undeclaredPaths(part, node, warnings.splice(0), this.settings),
      );
  }

  protected override report(pending: readonly PendingIssue[] | undefined, terms: RequestTerms): void {
    const { label } = this.settings;
    if (this.undeclared.length > 0) noteUndeclared(label, this.undeclared, this.history.countedAs(label));
    super.report(pending, terms);
  }

  protected override readBody(body: Body, node: Node): void {
    this.ownBody = body;
    super.readBody(body, node);
  }

  protected override read(part: Part, node: Node, context: Context): unknown {
    const before = this.pending?.length ?? 0;
    const permitted = super.read(part, node, context);
    if (this.nodes[part] === undefined || part === 'headers') return permitted;
    const faults = this.pending?.slice(before).filter(({ stripped }) => !stripped) ?? [];
    const isWrong = faults.some(({ issue }) => issue.path.length === 0);
    const handed = this.handed(part, node);
    if (!isWrong && (this.mode !== 'replace' || part === 'cookies')) {
      const judge = (fields: unknown): PendingIssue[] =>
        issuesOfHanded(this.asHanded(part, fields), node, context, this.settings).filter(
          ({ issue }) => !faults.some((one) => one.issue.path[0] === issue.path[0]),
        );
      if (handed !== undefined) this.note(part, judge(handed));
      else if (part === 'body' || part === 'cookies') this.awaitParser(part, judge);
    }
    // What stands in for a part that is wrong as a whole is no conversion.
    if (this.converted && part !== 'cookies' && (!isWrong || (isMap(context.params) && isMap(permitted))))
      findConverted(
        part,
        node,
        [this.unconverted(part, handed) ?? context.params, permitted],
        this.converted,
      );
    return permitted;
  }

  /** What the framework's own parser has made of a part, where that may differ from our reading. */
  private handed(part: Part, node: Node): unknown {
    const { request, history } = this;
    if (part === 'body') return this.ownBody?.handed;
    if (part === 'cookies') return request.handedCookies?.();
    const isNeeded = part === 'query' && (this.mode !== 'replace' || this.converted !== undefined);
    return isNeeded && history.replaced?.queryOf(request) === undefined
      ? request.handedQuery?.(declaredKeys(node))
      : undefined;
  }

  private asHanded(part: Part, value: unknown): Handed {
    return {
      value,
      isPartial: part === 'cookies' || (part === 'body' && this.ownBody?.isMultipart === true),
    };
  }

  /** What a handler has today, if that is not what the shape has read. */
  private unconverted(part: Part, handed: unknown): unknown {
    const body = part === 'body' ? this.request.current?.('body') : undefined;
    return isBytes(body) || typeof body === 'string' ? body : handed;
  }

  /** Judges what a parser behind the guard makes of a form or of the cookies. */
  private awaitParser(part: 'body' | 'cookies', judge: (fields: unknown) => PendingIssue[]): void {
    const { request, exchange } = this;
    let isDone = false;
    const look = (): void => {
      const fields = isDone
        ? undefined
        : part === 'body'
          ? request.current?.(part)
          : request.handedCookies?.();
      if (!isMap(fields) || (isEmpty(fields) && this.asHanded(part, fields).isPartial)) return;
      // The application may set its own values later. cookie-parser sets the cookies in several steps.
      isDone = part === 'body';
      try {
        const pending = judge(fields);
        isDone ||= pending.length > 0;
        if (pending.length > 0) this.report(within(part, pending), { isWatching: this.mode === 'watch' });
      } catch (error) {
        isDone = true;
        if (this.mode !== 'watch') exchange.refuse?.(error, part);
      }
    };
    if (part === 'body' && this.ownBody?.params instanceof FormPairs) exchange.whenParsed?.(look, 'fields');
    else if (part === 'cookies' && request.header('cookie')) exchange.whenCookiesParsed?.(look);
  }

  /** Asked at the end, since a later guard or `permitRequest` may have the shape. */
  private hasShapeFor(part: Part): boolean {
    const { calls = [], watched = [] } = this.history;
    return [this.nodes, ...calls, ...watched].some((nodes) => nodes[part] !== undefined);
  }

  /** Takes the label now, since a router forgets where it was. */
  fixLabel(): void {
    this.settings = this.labelled();
  }

  private get isViolated(): boolean {
    return this.pending?.some(({ stripped }) => !stripped || this.settings.unknown === 'warn') === true;
  }

  private get passesBodyBy(): boolean {
    return this.bodyNode() === undefined && hasBody(this.request);
  }

  /** Whether what the reports are to hear depends on later calls, or on the application's answer. */
  get awaitsAnswer(): boolean {
    return (
      this.converted !== undefined && (this.isViolated || this.passesBodyBy || this.queryKeys.length > 0)
    );
  }

  /** Tells the running reports what it found. */
  conclude(status: number | undefined, watched?: { readonly isUnchecked: boolean }): void {
    const { converted, settings } = this;
    if (converted === undefined) return;
    const isUnchecked = watched?.isUnchecked === true;
    const isBodyUnshaped = this.passesBodyBy && !this.hasShapeFor('body');
    const isQueryUnshaped = this.queryKeys.length > 0 && !this.hasShapeFor('query');
    const counted = this.history.countedAs(settings.label);
    if (isQueryUnshaped) noteUndeclared(settings.label, this.queryKeys, counted);
    const isExcused =
      isRefusal(status) && ((watched !== undefined && this.isViolated) || isUnchecked || isBodyUnshaped);
    noteFindings(counted, {
      converted,
      isUnchecked: isUnchecked && !isExcused,
      isBodyUnshaped: isBodyUnshaped && !isExcused,
      isQueryUnshaped,
      isExcused,
    });
  }
}
