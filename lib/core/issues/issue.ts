import type { ReadonlyNonEmptyArray } from 'fp-ts/lib/ReadonlyNonEmptyArray.js';
import { cut } from '../text/text.js';

/**
 * Why a value was refused. `invalid` is the wrong type, `incorrect` the right type outside what is
 * allowed, and `malformed` a request body that cannot be read.
 */
export type IssueKind = 'invalid' | 'incorrect' | 'missing' | 'unrecognized' | 'limit' | 'malformed';

/** What an issue's message was made from, for wording it anew. They never hold the value. */
export interface IssueFacts {
  /** The bounds, as they were declared. */
  readonly min?: number | bigint | string | Date;
  readonly max?: number | bigint | string | Date;
  /** The bound that the value has missed. */
  readonly missed?: 'min' | 'max';
  /** The members of an enum or literal, or the tags of `P.tagged`. */
  readonly values?: readonly (string | number | bigint | boolean | null)[];
  readonly precision?: number;
  readonly scale?: number;
  /** The media types that are allowed. */
  readonly types?: readonly string[];
  /** That of `P.regexp` or `dateFormat`. */
  readonly pattern?: string;
  /** The version of a UUID. */
  readonly version?: number;
  readonly timeZone?: string;
  /** The codes that the branches of an `or` have refused with. */
  readonly codes?: readonly string[];
  /** The declared key that is nearest to an unknown one. */
  readonly suggestion?: string;
  /** A word for what is wrong, where the message names it: `'comma'`, `'impossible'`. */
  readonly cause?: string;
}

/** One reason why input was refused. */
export interface Issue {
  readonly kind: IssueKind;
  /** The name in `P` of what refused (`'id'`, `'gte'`, `'or'`), else the kind. */
  readonly code: string;
  /** The keys and indexes that lead to the value, such as `['friends', 1, 'age']`. */
  readonly path: readonly (string | number)[];
  /** What was expected. It never repeats the value, so it is safe to send to a client. */
  readonly message: string;
  /** The part of the request that `path` starts in. Only `permitRequest` sets it. */
  readonly in?: 'path' | 'query' | 'headers' | 'cookies' | 'body';
  /** Every issue that this library makes has them. They are not enumerable. */
  readonly facts?: IssueFacts;
}

/** An issue as `translate` gets it. */
export interface TranslatableIssue extends Issue {
  readonly facts: IssueFacts;
}

export function withFacts<Fresh extends Issue>(
  issue: Fresh,
  facts: IssueFacts = {},
): Fresh & TranslatableIssue {
  return Object.defineProperty(issue, 'facts', { value: facts }) as Fresh & TranslatableIssue;
}

// It makes plain objects. Unlike a literal's, they have room for `facts`, which then costs a fifth less to add.
const RoomyIssue = Object.assign(
  function (
    this: Record<string, unknown>,
    kind: IssueKind,
    code: string,
    path: Issue['path'],
    message: string,
  ) {
    this.kind = kind;
    this.code = code;
    this.path = path;
    this.message = message;
  },
  { prototype: Object.prototype },
) as unknown as new (kind: IssueKind, code: string, path: Issue['path'], message: string) => Issue;

export function createIssue(
  kind: IssueKind,
  code: string,
  path: Issue['path'],
  message: string,
  facts: IssueFacts,
): Issue {
  return withFacts(new RoomyIssue(kind, code, path, message), facts);
}

/** A changed copy. Spreading would lose the facts. */
export function amended<Base extends Issue, Changes extends Partial<Issue>>(
  issue: Base,
  changes: Changes,
): Base & Changes & TranslatableIssue {
  return withFacts({ ...issue, ...changes }, issue.facts);
}

/** From 1 to 100 issues, in the order of the shape. */
export type Issues = ReadonlyNonEmptyArray<Issue>;

export const MAX_ISSUES = 100;

// A client's key can be megabytes long, and stands in the path of every issue below it.
const MAX_KEY_LENGTH = 200;

export function pathText(path: Issue['path']): string {
  return path.map((key) => cut(String(key), MAX_KEY_LENGTH)).join('/');
}

/** A path after its part, if it has one: `body:lines/0/sku`. */
export function locationText({ path, in: part }: Pick<Issue, 'path' | 'in'>): string {
  return part === undefined ? pathText(path) : `${part}:${pathText(path)}`;
}

/** For the issues of a failure, which has at least one. */
export function asIssues(issues: readonly Issue[]): Issues {
  // The type of a list cannot say that a failure filled it.
  return issues as Issues;
}
