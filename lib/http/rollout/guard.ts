import type { Fields } from '../../core/values.js';
import { countsUndeclared } from '../../policy/observers.js';
import { requireOption, type Settings } from '../../policy/settings.js';
import type { Body } from '../body/read-body.js';
import { History } from '../request/history.js';
import { partNodes, type OnlyParts, type PartNodes, type RequestShape } from '../request/parts.js';
import { RequestCall } from '../request/permit-request.js';
import { Replaced } from '../request/replaced.js';
import { lastingSettings, REQUEST_OPTIONS, type RequestOptions } from '../request/request-options.js';
import type { RequestSource } from '../request/source.js';
import { harmless } from './harmless.js';
import { Watch, type Unfinished } from './watch.js';

/** The options of `guard`: those of `permitRequest`, and its mode. */
export interface GuardOptions<AllowNull extends boolean = boolean> extends RequestOptions<AllowNull> {
  /**
   * `'watch'` only logs and counts. `'check'` also refuses, by `onInvalid`. `'replace'`, the default,
   * also gives the handler the permitted values in place of the declared path, query and body.
   */
  readonly mode?: 'watch' | 'check' | 'replace' | undefined;
}

/** The `guard` of a framework whose middleware is a `Middleware`. */
export type MakeGuard<Middleware> = <S extends RequestShape>(
  shape: OnlyParts<S>,
  options?: GuardOptions,
) => Middleware;

/** A request in which a guard can put its values. */
export interface GuardedSource extends RequestSource {
  /** Gets only the declared parts. */
  replace(values: Fields): void;
  /** Gets a body that has passed, and that the handler is to find as it was sent. */
  passOn?(body: Body): void;
}

const MODES: readonly unknown[] = ['watch', 'check', 'replace'];
const GUARD_OPTIONS = [...REQUEST_OPTIONS, 'mode'];

/** What the guards of all frameworks share. */
export class Guard {
  readonly isWatching: boolean;
  private readonly nodes: PartNodes;
  private readonly settings: () => Settings;

  constructor(
    shape: unknown,
    private readonly options: GuardOptions | undefined,
  ) {
    this.nodes = partNodes(shape, 'guard');
    this.settings = lastingSettings(options, GUARD_OPTIONS, 'guard');
    requireOption('mode', MODES.includes(options?.mode), "'watch', 'check' or 'replace'", options?.mode);
    this.isWatching = options?.mode === 'watch';
  }

  private settingsNow(): Settings {
    const settings = this.settings();
    return countsUndeclared() ? { ...settings, notesUndeclared: true } : settings;
  }

  /** It never rejects. `later` is given what is left to do by the end of the response, if anything. */
  watch(request: RequestSource, later: (rest: Unfinished) => void): Promise<void> {
    const settings: Settings = { ...this.settingsNow(), onInvalid: 'log', lenient: true };
    return harmless(() => new Watch(request, this.nodes, this.options, settings).start(later));
  }

  /** Rejects with what the policy does not let pass. */
  async enforce(request: GuardedSource): Promise<void> {
    const call = new RequestCall(request, this.nodes, this.options, this.settingsNow());
    const values = await call.run();
    if (this.options?.mode === 'check') {
      if (call.body !== undefined) request.passOn?.(call.body);
      return;
    }
    if (request.current !== undefined)
      (History.of(request).replaced ??= new Replaced()).remember(request, values, call.body);
    request.replace(values);
  }
}
