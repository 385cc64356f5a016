import { mistake, requireOptions } from '../../core/text/mistakes.js';
import { printable } from '../../core/text/text.js';
import { isArray, isPlainObject } from '../../core/values/values.js';
import { noteVague, observers, shielded, type Observer } from '../../policy/observers.js';
import { MAX_NAME_LENGTH } from '../../policy/safe-to-show.js';
import { requireOption } from '../../policy/settings.js';
import { NO_ROUTE, surveyors } from '../../report/survey/visits.js';
import { History } from '../request/history.js';
import type { OnlyParts, RequestShape } from '../request/parts.js';
import { requestSettings } from '../request/request-options.js';
import { labelOf, type RequestSource } from '../request/source.js';
import {
  Guard,
  GUARD_OPTIONS,
  MODES_TEXT,
  requireMode,
  type GuardMode,
  type GuardOptions,
  type Maker,
} from './guard.js';
import { faultsOf, misspelling, NEAR_MISS, NO_SUCH_ROUTE, TOO_EARLY, type RouteTable } from './verify.js';

/** The options of `guardAll`: those of `guard`, but for `label`. */
export interface GuardAllOptions<Request = unknown> extends Omit<
  GuardOptions<boolean, Request>,
  'label' | 'mode'
> {
  /** A function is given the label and the caller, and is asked for each request. */
  readonly mode: NonNullable<GuardOptions['mode']>;
  /** Functions such as authentication. On a route that has one among its handlers, the guard stands after it. */
  readonly after?: readonly ((...given: never[]) => unknown)[] | undefined;
}

/** What `guardAll` gives beside being middleware. */
export interface Verifiable<Arguments extends unknown[]> {
  /** Call it once the routes are registered. It throws one error that names each label which may guard nothing. */
  verify(...given: Arguments): void;
}

/** The `guardAll` of a framework whose middleware is a `Middleware`. */
export type MakeGuardAll<Middleware, Options> = <Shapes extends Readonly<Record<string, RequestShape>>>(
  shapes: { readonly [Label in keyof Shapes]: OnlyParts<Shapes[Label]> } | { readonly shapes: Shapes },
  options: Options,
) => Middleware;

/** A route that a request has reached. */
export interface Reached {
  readonly method: string;
  readonly pattern: string;
  /** A route for GET also answers HEAD. */
  readonly servesGet: boolean;
  readonly isVague?: boolean;
}

/** A guard on a route. */
export interface Placed {
  readonly guard: Guard;
  /** Its label may stand for other routes too. */
  readonly isVague: boolean;
}

const MAX_FAULTS_LOGGED = 50;
const OPTIONS = [...GUARD_OPTIONS.filter((name) => name !== 'label'), 'after'];

function requireGuardAllOptions(options: GuardAllOptions | undefined, known: readonly string[]): void {
  if (options !== undefined) requireOptions('guardAll', options, known);
  if (options?.mode === undefined) throw mistake('The option mode of guardAll', MODES_TEXT, undefined);
  const { mode, after } = options;
  requireMode(mode);
  const isList = isArray(after) && after.every((one) => typeof one === 'function');
  requireOption('after', isList, 'an array of functions', after);
  requestSettings(options, known, 'guardAll');
}

/** What the `guardAll` of all frameworks share: a guard for each label. */
export class Guards {
  readonly after: ReadonlySet<{ readonly name: string }>;
  private readonly byLabel = new Map<string, Guard>();
  private told: readonly Observer[] = [];
  private isAudited = false;

  /** `ownOptions` are those that only this framework's `guardAll` has. */
  constructor(given: unknown, options: GuardAllOptions, ownOptions: readonly string[] = []) {
    // The drafted module, or what it exports. No label is a single word.
    const shapes = isPlainObject(given) && 'shapes' in given ? given.shapes : given;
    if (!isPlainObject(shapes))
      throw mistake('The shapes given to guardAll', "an object with keys such as 'GET /users/:id'", shapes);
    requireGuardAllOptions(options, [...OPTIONS, ...ownOptions]);
    const shared = Object.fromEntries(
      Object.entries(options).filter(([name]) => GUARD_OPTIONS.includes(name)),
    );
    const maker: Maker = { name: 'guardAll', warned: new Set() };
    this.after = new Set(options.after);
    for (const [label, shape] of Object.entries(shapes)) {
      try {
        this.byLabel.set(label, new Guard(shape, { ...shared, label }, maker));
      } catch (error) {
        throw error instanceof TypeError
          ? new TypeError(`${label}: ${error.message}`, { cause: error })
          : error;
      }
    }
    this.log(this.labels.flatMap((label) => [[label, misspelling(label)] as const]));
    this.tellReports();
  }

