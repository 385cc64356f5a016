import { mistake, requireOptions } from '../../core/text/mistakes.js';
import { printable } from '../../core/text/text.js';
import { isArray, isPlainObject } from '../../core/values/values.js';
import { noteVague, observers, type Observer } from '../../policy/observers.js';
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

/** The options of `guardAll`: those of `guard`, but for `label`. */
export interface GuardAllOptions extends Omit<GuardOptions, 'label' | 'mode'> {
  /** A function is given the label, and is asked for each request. */
  readonly mode: GuardMode | ((label: string) => GuardMode);
  /** Functions such as authentication. On a route that has one among its handlers, the guard stands after it. */
  readonly after?: readonly ((...given: never[]) => unknown)[] | undefined;
}

/** The `guardAll` of a framework whose middleware is a `Middleware`. */
export type MakeGuardAll<Middleware, Options = GuardAllOptions> = <
  Shapes extends Readonly<Record<string, RequestShape>>,
>(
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
    this.tellReports();
  }

  /** Gives each label a row in the reports that have started since. To be called for each request. */
  tellReports(): void {
    const { all } = observers;
    if (all === this.told) return;
    for (const observer of all) if (!this.told.includes(observer)) observer.expected?.(this.byLabel.keys());
    this.told = all;
  }

  private find(label: string): Guard | undefined {
    // A draft has a long label as the report has cut it.
    const isCut = label.length > MAX_NAME_LENGTH && !this.byLabel.has(label);
    return this.byLabel.get(isCut ? printable(label, MAX_NAME_LENGTH) : label);
  }

  /** A shape for HEAD does not stand in for that of GET, or HEAD would lead past it to the same handler. */
  of({ method, pattern, servesGet }: Reached): Guard[] {
    const name = method.toUpperCase();
    const methods = name === 'HEAD' && servesGet ? ['GET', name] : [name];
    return methods.map((one) => this.find(`${one} ${pattern}`)).filter((guard) => guard !== undefined);
  }
}

/** For the survey: the route has a shape, even if authentication answers before the guard has run. */
export function noteShape(request: RequestSource): void {
  if (surveyors.all.length > 0)
    History.of(request).shapedLabel = labelOf(request, request.route() ?? NO_ROUTE);
}

/** A shape that was drafted from several routes fits none of them, so it is never enforced. */
export function modeOn(
  route: Pick<Reached, 'pattern' | 'isVague'>,
  guard: Guard,
  request: RequestSource,
): GuardMode {
  const mode = guard.modeFor(request);
  const label = guard.options?.label ?? '';
  if (!route.isVague && label.endsWith(route.pattern)) return mode;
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
