import { isLeft } from 'fp-ts/lib/Either.js';
import { pathText } from '../core/issues/issue.js';
import { isMap } from '../core/values.js';
import { gte } from '../parsers/checks/comparisons.js';
import { rfc3339Datetime } from '../parsers/dates/dates.js';
import { integer } from '../parsers/numbers/integers.js';
import { literal } from '../parsers/scalars/enum.js';
import { string } from '../parsers/scalars/strings.js';
import { array } from '../parsers/structures/collections.js';
import { map } from '../parsers/structures/map-object.js';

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
}

/** The calls under one label. */
export interface LabelCount {
  readonly label: string;
  readonly calls: number;
  /** How many violations they had. A call that both fails and has keys stripped with a warning has two. */
  readonly violations: number;
  readonly issues: readonly IssueCount[];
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
const time = rfc3339Datetime.transform((date) => date.toISOString()).required();
const issueCount = map({
  path: text,
  code: text,
  count,
  first: time,
  last: time,
  previews: array(string).required(),
});
const labelCount = map({
  label: text,
  calls: count,
  violations: count,
  issues: array(issueCount).required(),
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

/** Checks that stored JSON, as text or parsed, is a report that this release can read. */
export function readReport(what: string, stored: unknown): ReportJson {
  const json = decoded(what, stored);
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