  get labels(): string[] {
    return [...this.byLabel.keys()];
  }

  private log(faults: readonly (readonly [label: string, fault: string | undefined])[]): void {
    for (const [label, fault] of faults.filter(([, one]) => one).slice(0, MAX_FAULTS_LOGGED))
      this.byLabel.get(label)?.warnOnce(label, label, `this label is not guarded, since it ${fault ?? ''}`);
  }

  /** For the first request: logs the labels that surely guard nothing. One without a route may yet get one. */
  auditOnce(table: () => RouteTable): void {
    if (this.isAudited) return;
    this.isAudited = true;
    shielded(() =>
      this.log(
        faultsOf(this.labels, table(), '').filter(
          ([, fault]) => fault === TOO_EARLY || fault.startsWith(NEAR_MISS),
        ),
      ),
    );
  }

  verify(table: RouteTable, noRoute = NO_SUCH_ROUTE): void {
    const faults = faultsOf(this.labels, table, noRoute);
    if (faults.length > 0)
      throw new Error(
        [
          'guardAll cannot be sure to guard these labels:',
          ...faults.map(([label, fault]) => `- '${label}' ${fault}.`),
        ].join('\n'),
      );
  }

  /** Gives each label a row in the reports that have started since. To be called for each request. */
  tellReports(): void {
    const { all } = observers;
    if (all === this.told) return;
    for (const observer of all) if (!this.told.includes(observer)) observer.expected?.(this.byLabel.keys());
    this.told = all;
  }

  private find(label: string, isVague: boolean): Placed[] {
    // A draft has a long label as the report has cut it, which other routes may share.
    const isCut = label.length > MAX_NAME_LENGTH && !this.byLabel.has(label);
    const guard = this.byLabel.get(isCut ? printable(label, MAX_NAME_LENGTH) : label);
    return guard === undefined ? [] : [{ guard, isVague: isVague || isCut }];
  }

  /** A shape for HEAD does not stand in for that of GET, or HEAD would lead past it to the same handler. */
  of({ method, pattern, servesGet, isVague = false }: Reached): Placed[] {
    const name = method.toUpperCase();
    const own = this.find(`${name} ${pattern}`, isVague);
    return name === 'HEAD' && servesGet ? [...this.find(`GET ${pattern}`, isVague), ...own] : own;
  }

  /** The same for a router to which a last slash makes no difference. */
  ofEitherSpelling(route: Reached): Placed[] {
    const own = this.of(route);
    return own.length > 0 ? own : this.of({ ...route, pattern: otherSpellingOf(route.pattern) });
  }
}

export const otherSpellingOf = (pattern: string): string =>
  pattern.endsWith('/') ? pattern.slice(0, -1) : `${pattern}/`;

/** One of a route's handlers: a function of `after`, one that cannot pass a request on, or one that may do either. */
export type HandlerKind = 'after' | 'final' | 'unknown';

/**
 * Before which of a route's handlers its guard stands: behind the last function of `after` that has a
 * handler behind it. One that stands behind the handler does not count.
 */
export function positionOfGuard(kinds: readonly HandlerKind[]): number {
  const handler = kinds.includes('final') ? kinds.indexOf('final') : kinds.lastIndexOf('unknown');
  return handler < 0 ? kinds.length : kinds.slice(0, handler).lastIndexOf('after') + 1;
}

/** For the survey: the route has a shape, even if authentication answers before the guard has run. */
export function noteShape(source: () => RequestSource): void {
  if (surveyors.all.length === 0) return;
  const request = source();
  History.of(request).shapedLabel = labelOf(request, request.route() ?? NO_ROUTE);
}

/** A shape that was drafted from several routes fits none of them, so it is never enforced. */
export function modeOn({ guard, isVague }: Placed, request: RequestSource): GuardMode {
  const mode = guard.modeFor(request);
  const label = guard.options?.label ?? '';
  if (!isVague) return mode;
  noteVague(label);
  if (mode !== 'watch')
    guard.warnOnce(label, label, 'this label may stand for several routes, so guardAll only watches');
  return 'watch';
}

/** Runs each step when the one before is done. It gives a promise only if one of them does. */
export function inTurn<Item>(
  items: readonly Item[],
  step: (item: Item) => Promise<void> | undefined,
): Promise<void> | undefined {
  for (const [index, item] of items.entries()) {
    const waiting = step(item);
    if (waiting !== undefined)
      return index + 1 === items.length ? waiting : waiting.then(() => inTurn(items.slice(index + 1), step));
  }
  return undefined;
}

export function unknownInsides(what: string): Error {
  return new Error(`guardAll cannot guard this application: ${what}. Give each route a guard of its own.`);
}
