import type { Context, Failed } from '../core/context.js';
import { MISSING, type IssueTemplate } from '../core/issues/issue-template.js';
import { MAX_ISSUES, type Issue } from '../core/issues/issue.js';
import { leaf, link, under, type ParseFailure } from '../core/issues/parse-failure.js';
import { withoutValue } from '../core/issues/pending-issue.js';
import { isObject } from '../core/values.js';

export function valueAt(root: unknown, path: Issue['path']): unknown {
  return path.reduce<unknown>(
    (value, key) => (isObject(value) && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined),
    root,
  );
}

// Where Valibot, ArkType and Zod append what they got.
const RECEIVED = /,? (?:but )?received | \(was /;

/** Our messages go to clients and logs, so what another library says of the value is taken out. */
function expectationIn(message: string, received: unknown): string {
  const end = message.search(RECEIVED);
  if (end > 0) return message.slice(0, end);
  // A short value stands by chance in many messages, as 1 does in "at least 10".
  return String(isObject(received) ? '' : received).length > 3 ? withoutValue(message, received) : message;
}

/** Refuses a value for the issues that another library found in it. */
export function failForeign(
  code: string,
  issues: readonly Pick<Issue, 'path' | 'message'>[],
  value: unknown,
  context: Context,
): Failed {
  const leafOf = ({ path, message }: Pick<Issue, 'path' | 'message'>): ParseFailure => {
    const received = valueAt(value, path);
    const template: IssueTemplate = {
      kind: 'invalid',
      code,
      message: expectationIn(message, received),
      foreign: true,
    };
    return leaf(received === undefined && path.length > 0 ? MISSING : template, received);
  };
  let failure: ParseFailure | undefined;
  for (const issue of issues.slice(0, MAX_ISSUES)) {
    const [key, ...rest] = issue.path;
    if (key !== undefined) failure = link(failure, key, under(rest, leafOf(issue), 'unknown'), 'unknown');
    else failure = { ...leafOf(issue), earlier: failure, count: (failure?.count ?? 0) + 1 };
  }
  // Which keys the schema declares cannot be seen from here, so log-only mode lets no object through.
  return context.failInside(
    failure ?? leafOf({ path: [], message: 'is not valid' }),
    context.asItCame(value),
  );
}
