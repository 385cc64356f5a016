import { amended, type Issue } from '../core/issues/issue.js';
import type { KeyOrigin } from '../core/issues/parse-failure.js';
import { concealed, withoutValue, type PendingIssue } from '../core/issues/pending-issue.js';
import { fieldsAt, partsAt } from '../core/parser/client-keys.js';
import type { Field } from '../core/parser/definition.js';
import { marksOf } from '../core/parser/marks-of.js';
import { Mark } from '../core/parser/marks.js';
import { isSecretName } from '../core/secrets/secret-names.js';
import { isPlainName, REDACTED } from '../core/text/text.js';
import { MAX_LEVELS } from '../form/limits.js';

// A key is searched for every issue below it, and may be megabytes long. A longer one counts as secret.
export const MAX_KEY_SEARCHED = 1000;

export function isSecretKey(key: string | number, redact: readonly (string | RegExp)[]): boolean {
  if (typeof key === 'number') return false;
  // `search` ignores the state that a pattern with the flag g keeps.
  const matches = (more: string | RegExp): boolean =>
    typeof more === 'string' ? key.toLowerCase().includes(more.toLowerCase()) : key.search(more) >= 0;
  return key.length > MAX_KEY_SEARCHED || isSecretName(key) || redact.some(matches);
}

/** For each step of an issue's path, the fields that are sent under it. A client's `card.number` is two steps. */
function* stepsAlong({
  issue,
  origins,
  parser,
}: PendingIssue): Generator<{ index: number; key: string; start: string; fields: Field[] }> {
  // Fields with neither a key of their own nor a mark add nothing to what the path says.
  let nodes = parser?.mayHaveKey || parser?.mayHaveMarks ? [parser] : [];
  for (const [index, whole] of issue.path.entries()) {
    const isSplit =
      typeof whole === 'string' && origins[index] !== 'shape' && whole.length <= MAX_KEY_SEARCHED;
    let start = '';
    for (const step of isSplit ? whole.split('.', MAX_LEVELS) : [whole]) {
      start += `${start && '.'}${step}`;
      if (typeof step === 'string') yield { index, key: step, start, fields: fieldsAt(nodes, step, 'key') };
      if (nodes.length > 0) nodes = [...new Set(partsAt(nodes, step, 'key'))];
    }
  }
}

/** The names that the shape has for the keys of an issue's path. */
export const namesAlong = (pending: PendingIssue): string[] =>
  [...stepsAlong(pending)].flatMap(({ fields }) => fields.map(({ name }) => name));

/** The first step of a path that is a secret, by its key or its field's name, and as much of its key as may be shown. */
function secretIn(
  pending: PendingIssue,
  redact: readonly (string | RegExp)[],
): [index: number, shown: string] | undefined {
  for (const { index, key, start, fields } of stepsAlong(pending)) {
    const whole = String(pending.issue.path[index]);
    const isInside = start.length < whole.length;
    const isSecret = (field: Field): boolean =>
      (field.name !== key && isSecretKey(field.name, redact)) ||
      (isInside && (marksOf(field.node) & Mark.sensitive) !== 0);
    if (isSecretKey(key, redact) || fields.some(isSecret))
      return [index, isInside ? `${start}.${REDACTED}` : whole];
  }
  // An entry of `redact` may have a dot itself.
  const index = pending.issue.path.findIndex((key) => String(key).includes('.') && isSecretKey(key, redact));
  return index < 0 ? undefined : [index, String(pending.issue.path[index])];
}

/** If an issue is under a secret: the issue without anything of the value, keys inside it included. */
export function redacted(pending: PendingIssue, redact: readonly (string | RegExp)[]): Issue | undefined {
  const { issue, origins, quoted, withoutKeys } = pending;
  const [secretAt, shown] = secretIn(pending, redact) ?? [];
  if (secretAt === undefined) return undefined;
  const path = issue.path.map((key, index) =>
    index > secretAt ? concealed(key, origins[index]) : index === secretAt ? (shown ?? key) : key,
  );
  return amended(issue, { path, message: withoutValue(withoutKeys ?? issue.message, quoted) });
}

/** A path in which each key of the client's that is no plain name is shown by its length, as `key(23)`. */
export function withoutOddKeys(path: Issue['path'], origins: readonly KeyOrigin[]): (string | number)[] {
  return path.map((key, index) => {
    const isShown = origins[index] === 'shape' || key === REDACTED || isPlainName(String(key));
    return isShown ? key : `key(${String(key).length})`;
  });
}
