import { amended, type Issue } from '../core/issues/issue.js';
import type { KeyOrigin } from '../core/issues/parse-failure.js';
import { concealed, withoutValue, type PendingIssue } from '../core/issues/pending-issue.js';
import { isSecretName } from '../core/secrets/secret-names.js';
import { isPlainName, REDACTED } from '../core/text/text.js';

// A key is searched for every issue below it, and may be megabytes long. A longer one counts as secret.
export const MAX_KEY_SEARCHED = 1000;

export function isSecretKey(key: string | number, redact: readonly (string | RegExp)[]): boolean {
  if (typeof key === 'number') return false;
  // `search` ignores the state that a pattern with the flag g keeps.
  const matches = (more: string | RegExp): boolean =>
    typeof more === 'string' ? key.toLowerCase().includes(more.toLowerCase()) : key.search(more) >= 0;
  return key.length > MAX_KEY_SEARCHED || isSecretName(key) || redact.some(matches);
}

/** If an issue is under a redacted key: the issue without anything of the value, keys inside it included. */
export function redacted(
  { issue, origins, quoted }: PendingIssue,
  redact: readonly (string | RegExp)[],
): Issue | undefined {
  const secretAt = issue.path.findIndex((key) => isSecretKey(key, redact));
  if (secretAt < 0) return undefined;
  const path = issue.path.map((key, index) => (index > secretAt ? concealed(key, origins[index]) : key));
  return amended(issue, { path, message: withoutValue(issue.message, quoted) });
}

/** A path in which each key of the client's that is no plain name is shown by its length, as `key(23)`. */
export function withoutOddKeys(path: Issue['path'], origins: readonly KeyOrigin[]): (string | number)[] {
  return path.map((key, index) => {
    const isShown = origins[index] === 'shape' || key === REDACTED || isPlainName(String(key));
    return isShown ? key : `key(${String(key).length})`;
  });
}
