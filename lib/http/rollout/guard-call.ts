import type { Context } from '../../core/call/context.js';
import { amended } from '../../core/issues/issue.js';
import type { PendingIssue } from '../../core/issues/pending-issue.js';
import type { Node } from '../../core/parser/node.js';
import { isMap } from '../../core/values/values.js';
import { pendingAfter, run } from '../../permit/call.js';
import { applyPolicy } from '../../policy/decide.js';
import { noteFindings } from '../../policy/observers.js';
import type { Part } from '../request/parts.js';
import { NO_FIELDS, RequestCall } from '../request/permit-request.js';
import { beginQuery } from '../request/query.js';
import type { RequestSource } from '../request/source.js';
import { findConverted } from './converted.js';

/** What an adapter tells a guard about the rest of a request's life. */
export interface Exchange {
  /** `look` is called as soon as a parser has left the body, before a handler can change it. */
  whenParsed?(look: () => void): void;
  /** `finish` is called once, with no status if the client left before it had one. It never rejects. */
  whenAnswered(finish: (status: number | undefined) => Promise<void>): void;
}

export const isRefusal = (status: number | undefined): boolean => status !== undefined && status >= 400;

function hasBody(request: RequestSource): boolean {
  const length = request.header('content-length');
  if (length !== undefined) return Number(length) > 0;
  return request.header('transfer-encoding') !== undefined || request.hasUnannouncedBody?.() === true;
}

/** One run of a guard. While a report is running, it also finds out what enforcing would change or leave unchecked. */
export class GuardCall extends RequestCall {
  private readonly converted = this.settings.notesUndeclared ? new Set<string>() : undefined;
  /** The keys of a query that this guard has no shape for. */
  private queryKeys: PendingIssue[] = [];

  protected override readHead(pathParams: object | undefined): void {
    super.readHead(pathParams);
    const { request, history, settings } = this;
    // Under the other policies for unknown keys, they have been judged or are welcome.
    if (this.converted === undefined || this.nodes.query !== undefined || settings.unknown !== 'strip')
      return;
    if (!request.url.includes('?')) return;
    const context = beginQuery(request, history, NO_FIELDS, settings, undefined);
    this.queryKeys = pendingAfter(run(NO_FIELDS, context), NO_FIELDS, context)
      .filter(({ stripped }) => stripped)
      .map((one) => ({ ...one, issue: amended(one.issue, { in: 'query' }) }));
  }

  protected override read(part: Part, node: Node, context: Context): unknown {
    const before = this.pending?.length ?? 0;
    const permitted = super.read(part, node, context);
    if (this.converted === undefined || part === 'headers' || part === 'cookies') return permitted;
    // What stands in for a part that is wrong as a whole is no conversion.
    const isWrong = this.pending?.slice(before).some(({ issue }) => issue.path.length === 0);
    if (this.nodes[part] !== undefined && (!isWrong || (isMap(context.params) && isMap(permitted))))
      findConverted(part, node, [context.params, permitted], this.converted);
    return permitted;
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
    if (isQueryUnshaped) applyPolicy(this.queryKeys, settings);
    const isExcused =
      isRefusal(status) && ((watched !== undefined && this.isViolated) || isUnchecked || isBodyUnshaped);
    noteFindings(settings.label, { converted, isUnchecked, isBodyUnshaped, isQueryUnshaped, isExcused });
  }
}
