import { givenList, lostDigits, MISSING, type IssueTemplate } from '../issues/issue-template.js';
import { MAX_ISSUES } from '../issues/issue.js';
import { leaf, link, under, type KeyOrigin, type ParseFailure } from '../issues/parse-failure.js';
import { Unreadable, unreadableIn, withFallbacks } from '../issues/unreadable.js';
import type { Node } from '../parser/node.js';
import { isArray, isBlob, isBytes, isDate, isObject } from '../values/values.js';
import type { BranchMemo } from './branch-memo.js';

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
  /** Undeclared keys are collected as under 'warn', for a report, whatever happens to them. */
  readonly notesUndeclared: boolean;
  /** The handler may get the request as it was sent, so the keys that another library would strip count too. */
  readonly isGuard?: boolean;
}

export const PLAIN_MODE: Mode = {
  unknown: 'strip',
  allowNull: false,
  lenient: false,
  notesUndeclared: false,
};

const NO_FAILURE = leaf(MISSING, undefined);

function holdsNoKeys(value: unknown): boolean {
  if (typeof value === 'function') return false;
  return !isObject(value) || isBlob(value) || isDate(value) || isBytes(value);
}

/** An application may have changed the parsed JSON. Where it has added or removed items, the others have moved. */
export function matchingDigits(value: unknown, twin: unknown): unknown {
  return isArray(twin) && (!isArray(value) || value.length !== twin.length) ? undefined : twin;
}

/** The state of one call of `parse`, `check` or `permit`. */
export class Context {
  /** Lets a container count the calls that it runs in, without keeping one alive. 0 until a container numbers it. */
  callNumber = 0;
  /** Why the parser that last returned `FAILED` did so. */
  failure: ParseFailure = NO_FAILURE;
  /** The undeclared keys that were met, in a mode that collects them. */
  readonly warnings: ParseFailure[] | undefined;
  /** A limit on recursion was passed, so no parser gives a refused value a second try. */
  hitLimit = false;
  /**
   * Set where the input came from JSON text with numbers too long for a double. It is a twin of the
   * value that is being read, in which such numbers are strings. After a step that has made a new value,
   * it is a test for the numbers that were rounded. Parsers that care use `asWritten`.
   */
  digits: unknown = undefined;
  /** A `P.form` is running, whose input may be that of a form library. */
  isInFormParser = false;
  /** That of the value which is being read, inside a union or join whose operands may share callbacks. */
  memo: BranchMemo | undefined = undefined;
  /** Read through `CallState`. */
  states: unknown[] | undefined = undefined;

  constructor(
    readonly mode: Mode,
    /** The values came from a form or query string, which has blanks and may hold an `Unreadable`. */
    public form: boolean,
    /** The top-level object of `permit` or `check`. */
    readonly params?: unknown,
    /** The keys of `params` that earlier calls declared. */
    readonly declared?: Pick<ReadonlySet<string>, 'has'>,
  ) {
    this.warnings = mode.unknown === 'warn' || mode.notesUndeclared ? [] : undefined;
  }

  /** Refuses a value. */
  fail(template: IssueTemplate, value: unknown): Failed {
    if (this.form && value instanceof Unreadable) return this.failOnUnreadable(value);
    let cause = template.single === true && isArray(value) ? givenList(template) : template;
    if (this.hasLostDigitsOf(value)) cause = lostDigits(template);
    this.failure = leaf(cause, value, this.asItCame(value));
    return FAILED;
  }

  hasLostDigitsOf(value: unknown): boolean {
    return typeof this.digits === 'function' && (this.digits as (value: unknown) => boolean)(value);
  }

  /** Refuses a value that has its type and only fails a check, so that all it holds is allowed. */
  failCheck(template: IssueTemplate, value: unknown): Failed {
    this.failure = leaf(template, value, value);
    return FAILED;
  }

  /** Refuses a container for the failures of its children. What it did convert is the salvage. */
  failInside(links: ParseFailure, converted: unknown): Failed {
    links.salvage = converted;
    return this.failWith(links);
  }

  /** Refuses a value for a limit on recursion, after which nothing more is read. */
  failAtLimit(template: IssueTemplate, value: unknown): Failed {
    this.hitLimit = true;
    return this.failWith(leaf(template, value));
  }

  failWith(failure: ParseFailure): Failed {
    this.failure = failure;
    return FAILED;
  }

  /** For a parser that passes a value on without looking inside: fails, if an `Unreadable` is in it. */
  refusesUnreadable(value: unknown): boolean {
    const unreadable = this.form ? unreadableIn(value) : undefined;
    if (unreadable !== undefined) this.failOnUnreadable(unreadable);
    return unreadable !== undefined;
  }

  private failOnUnreadable({ template, fallback, path }: Unreadable): Failed {
    return this.failWith(under(path, leaf(template, fallback, this.asItCame(fallback)), 'client'));
  }

  /** What log-only mode may pass on of a refused value: nothing that could hold an undeclared key. */
  asItCame(refused: unknown): unknown {
    if (!this.mode.lenient) return undefined;
    const value = this.form ? withFallbacks(refused) : refused;
    if (this.mode.unknown === 'keep' || holdsNoKeys(value)) return value;
    return isArray(value) && value.every(holdsNoKeys) ? value.slice() : undefined;
  }

  /** Whether a container can stop early: no more issues would be listed, and no salvage is needed. */
  hasEnough(links: ParseFailure): boolean {
    return links.count >= MAX_ISSUES && !this.mode.lenient;
  }

  /** Runs the parser of a container's child with its digits and its memo, and puts what it warned of under the child's key. */
  runChild(node: Node, value: unknown, key: string | number, origin: KeyOrigin = 'shape'): unknown {
    const name = typeof key === 'string' ? key : undefined;
    const { warnings, digits, memo } = this;
    if (warnings === undefined && digits === undefined && memo === undefined)
      return node.run(value, this, name);
    const start = warnings?.length ?? 0;
    // A list takes one number as its item, whose digits are then those of the list.
    if (isObject(digits)) this.digits = matchingDigits(value, Reflect.get(digits, key));
    this.memo = memo?.under(key, node, value);
    const result = node.run(value, this, name);
    this.digits = digits;
    this.memo = memo;
    if (warnings !== undefined && warnings.length !== start) this.putWarningsUnder(start, key, origin);
    return result;
  }

  putWarningsUnder(start: number, key: string | number, origin: KeyOrigin): void {
    this.amendWarnings(start, (warning) => link(undefined, key, warning, origin));
  }

  /** Changes the warnings that were added since there were `start` of them. */
  amendWarnings(start: number, amend: (warning: ParseFailure) => ParseFailure): void {
    if (this.warnings === undefined || this.warnings.length === start) return;
    this.warnings.push(...this.warnings.splice(start).map(amend));
  }
}
