import type { Issue } from '../core/issues/issue.js';

/** An issue with a safe preview of what was sent. */
export interface ViolationIssue extends Issue {
  /** At most 80 characters: a short word, number or date as JSON, anything else by type and size, a secret as `[redacted]`. */
  readonly received: string;
}

/** What one call of `permit` found, and what was done about it. */
export interface Violation {
  readonly label?: string;
  /** Who has called, shown only if that looks harmless. */
  readonly caller?: string;
  /** The call has passed, and these are the issues of the next rules. */
  readonly shadow?: true;
  /** `'warn'` stands for the keys that `unknown: 'warn'` has stripped. */
  readonly action: 'raise' | 'log' | 'ignore' | 'warn';
  readonly issues: readonly ViolationIssue[];
}

/** What a violation does: throw, or log and go on. A function decides per call, and may also `'ignore'`. */
export type Policy = 'raise' | 'log' | ((violation: Omit<Violation, 'action'>) => 'raise' | 'log' | 'ignore');

/** Where log lines go. `console`, pino and winston fit. */
export interface Logger {
  warn(message: string): unknown;
}

interface SharedOptions {
  /** What a violation does; `'raise'` by default. Under `'log'` the static type of the result can be wrong. */
  readonly onInvalid?: Policy | undefined;
  /** What happens to undeclared keys at every depth; `'strip'` by default. `'warn'` strips and logs. */
  readonly unknown?: 'strip' | 'warn' | 'reject' | 'keep' | undefined;
  /** Every field also accepts `null`. */
  readonly allowNull?: boolean | undefined;
  /** `console` by default. */
  readonly logger?: Logger | undefined;
  /** More keys whose values are never shown: parts of a name, in any case, or patterns. */
  readonly redact?: readonly (string | RegExp)[] | undefined;
  /** `false` shows every value by its type and size only. */
  readonly logValues?: boolean | undefined;
}

/** The options of `permit`. They override those of `configure`, except that `redact` adds up. */
export interface PermitOptions<AllowNull extends boolean = boolean> extends SharedOptions {
  /** Every field also accepts `null`. */
  readonly allowNull?: AllowNull | undefined;
  /** The params came from a query string or an HTML form. By default, told from their type. */
  readonly form?: boolean | undefined;
  /** Also writes the converted top-level values into `params`. */
  readonly inPlace?: boolean | undefined;
  /** Names the call site in logs and reports. */
  readonly label?: string | undefined;
  /** Names the client in logs and reports, such as `'ios/3.1'`. */
  readonly caller?: string | null | undefined;
}

/** The options of `check`. */
export interface CheckOptions<AllowNull extends boolean = boolean> extends Pick<
  PermitOptions<AllowNull>,
  'allowNull' | 'form'
> {
  /** What happens to undeclared keys at every depth; `'strip'` by default. */
  readonly unknown?: 'strip' | 'reject' | 'keep' | undefined;
}

/** The options of `configure`. */
export interface Configuration extends SharedOptions {
  /** `false` never generates code for hot parsers. The results are the same. */
  readonly compile?: boolean | undefined;
}
