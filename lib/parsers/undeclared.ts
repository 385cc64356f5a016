import { distance } from 'fastest-levenshtein';
import type { Context, UnknownKeys } from '../core/context.js';
import { leaf, link, Mark, marked, type Failure } from '../core/failure.js';
import { withoutFlaws } from '../core/flaw.js';
import { MAX_ISSUES } from '../core/issue.js';
import { general } from '../core/problem.js';
import { prepareFor, putOwn, type Fields } from '../core/values.js';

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

function unrecognized(key: string, value: unknown, declared: Iterable<string>): Failure {
  const message = (): string => {
    const suggestion = nearest(key, declared);
    return `is not a known parameter${suggestion === undefined ? '' : `; did you mean ${suggestion}?`}`;
  };
  return marked(leaf(general('unrecognized', message), withoutFlaws(value)), Mark.opaque);
}

/** Keeps, warns of or rejects the keys of `input` that its map does not declare. Gives the map's failures. */
export function handleUndeclared(
  policy: Exclude<UnknownKeys, 'strip'>,
  declared: ReadonlySet<string>,
  input: Fields,
  output: Fields,
  failures: Failure | undefined,
  context: Context,
): Failure | undefined {
  const keys = Object.keys(input);
  const earlier = input === context.params ? context.declared : undefined;
  const { warnings } = context;
  const keeps = context.mode.unknown === 'keep';
  if (keeps) prepareFor(output, keys);
  let links = failures;
  for (const key of keys) {
    const value = input[key];
    if (value === undefined || declared.has(key)) continue;
    // A strict map rejects even under 'keep', and then log-only mode goes on with the key.
    if (keeps) putOwn(output, key, withoutFlaws(value));
    if (policy === 'keep' || earlier?.has(key)) continue;
    if (policy === 'warn') {
      if (warnings === undefined || warnings.length >= MAX_ISSUES) break;
      warnings.push(link(undefined, key, unrecognized(key, value, declared), 'client'));
    } else if (links === undefined || links.count < MAX_ISSUES) {
      links = link(links, key, unrecognized(key, value, declared), 'client');
    } else if (!keeps) break;
  }
  return links;
}
