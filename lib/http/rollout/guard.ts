import { declaredKeys } from '../../core/parser/readers.js';
import { describeArgument, ignoreRejection } from '../../core/text/mistakes.js';
import { printable } from '../../core/text/text.js';
import { type Fields, isPlainObject } from '../../core/values/values.js';
import { countsUndeclared, shielded } from '../../policy/observers.js';
import { MAX_NAME_LENGTH } from '../../policy/safe-to-show.js';
import { requireOption, type Settings } from '../../policy/settings.js';
import { NO_ROUTE } from '../../report/survey/visits.js';
import type { Body } from '../body/body.js';
import { harmless } from '../harmless.js';
import { History } from '../request/history.js';
import { type OnlyParts, partNodes, type PartNodes, type RequestShape } from '../request/parts.js';
import { Replaced } from '../request/replaced.js';
import {
  callerOf,
  lastingSettings,
  REQUEST_OPTIONS,
  type RequestOptions,
} from '../request/request-options.js';
import { labelOf, type RequestSource } from '../request/source.js';
import type { Exchange } from './exchange.js';
import { GuardCall } from './guard-call.js';
import { Watch } from './watch.js';

/**
 * `'watch'` only logs and counts. `'check'` also refuses, by `onInvalid`. `'replace'` also gives the
 * handler the permitted values in place of the declared path, query and body.
 */
export type GuardMode = 'watch' | 'check' | 'replace';

interface ModeChoice {
  mode(label: string, caller?: string): GuardMode;
}

/** The options of `guard`: those of `permitRequest`, and its mode. */
export interface GuardOptions<AllowNull extends boolean = boolean, Request = unknown> extends RequestOptions<
  AllowNull,
  Request
> {
  /** `'replace'` by default. A function is given the label and the caller, and is asked for each request. */
  readonly mode?: GuardMode | ModeChoice['mode'] | undefined;
}

/** The `guard` of a framework whose middleware is a `Middleware`. */
export type MakeGuard<Middleware, Request> = <S extends RequestShape>(
  shape: OnlyParts<S>,
  options?: GuardOptions<boolean, Request>,
) => Middleware;

/** A request in which a guard can put its values. */
export interface GuardedSource extends RequestSource {
  /** Gets only the declared parts. */
  replace(values: Fields): void;
  /** Gets a body that has passed, and that the handler is to find as it was sent. */
  passOn?(body: Body): void;
}

const isMode = (value: unknown): value is GuardMode =>
  value === 'watch' || value === 'check' || value === 'replace';

export const GUARD_OPTIONS = [...REQUEST_OPTIONS, 'mode'];
export const MODES_TEXT = "'watch', 'check', 'replace' or a function";

export function requireMode(mode: unknown): void {
  requireOption('mode', isMode(mode) || typeof mode === 'function', MODES_TEXT, mode);
}

/** The function that has made a guard, and what it has warned of. */
export interface Maker {
  readonly name: 'guard' | 'guardAll';
  readonly warned: Set<string>;
}

/** What a guard makes of `base`, which changes only with `configure`. */
interface ModeSettings {
  readonly base: Settings;
  readonly enforcing: Settings;
  readonly watching: Settings;
}

/** What the guards of all frameworks share. */
export class Guard {
  readonly nodes: PartNodes;
  private readonly settings: () => Settings;
  private kept: ModeSettings | undefined;

  constructor(
    shape: unknown,
    readonly options: GuardOptions | undefined,
    private readonly maker: Maker = { name: 'guard', warned: new Set() },
  ) {
    this.nodes = partNodes(shape, maker.name);
    this.settings = lastingSettings(options, GUARD_OPTIONS, maker.name);
    requireMode(options?.mode);
  }

  /** It has a shape for the body, and does not always watch. */
  get mayTakeBody(): boolean {
    return this.nodes.body !== undefined && this.options?.mode !== 'watch';
  }

  /** Whether it reads the body when it enforces. */
  get readsBody(): boolean {
    return this.nodes.body !== undefined || this.settings().unknown === 'reject';
  }

  warnOnce(topic: string, label: string, text: string): void {
    if (this.maker.warned.has(topic)) return;
    this.maker.warned.add(topic);
    shielded(() =>
      this.settings().logger.warn(`stronger-params [${printable(label, MAX_NAME_LENGTH)}]: ${text}`),
    );
  }

  /** A broken flag must neither take a whole application down, nor open a route that one guard has closed. */
  modeFor(request: RequestSource): GuardMode {
    const mode = this.options?.mode ?? 'replace';
    if (typeof mode !== 'function') return mode;
    const label = this.options?.label ?? labelOf(request, request.route() ?? NO_ROUTE);
    let fault = 'threw';
    try {
      const given: unknown = mode(label, callerOf(request, this.options));
      if (isMode(given)) return given;
      ignoreRejection(given);
      fault = `gave ${printable(describeArgument(given), 50)}, which is no mode`;
    } catch {
      // Its message may quote anything.
    }
    const fallback = this.maker.name === 'guardAll' ? 'watch' : 'replace';
    this.warnOnce('mode', label, `the function mode ${fault}, so ${this.maker.name} uses '${fallback}'`);
    return fallback;
  }

  private settingsFor(isReported: boolean): ModeSettings {
    const base = this.settings();
    if (this.kept?.base !== base || this.kept.enforcing.notesUndeclared !== isReported) {
      const enforcing = { ...base, notesUndeclared: isReported, isGuard: true };
      this.kept = { base, enforcing, watching: { ...enforcing, onInvalid: 'log', lenient: true } };
    }
    return this.kept;
  }

  /** Throws what the policy does not let pass. It gives a promise, which rejects with that, if it has to wait for the body. */
  apply(request: GuardedSource, exchange: Exchange, mode = this.modeFor(request)): Promise<void> | undefined {
    const isReported = countsUndeclared();
    const { enforcing, watching } = this.settingsFor(isReported);
    if (mode === 'watch') {
      void harmless(() => new Watch(request, this, watching, exchange, mode).start());
      return undefined;
    }
    const call = new GuardCall(request, this, enforcing, exchange, mode);
    if (isReported) call.fixLabel();
    const pass = (values: Fields): void => {
      if (call.awaitsAnswer) exchange.whenAnswered((status) => harmless(() => call.conclude(status)));
      else call.conclude(undefined);
      if (mode === 'replace') this.replace(request, values, call);
      else if (call.bodyAsRead !== undefined) request.passOn?.(call.bodyAsRead);
    };
    const values = call.run();
    if (values instanceof Promise) return values.then(pass);
    pass(values);
    return undefined;
  }

  private replace(request: GuardedSource, permitted: Fields, { body }: GuardCall): void {
    const { path } = this.nodes;
    let values = permitted;
    if (path !== undefined && isPlainObject(permitted.path)) {
      // A router or middleware has named these, and not the client.
      const declared = declaredKeys(path);
      const others = Object.entries(request.pathParams() ?? {}).filter(([key]) => !declared.has(key));
      if (others.length > 0)
        values = { ...values, path: { ...Object.fromEntries(others), ...permitted.path } };
    }
    if (request.current !== undefined)
      (History.of(request).replaced ??= new Replaced()).remember(request, values, body);
    request.replace(values);
  }
}
