import { distance } from 'fastest-levenshtein';
import type { Context } from '../../core/context.js';
import { general } from '../../core/issues/issue-template.js';
import { MAX_ISSUES } from '../../core/issues/issue.js';
import { leaf, link, type ParseFailure } from '../../core/issues/parse-failure.js';
import { withFallbacks } from '../../core/issues/unreadable.js';
import { Mark } from '../../core/marks.js';
import { objectFor, putOwn, type Fields } from '../../core/values.js';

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
  const message = (): string => {
    const suggestion = nearest(key, declared);
    return `is not a known parameter${suggestion === undefined ? '' : `; did you mean ${suggestion}?`}`;
  };
  return { ...leaf(general('unrecognized', message), withFallbacks(value)), marks: Mark.opaque };
}

function undeclaredKeys(input: Fields, declared: ReadonlySet<string>): string[] {
  return Object.keys(input).filter((key) => !declared.has(key) && input[key] !== undefined);
}

/** A map's result with the keys of `input` that it does not declare. */
export function withUndeclared(output: Fields, input: Fields, declared: ReadonlySet<string>): Fields {
  const keys = undeclaredKeys(input, declared);
  const kept = keys.length === 0 ? output : Object.assign(objectFor(keys), output);
  for (const key of keys) putOwn(kept, key, withFallbacks(input[key]));
  return kept;
}

/** Warns of the keys of `input` that its map does not declare, or rejects them. Gives the map's failures. */
export function reportUndeclared(
  policy: 'warn' | 'reject',
  input: Fields,
  declared: ReadonlySet<string>,
  failures: ParseFailure | undefined,
  context: Context,
): ParseFailure | undefined {
  const earlier = input === context.params ? context.declared : undefined;
  const warnings = policy === 'warn' ? context.warnings : undefined;
  let links = failures;
  for (const key of undeclaredKeys(input, declared)) {
    if ((warnings?.length ?? links?.count ?? 0) >= MAX_ISSUES) break;
    if (earlier?.has(key)) continue;
    const failure = unrecognized(key, input[key], declared);
    if (warnings === undefined) links = link(links, key, failure, 'client');
    else warnings.push(link(undefined, key, failure, 'client'));
  }
  return links;
}
