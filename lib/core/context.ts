import type { Attempts } from './attempts.js';
import { leaf, link, under, type Failure, type KeyOrigin } from './failure.js';
import { Flaw, flawIn, withoutFlaws } from './flaw.js';
import { MAX_ISSUES } from './issue.js';
import { givenList, MISSING, type Problem } from './problem.js';
import { isArray, isBlob, isDate, isObject } from './values.js';

/** What a parser returns in place of a value when it refuses. The reason is in `context.failure`. */
export const FAILED: unique symbol = Symbol('failed');
export type Failed = typeof FAILED;

/** A parser's rule. `name` is the key of the field that holds the value, where there is one. */
export type Run<A = unknown> = (value: unknown, context: Context, name?: string) => A | Failed;

export type UnknownKeys = 'strip' | 'warn' | 'reject' | 'keep';

/** The options of a call that change how values are read. */
export interface Mode {
  readonly unknown: UnknownKeys;
  readonly allowNull: boolean;
  /** The call may go on after an issue, so everything is read and each failure has its salvage. */
  readonly lenient: boolean;
}

export const PLAIN_MODE: Mode = { unknown: 'strip', allowNull: false, lenient: false };

const NO_FAILURE = leaf(MISSING, undefined);

function holdsNoKeys(value: unknown): boolean {
  if (typeof value === 'function') return false;
  return !isObject(value) || isBlob(value) || isDate(value) || value instanceof Uint8Array;
}

/** The state of one call of `parse`, `check` or `permit`. */
export class Context {
  /** Tells calls apart without keeping their input alive; 0 until a parser that is not yet hot asks. */
  serial = 0;
  /** Why the parser that last returned `FAILED` did so. */
  failure: Failure = NO_FAILURE;
  /** The undeclared keys that `unknown: 'warn'` has stripped; `undefined` in other modes. */
  readonly warnings: Failure[] | undefined;
  /** How many `P.lazy` and `or` parsers are running. */
  depth = 0;
  alternatives = 0;
  /** A limit was passed, so recursion has stopped. */
  exhausted = false;
  attempts: Attempts | undefined = undefined;
  /** The lazy parsers that are running on a scalar. */
  openScalars: { readonly run: Run; readonly value: unknown }[] | undefined = undefined;
  /** The names before the brackets of the keys of `params`, once someone has asked. */
  bracketed: Set<string> | undefined = undefined;

  constructor(
    readonly mode: Mode,
    public form: boolean,
    /** The top-level object of `permit` or `check`. */
    readonly params?: unknown,
    /** The keys of `params` that earlier calls declared. */
    readonly declared?: ReadonlySet<string>,
  ) {
    this.warnings = mode.unknown === 'warn' ? [] : undefined;
  }

  /** Refuses a value. */
  fail(problem: Problem, value: unknown): Failed {
    if (this.form && value instanceof Flaw) return this.failOnFlaw(value);
    const cause = problem.single === true && isArray(value) ? givenList(problem) : problem;
    this.failure = leaf(cause, value, this.asItCame(value));
    return FAILED;
  }

  /** Refuses a value that has its type and only fails a check, so that all it holds is allowed. */
  failCheck(problem: Problem, value: unknown): Failed {
    this.failure = leaf(problem, value, value);
    return FAILED;
  }

  /** Refuses a container for the failures of its children, going on with what was converted. */
  failInside(links: Failure, converted: unknown): Failed {
    links.salvage = converted;
    return this.failWith(links);
  }

  failWith(failure: Failure): Failed {
    this.failure = failure;
    return FAILED;
  }

  /** Whether a value that is passed on unread holds part of a form that could not be read. */
  refusesFlawed(value: unknown): boolean {
    const flaw = this.form ? flawIn(value) : undefined;
    if (flaw !== undefined) this.failOnFlaw(flaw);
    return flaw !== undefined;
  }

  private failOnFlaw({ problem, fallback, path }: Flaw): Failed {
    return this.failWith(under(path, leaf(problem, fallback, this.asItCame(fallback)), 'client'));
  }

  /** What log-only mode may pass on of a refused value: nothing that could hold an undeclared key. */
  asItCame(refused: unknown): unknown {
    if (!this.mode.lenient) return undefined;
    const value = this.form ? withoutFlaws(refused) : refused;
    if (this.mode.unknown === 'keep' || holdsNoKeys(value)) return value;
    return isArray(value) && value.every(holdsNoKeys) ? value.slice() : undefined;
  }

  /** Whether a container with these failures has no reason to read on. */
  hasEnough(links: Failure): boolean {
    return links.count >= MAX_ISSUES && !this.mode.lenient;
  }

  /** Runs the parser of a container's child, and puts what it warned of under the child's key. */
  runChild(run: Run, value: unknown, key: string | number, origin: KeyOrigin = 'shape'): unknown {
    const name = typeof key === 'string' ? key : undefined;
    if (this.warnings === undefined) return run(value, this, name);
    const start = this.warnings.length;
    const result = run(value, this, name);
    this.amendWarnings(start, (warning) => link(undefined, key, warning, origin));
    return result;
  }

  amendWarnings(start: number, amend: (warning: Failure) => Failure): void {
    if (this.warnings === undefined || this.warnings.length === start) return;
    this.warnings.push(...this.warnings.splice(start).map(amend));
  }
}
