import { Unreadable } from '../../core/issues/unreadable.js';
import { requireOptions } from '../../core/mistakes.js';
import { isBytes, isMap } from '../../core/values.js';
import { nodeOf } from '../../parsers/parser-object.js';
import { anything } from '../../parsers/scalars/anything.js';
import { shielded } from '../../policy/observers.js';
import { FACTORY_SETTINGS, requireOption } from '../../policy/settings.js';
import { lookAt, lookAtPath } from '../../report/survey/look.js';
import type { Received } from '../../report/survey/seen.js';
import { NO_ROUTE, surveyors, type Surveyor } from '../../report/survey/visits.js';
import type { Body } from '../body/read-body.js';
import { beginBody } from '../request/begin-body.js';
import { History } from '../request/history.js';
import { beginQuery } from '../request/query.js';
import { labelOf, type RequestSource } from '../request/source.js';
import { harmless } from './harmless.js';

/** The options of `survey`. */
export interface SurveyOptions {
  /** Is given each label, such as `'GET /health'`. Routes for which it gives `true` are left out. */
  readonly ignore?: ((label: string) => boolean) | undefined;
}

export function requireSurveyOptions(options: SurveyOptions): void {
  requireOptions('survey', options, ['ignore']);
  requireOption('ignore', typeof options.ignore === 'function', 'a function', options.ignore);
}

const ANY_VALUE = nodeOf(anything, 'P.anything');

/** One request under survey. None of its methods throws or rejects. */
export class Visit {
  private label: string | undefined;
  private head: Pick<Received, 'path' | 'query'> | undefined;
  private body: Pick<Received, 'body' | 'forms'> | undefined;
  private lookingAtBody: Promise<void> | undefined;
  private wanting: readonly Surveyor[] = [];

  private constructor(
    private readonly sourceNow: () => RequestSource,
    private readonly history: History,
    private readonly options: SurveyOptions,
  ) {}

  /** `undefined` if no report is running, or another survey has the request. */
  static of(sourceNow: () => RequestSource, options: SurveyOptions): Visit | undefined {
    if (surveyors.all.length === 0) return undefined;
    const history = History.of(sourceNow());
    if (history.isSurveyed) return undefined;
    history.isSurveyed = true;
    return new Visit(sourceNow, history, options);
  }

  /** It is being sampled, and no parser has left a body yet. */
  get awaitsBody(): boolean {
    return this.head !== undefined && this.body === undefined;
  }

  /** Just before a route's handlers run. Of several routes, the last counts. */
  atRoute(): void {
    this.head = this.body = undefined;
    shielded(() => {
      const request = this.sourceNow();
      const route = request.route();
      const label = (this.label = route === undefined ? undefined : labelOf(request, route));
      if (label === undefined || this.options.ignore?.(label)) return;
      this.wanting = surveyors.all.filter((surveyor) => surveyor.wantsSample?.(label));
      if (this.wanting.length === 0) return;
      const { params } = beginQuery(request, this.history, ANY_VALUE, FACTORY_SETTINGS, undefined);
      const query = lookAt(params instanceof Unreadable ? {} : params, true);
      this.head = { path: lookAtPath(this.history.pathOf(request) ?? {}), query };
      this.atBody();
    });
  }

  /** When a parser may have left the body. */
  atBody(): void {
    const look = (body: Body | undefined): void => {
      if (body === undefined || body.isOtherType || isBytes(body.params)) return;
      const { params, form } = beginBody(body, ANY_VALUE, FACTORY_SETTINGS, undefined);
      // No body reads as `{}`, which a form could be too.
      const isEmpty = isMap(params) && Object.keys(params).length === 0;
      if (!(params instanceof Unreadable))
        this.body ??= { body: lookAt(params, form), forms: form || isEmpty ? 1 : 0 };
    };
    shielded(() => {
      const body = this.awaitsBody ? this.history.bodySoFar(this.sourceNow(), undefined) : undefined;
      if (body instanceof Promise) this.lookingAtBody = body.then(look).catch(() => undefined);
      else look(body);
    });
  }

  /** When the answer has been given. It gives a promise if a sample has to wait for the body. */
  atEnd(status: number): Promise<void> | undefined {
    if (status >= 400) return undefined;
    shielded(() => {
      const label = this.label ?? labelOf(this.sourceNow(), NO_ROUTE);
      if (this.options.ignore?.(label)) return;
      for (const surveyor of surveyors.all) surveyor.visit(label, this.history.hasShape);
    });
    if (this.head === undefined) return undefined;
    if (this.lookingAtBody === undefined) this.atBody();
    return harmless(async () => {
      if (this.awaitsBody && this.lookingAtBody !== undefined) await this.lookingAtBody;
      const received = { samples: 1, forms: 0, ...this.head, ...this.body };
      for (const surveyor of this.wanting)
        if (surveyors.all.includes(surveyor)) surveyor.sample?.(this.label ?? '', received);
    });
  }
}
