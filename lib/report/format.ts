import { isLeft } from 'fp-ts/lib/Either.js';
import { pathText } from '../core/issues/issue.js';
import type { Parser } from '../core/types/parser.js';
import { isMap } from '../core/values/values.js';
import { gte } from '../parsers/checks/comparisons.js';
import { rfc3339Datetime } from '../parsers/dates/dates.js';
import { integer } from '../parsers/numbers/integers.js';
import { boolean } from '../parsers/scalars/booleans.js';
import { enumeration, literal } from '../parsers/scalars/enum.js';
import { string } from '../parsers/scalars/strings.js';
import { array, record } from '../parsers/structures/collections.js';
import { lazy } from '../parsers/structures/combinators.js';
import { map } from '../parsers/structures/map-object.js';
import { KINDS, type Received, type Seen } from './survey/seen.js';

/** A caller of an issue. Among very many callers, its count may be too low. */
export interface CallerCount {
  readonly caller: string;
  readonly count: number;
}

/** One kind of issue under one label. Times are ISO 8601, in UTC. */
export interface IssueCount {
  /** The path with indexes and the client's keys as `*`, after its part (`body:`) if it has one. */
  readonly path: string;
  readonly code: string;
  /** How many calls had it. */
  readonly count: number;
  readonly first: string;
  readonly last: string;
  /** Up to three different previews of what was sent. */
  readonly previews: readonly string[];
  /** Up to ten, the most frequent first. */
  readonly callers?: readonly CallerCount[];
}

/** An undeclared key, or a converted field, under one label. */
export interface UndeclaredCount {
  /** As the path of an issue, but with the key itself at its end. */
  readonly path: string;
  /** How many calls had it. */
  readonly count: number;
}

/** The calls under one label. The optional members are absent where there is nothing to count. */
export interface LabelCount {
  readonly label: string;
  readonly calls: number;
  /** How many violations they had. A call that both fails and has keys stripped with a warning has two. */
  readonly violations: number;
  readonly issues: readonly IssueCount[];
  /** Requests that `survey` saw answered below 400 with no shape. */
  readonly unguarded?: number;
  /** Calls of a watching guard whose body no parser read. */
  readonly unchecked?: number;
  /** Calls of a guard with a body that nothing had a shape for. */
  readonly unshapedBodies?: number;
  /** Likewise with a query. Its keys are under `undeclared`. */
  readonly unshapedQueries?: number;
  /** Calls of a guard in which a `P.from` that offers no JSON Schema has read an object. */
  readonly hiddenKeys?: number;
  readonly undeclared?: readonly UndeclaredCount[];
  /** The fields that the mode 'replace' changes. */
  readonly converted?: readonly UndeclaredCount[];
  /** Calls with a violation, or a body that was not checked, that the application itself answered with 400 or above. */
  readonly excused?: number;
  /** Their issues, which are not among `issues` and `violations`. */
  readonly excusedIssues?: readonly IssueCount[];
  /** Calls that a guard has refused, and their issues. They are no `violations` either. */
  readonly refused?: number;
  readonly refusedIssues?: readonly IssueCount[];
  /** Calls that have passed and that the next rules would refuse, and their issues. */
  readonly shadowed?: number;
  readonly shadowedIssues?: readonly IssueCount[];
  /** A guard has counted calls. */
  readonly isGuarded?: boolean;
  /** That guard has refused, or would have refused, what is not valid. */
  readonly isEnforced?: boolean;
  /** It has `unknown: 'keep'`, so that 'replace' strips nothing. */
  readonly keepsUndeclared?: boolean;
  /** `guardAll` has a shape for it, and it has had no call. */
  readonly isUnused?: boolean;
  /** It may stand for several routes. */
  readonly isVague?: boolean;
  /** When the first and the last of its calls and requests came. */
  readonly first?: string;
  readonly last?: string;
  /** What `survey` saw the route receive. */
  readonly received?: Received;
}

/** A rollout report as it is stored. Every later release reads every earlier `version`. */
export interface ReportJson {
  readonly version: 1;
  readonly labels: readonly LabelCount[];
}

export const VERSION = 1;
export const MAX_PREVIEWS = 3;

const text = string.required();
const count = integer.and(gte(0)).required();
const optionalCount = integer.and(gte(0));
const optionalTime = rfc3339Datetime.transform((date) => date.toISOString());
const time = optionalTime.required();
const issueCount = map({
  path: text,
  code: text,
  count,
  first: time,
  last: time,
  previews: array(string).required(),
  callers: array({ caller: text, count }),
});
const seen: Parser<Seen> = lazy(() =>
  map({
    kinds: record(optionalCount, enumeration(KINDS)).required(),
    keys: array({ key: text, seen: seen.required() }),
    items: seen,
    others: map({ objects: count, overflowed: boolean.required(), seen: seen.required() }),
  }),
);
const labelCount = map({
  label: text,
  calls: count,
  violations: count,
  issues: array(issueCount).required(),
  unguarded: optionalCount,
  unchecked: optionalCount,
  unshapedBodies: optionalCount,
  unshapedQueries: optionalCount,
  hiddenKeys: optionalCount,
  undeclared: array({ path: text, count }),
  converted: array({ path: text, count }),
  excused: optionalCount,
  excusedIssues: array(issueCount),
  refused: optionalCount,
  refusedIssues: array(issueCount),
  shadowed: optionalCount,
  shadowedIssues: array(issueCount),
  isGuarded: boolean,
  isEnforced: boolean,
  keepsUndeclared: boolean,
  isUnused: boolean,
  isVague: boolean,
  first: optionalTime,
  last: optionalTime,
  received: map({
    samples: count,
    forms: count,
    unparsed: optionalCount,
    otherTypes: optionalCount,
    path: seen,
    query: seen,
    body: seen,
  }),
});
const report = map({ version: literal(VERSION).required(), labels: array(labelCount).required() });

function decoded(what: string, json: unknown): unknown {
  try {
    // Text as it was stored, perhaps by an editor that adds a byte order mark.
    return typeof json === 'string' ? JSON.parse(json.trim()) : json;
  } catch (error) {
    throw new TypeError(`${what} is not a rollout report: it is not JSON`, { cause: error });
  }
}

/** Checks that stored JSON, as text, parsed or a report itself, is a report that this release can read. */
export function readReport(what: string, stored: unknown): ReportJson {
  const isRunning = isMap(stored) && typeof stored.toJSON === 'function';
  const json = decoded(what, isRunning ? JSON.stringify(stored) : stored);
  if (isMap(json) && typeof json.version === 'number' && json.version > VERSION) {
    throw new TypeError(
      `${what} is a report of version ${json.version}, and this release reads up to version ${VERSION}: upgrade stronger-params`,
    );
  }
  const result = report.parse(json);
  if (!isLeft(result)) return result.right;
  const [{ path, message }] = result.left;
  throw new TypeError(`${what} is not a rollout report: ${pathText(path) || 'it'} ${message}`);
}
