import { Unreadable } from '../../core/issues/unreadable.js';
import { requireOptions } from '../../core/text/mistakes.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { noteVague, shielded } from '../../policy/observers.js';
import { FACTORY_SETTINGS, requireOption } from '../../policy/settings.js';
import { lookAt, lookAtPath } from '../../report/survey/look.js';
import type { Glimpse } from '../../report/survey/sampling.js';
import type { Received } from '../../report/survey/seen.js';
import { NO_ROUTE, surveyors, type Surveyor } from '../../report/survey/visits.js';
import { answerNow, harmless } from '../harmless.js';
import { History } from '../request/history.js';
import { beginQuery } from '../request/query.js';
import { isGetOrHead, labelOf, type RequestSource } from '../request/source.js';
import { ANY_VALUE, BodySample, otherTypeOf, type Found } from './body-sample.js';

/** The options of `survey`. */
export interface SurveyOptions {
  /** Is given each label, such as `'GET /health'`. Routes for which it gives `true` are left out. */
  readonly ignore?: ((label: string) => boolean) | undefined;
}

export function requireSurveyOptions(options: SurveyOptions): void {
  requireOptions('survey', options, ['ignore']);
  requireOption('ignore', typeof options.ignore === 'function', 'a function', options.ignore);
}

const MAX_KNOWN_LABELS = 5000;
const knownLabels = new Map<string, Map<string, string>>();
let labelsMade = 0;

/** The same string each time, since a new one has to be hashed for each look-up in a report. */
function knownLabel(method: string, route: string): string {
  const known = knownLabels.get(method)?.get(route);
  if (known !== undefined) return known;
  if (++labelsMade % MAX_KNOWN_LABELS === 0) knownLabels.clear();
  const label = labelOf({ method }, route);
  getOrCreate(knownLabels, method, () => new Map<string, string>()).set(route, label);
  return label;
}

/** What has been seen of a request that a report wants to know. */
interface Sample {
  readonly wanting: readonly Surveyor[];
  readonly glimpse: Glimpse;
  readonly head: Pick<Received, 'path' | 'query'>;
  readonly body: BodySample;
  readonly isVague: boolean;
}

/** One request under survey. None of its methods throws or rejects. */
export class Visit {
  private label: string | undefined;
  private sample: Sample | undefined;

  private constructor(
    private readonly sourceNow: () => RequestSource,
    private readonly history: History,
    private readonly options: SurveyOptions,
  ) {}

  /** `undefined` if no report is running, or another survey has the request. `identity` is that of its source. */
  static of(identity: object, sourceNow: () => RequestSource, options: SurveyOptions): Visit | undefined {
    if (surveyors.all.length === 0) return undefined;
    const history = History.of({ identity });
    if (history.isSurveyed) return undefined;
    history.isSurveyed = true;
    return new Visit(sourceNow, history, options);
  }

  private ignores(label: string): boolean {
    return Boolean(answerNow('ignore of survey', this.options.ignore?.(label)));
  }

  get hasRoute(): boolean {
    return this.label !== undefined;
  }

  /**
   * Just before a route's handlers run or, if `isLate`, after them. Of several routes, the last counts.
   * It gives the body's sample if that still waits for a parser.
   */
  atRoute(isLate = false): BodySample | undefined {
    this.sample = undefined;
    try {
      const request = this.sourceNow();
      const route = request.route();
      const { method, url } = request;
      const label = (this.label = route === undefined ? undefined : knownLabel(method, route));
      if (label === undefined || this.ignores(label)) return undefined;
      const glimpse = { url, otherType: isGetOrHead({ method }) ? undefined : otherTypeOf(request) };
      const wanting = surveyors.all.filter((surveyor) => surveyor.wantsSample?.(label, glimpse));
      if (wanting.length === 0) return undefined;
      const { params } = beginQuery(request, this.history, ANY_VALUE, FACTORY_SETTINGS, undefined);
      const query = lookAt(params instanceof Unreadable ? {} : params, true);
      const head = { path: lookAtPath(this.history.pathOf(request) ?? {}), query };
      const body = new BodySample(request, this.history);
      this.sample = { wanting, glimpse, head, body, isVague: request.isRouteVague?.() === true };
      body.look(isLate);
      return body.isDue ? body : undefined;
    } catch {
      // A label or a sample is not worth a failed request.
      return undefined;
    }
  }

  /** When the answer has been given. It gives a promise if a sample has to wait for the body. */
  atEnd(status: number): Promise<void> | undefined {
    if (status >= 400) return undefined;
    shielded(() => {
      const label = this.label ?? labelOf(this.sourceNow(), NO_ROUTE);
      if (this.ignores(label)) return;
      if (this.sample?.isVague) noteVague(label);
      const { hasShape, shapedLabel } = this.history;
      for (const surveyor of surveyors.all) surveyor.visit(label, hasShape || shapedLabel === label);
    });
    if (this.sample === undefined) return undefined;
    const { wanting, glimpse, head, body } = this.sample;
    const tell = (found: Found): Promise<void> =>
      harmless(() => {
        const received = { samples: 1, ...head, ...found };
        for (const surveyor of wanting)
          if (surveyors.all.includes(surveyor)) surveyor.sample?.(this.label ?? '', received, glimpse);
      });
    const found = body.atEnd();
    if (found instanceof Promise) return found.then(tell);
    void tell(found);
    return undefined;
  }
}
