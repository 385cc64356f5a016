import { amended, pathText } from '../../core/issues/issue.js';
import type { ParseFailure } from '../../core/issues/parse-failure.js';
import { type PendingIssue, pendingIssuesOf, withoutValue } from '../../core/issues/pending-issue.js';
import { pathWithNames } from '../../core/parser/client-keys.js';
import { Mark } from '../../core/parser/marks.js';
import type { Node } from '../../core/parser/node.js';
import { printable } from '../../core/text/text.js';
import type { Counted } from '../../policy/counted.js';
import { applyPolicy, tellShadow } from '../../policy/decide.js';
import { withPrivateMarked } from '../../policy/private-places.js';
import { redacted, withoutOddKeys } from '../../policy/redaction.js';
import { MAX_NAME_LENGTH } from '../../policy/safe-to-show.js';
import type { Settings } from '../../policy/settings.js';

/** Why an answer does not fit its `returns`. `node` is the parser that has refused `body`, if one has. */
export interface Misfit {
  readonly failure: ParseFailure;
  readonly node?: Node;
  readonly body?: unknown;
  /** It fits, and would not fit the next rules. */
  readonly isShadow?: true;
}

const WHOLE = '(body)';

/** A field is a secret under either of its names. */
function withOurNames(pending: PendingIssue, node: Node, body: unknown, { redact }: Settings): PendingIssue {
  const { issue, marks } = pending;
  return {
    ...pending,
    parser: undefined,
    issue: amended(issue, { path: pathWithNames(node, issue, body) }),
    marks: redacted(pending, redact) ? marks | Mark.sensitive : marks,
  };
}

function described(pending: PendingIssue, { redact }: Settings): string {
  const { path, message } = redacted(pending, redact) ?? pending.issue;
  const place = printable(pathText(withoutOddKeys(path, pending.origins)), MAX_NAME_LENGTH) || WHOLE;
  return `${place} ${withoutValue(pending.withoutKeys ?? message, pending.quoted)}`;
}

/** Logs and counts a misfit, or throws. The error is a plain one, since the fault is the server's. */
export function judgeMisfit(
  { failure, node, body, isShadow }: Misfit,
  owner: string,
  settings: Settings,
  counted: Counted,
): void {
  // By the client's keys first, and by our names when the policy is applied.
  const byKey = withPrivateMarked(pendingIssuesOf(failure, undefined, node), settings.redact);
  const pending = byKey.map((one) => ({
    ...(node ? withOurNames(one, node, body, settings) : one),
    root: body,
  }));
  const errorFor = (first: PendingIssue, more: number): Error =>
    new Error(
      `Invalid answer of ${owner}: ${described(first, settings)}${more > 0 ? ` (and ${more} more)` : ''}`,
    );
  (isShadow ? tellShadow : applyPolicy)(pending, settings, { whole: WHOLE, errorFor, counted });
}
