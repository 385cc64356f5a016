import type { Context } from '../../core/call/context.js';
import type { ParseFailure } from '../../core/issues/parse-failure.js';
import type { PendingIssue } from '../../core/issues/pending-issue.js';
import type { Node } from '../../core/parser/node.js';
import { declaredKeys } from '../../core/parser/readers.js';
import { isBytes, isMap } from '../../core/values/values.js';
import { FormPairs } from '../../form/pairs.js';
import { HIDDEN_KEYS } from '../../interop/offered-keys.js';
import { run } from '../../permit/call.js';
import type { RequestTerms } from '../../policy/decide.js';
import { noteFindings, noteUndeclared } from '../../policy/observers.js';
import type { Settings } from '../../policy/settings.js';
import type { Body } from '../body/body.js';
import type { Part } from '../request/parts.js';
import { NO_FIELDS, RequestCall, within } from '../request/permit-request.js';
import { beginQuery } from '../request/query.js';
import type { RequestSource } from '../request/source.js';
import { findConverted } from './converted.js';
import type { Exchange } from './exchange.js';
import type { Guard, GuardMode } from './guard.js';
import { contextOfHanded, issuesOfHanded, whenHanded, type FirstReading } from './second-reading.js';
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
  private hasBody: boolean | undefined;
  private hasHiddenKeys = false;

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
    // What this throws on never reaches a handler, so its keys are not those that 'replace' would strip.
    super.report(pending, terms);
    if (this.undeclared.length > 0) noteUndeclared(label, this.undeclared, this.history.countedAs(label));
  }

  protected override readBody(body: Body, node: Node, sent: Body): void {
    this.ownBody = body;
    super.readBody(body, node, sent);
  }

  protected override read(part: Part, node: Node, context: Context): unknown {
    const before = this.pending?.length ?? 0;
    const permitted = super.read(part, node, context);
    if (this.nodes[part] === undefined || part === 'headers') return permitted;
    this.hasHiddenKeys ||= HIDDEN_KEYS.ifStarted(context) === true;
    const faults = this.pending?.slice(before).filter(({ stripped }) => !stripped) ?? [];
    const isWrong = faults.some(({ issue }) => issue.path.length === 0);
    const handed = this.handed(part, node);
    if (!isWrong && this.reachesHandler(part)) {
      const body = part === 'body' ? this.ownBody : undefined;
      this.readAgain(handed, { part, node, context, settings: this.settings, faults, body });
    }
    // What stands in for a part that is wrong as a whole is no conversion.
    if (this.converted && part !== 'cookies' && (!isWrong || (isMap(context.params) && isMap(permitted)))) {
      const held = part === 'body' ? this.request.current?.(part) : undefined;
      const today = isBytes(held) || typeof held === 'string' ? held : (handed ?? context.params);
      findConverted(part, node, [today, permitted], this.converted);
    }
    return permitted;
  }

  /** Whether a handler gets the framework's own reading of this part. */
  private reachesHandler(part: Part): boolean {
    return part === 'cookies' || (this.mode !== 'replace' && (part === 'query' || part === 'body'));
  }

  protected override beginAgain(
    part: Part,
    node: Node,
    context: Context,
    settings: Settings,
  ): Context | undefined {
    const handed = this.reachesHandler(part) ? this.handed(part, node) : undefined;
    const body = part === 'body' ? this.ownBody : undefined;
    return handed === undefined
      ? undefined
      : contextOfHanded(handed, { part, node, context, settings, faults: [], body });
  }

  /** What the framework's own parser has made of a part, where that may differ from our reading. */
  private handed(part: Part, node: Node): unknown {
    const { request, history } = this;
    if (part === 'body') {
      const { params, handed, isMultipart } = this.ownBody ?? {};
      return (
        handed ?? (params instanceof FormPairs && !isMultipart ? request.handedForm?.(params) : undefined)
      );
    }
    if (part === 'cookies') return request.handedCookies?.();
    const isNeeded = part === 'query' && (this.mode !== 'replace' || this.converted !== undefined);
    return isNeeded && history.replaced?.queryOf(request) === undefined
      ? request.handedQuery?.(declaredKeys(node))
      : undefined;
  }

  private readAgain(handed: unknown, first: FirstReading): void {
    const { part } = first;
    if (handed !== undefined) this.note(part, issuesOfHanded(handed, first));
    else if (part !== 'query')
      whenHanded(first, this.request, this.exchange, (fields) => {
        const isWatching = this.mode === 'watch';
        try {
          const pending = within(part, issuesOfHanded(fields, first));
          if (pending.length > 0) this.report(pending, { isWatching });
          return pending.length > 0;
        } catch (error) {
          if (!isWatching) this.exchange.refuse?.(error, part);
          return true;
        }
      });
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
    return this.bodyNode() === undefined && (this.hasBody ??= hasBody(this.request));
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
      isEnforced: !settings.lenient,
      keepsUndeclared: settings.unknown === 'keep',
      converted,
      isUnchecked: isUnchecked && !isExcused,
      isBodyUnshaped: isBodyUnshaped && !isExcused,
      isQueryUnshaped,
      hasHiddenKeys: this.hasHiddenKeys,
      isExcused,
    });
  }
}
