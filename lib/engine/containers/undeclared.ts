import { distance } from 'fastest-levenshtein';
import type { Context } from '../../core/call/context.js';
import { general } from '../../core/issues/issue-template.js';
import { MAX_ISSUES, type IssueFacts } from '../../core/issues/issue.js';
import { leaf, link, revised, type ParseFailure } from '../../core/issues/parse-failure.js';
import { withFallbacks } from '../../core/issues/unreadable.js';
import { Mark } from '../../core/parser/marks.js';
import { objectFor, putOwn, type Fields } from '../../core/values/values.js';

/** The declared key that `key` is most likely a slip for. */
function nearest(key: string, declared: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Infinity;
  for (const candidate of declared) {
    // Two edits cover swapped letters, but would match any short key with any other.
    const allowed = candidate.length <= 3 ? 1 : Math.max(2, Math.floor(candidate.length / 3));
    if (Math.abs(key.length - candidate.length) > allowed) continue;
    const edits = distance(key.toLowerCase(), candidate.toLowerCase());
    if (edits <= allowed && edits < candidate.length && edits < bestDistance)
      [best, bestDistance] = [candidate, edits];
  }
  return best;
}

function unrecognized(key: string, value: unknown, declared: Iterable<string>): ParseFailure {
  let known: IssueFacts | undefined;
  const facts = (): IssueFacts => {
    const suggestion = known ? undefined : nearest(key, declared);
    return (known ??= suggestion === undefined ? {} : { suggestion });
  };
  const message = (): string => {
    const { suggestion } = facts();
    return `is not a known parameter${suggestion === undefined ? '' : `; did you mean ${suggestion}?`}`;
  };
  return revised(leaf(general('unrecognized', message, facts), withFallbacks(value)), { marks: Mark.opaque });
}

/** A result with these keys of `input`, which its maps do not declare. */
export function withUndeclared(
  output: Fields,
  input: Fields,
  keys: readonly string[],
  neverKept: ReadonlySet<string>,
): Fields {
  const kept = keys.length === 0 ? output : Object.assign(objectFor(keys), output);
  for (const key of keys) {
    if (!neverKept.has(key) && !Object.hasOwn(kept, key)) putOwn(kept, key, withFallbacks(input[key]));
  }
  return kept;
}

/** Warns of keys of `input` that its map does not declare, or rejects them. Gives the map's failures. */
export function reportUndeclared(
  policy: 'warn' | 'reject',
  input: Fields,
  keys: readonly string[],
  declared: ReadonlySet<string>,
  failures: ParseFailure | undefined,
  context: Context,
): ParseFailure | undefined {
  const earlier = input === context.params ? context.declared : undefined;
  const warnings = policy === 'warn' ? context.warnings : undefined;
  let links = failures;
  for (const key of keys) {
    if ((warnings?.length ?? links?.count ?? 0) >= MAX_ISSUES) break;
    if (earlier?.has(key)) continue;
    const failure = unrecognized(key, input[key], declared);
    if (warnings === undefined) links = link(links, key, failure, 'client');
    else warnings.push(link(undefined, key, failure, 'client'));
  }
  return links;
}
