import type { Context, Failed } from '../core/call/context.js';
import { MISSING } from '../core/issues/issue-template.js';
import { MAX_ISSUES, type Issue } from '../core/issues/issue.js';
import { following, leaf, link, under, type ParseFailure } from '../core/issues/parse-failure.js';
import { NOT_VALID } from '../core/issues/pending-issue.js';
import { isDate, isObject } from '../core/values/values.js';
import { withoutKeys, withoutValues } from './quoted-values.js';

export function valueAt(root: unknown, path: Issue['path']): unknown {
  return path.reduce<unknown>(
    (value, key) => (isObject(value) && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined),
    root,
  );
}

/** What a library's issue tells besides its path and message. */
interface Hints {
  /** The values that the library names beside its message, which it may have converted. */
  readonly seen?: readonly unknown[];
  /** It comes from a rule that the user wrote, which may be about several fields. */
  readonly isRefinement?: boolean;
}

/** Refuses a value for the issues that another library found in it. */
export function failForeign(
  code: string,
  issues: readonly (Pick<Issue, 'path' | 'message'> & Hints)[],
  value: unknown,
  context: Context,
): Failed {
  const leafOf = ({ path, message, seen = [], isRefinement }: (typeof issues)[number]): ParseFailure => {
    const received = valueAt(value, path);
    const isAbsent = received === undefined && path.length > 0;
    if (isAbsent && !isRefinement) return leaf(MISSING, received);
    // A refinement sees the whole object, and may quote any of it.
    const values = isRefinement
      ? [valueAt(value, path.slice(0, -1)), ...seen]
      : [received, ...seen].filter((one) => !isObject(one) || isDate(one));
    const safe = withoutValues(message, values);
    return leaf(
      {
        ...(isAbsent ? MISSING : { kind: 'invalid', code }),
        message: safe,
        quoted: received,
        withoutKeys: withoutKeys(safe, path, received),
      },
      received,
    );
  };
  let failure: ParseFailure | undefined;
  for (const issue of issues.slice(0, MAX_ISSUES)) {
    const [key, ...rest] = issue.path;
    if (key !== undefined) failure = link(failure, key, under(rest, leafOf(issue), 'unknown'), 'unknown');
    else failure = following(failure, leafOf(issue));
  }
  // Which keys the schema declares cannot be seen from here, so log-only mode lets no object through.
  return context.failInside(failure ?? leafOf({ path: [], message: NOT_VALID }), context.asItCame(value));
}
