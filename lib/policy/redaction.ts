import type { Issue } from '../core/issues/issue.js';
import { concealed, withoutValue, type PendingIssue } from '../core/issues/pending-issue.js';
import { MAX_PREVIEW } from './preview.js';

// Parts of a name, so that apiKey, x-api-key and APIKEY all match. Hiding too much is the safe mistake.
const SECRET_KEY =
  /passw|passphrase|passcode|pwd|secret|token|jwt|key|authorization|credential|cookie|session|otp|ssn|card|cvv|cvc|iban/i;

// A key is searched for every issue below it, and may be megabytes long. A longer one counts as secret.
const MAX_KEY_SEARCHED = 1000;

function isSecretKey(key: string | number, redact: readonly (string | RegExp)[]): boolean {
  if (typeof key === 'number') return false;
  // `search` ignores the state that a pattern with the flag g keeps.
  const matches = (more: string | RegExp): boolean =>
    typeof more === 'string' ? key.toLowerCase().includes(more.toLowerCase()) : key.search(more) >= 0;
  return key.length > MAX_KEY_SEARCHED || SECRET_KEY.test(key) || redact.some(matches);
}

/** Whether the part of a text that a preview shows has a secret key inside, as JSON or a form sent as text does. */
export function spellsSecret(value: unknown, redact: readonly (string | RegExp)[]): boolean {
  if (typeof value !== 'string') return false;
  const pieces = value.slice(0, MAX_PREVIEW).split(/[:=]/).slice(0, -1);
  return pieces.some((piece) => isSecretKey(piece.split(/[^\w-]/).findLast(Boolean) ?? '', redact));
}

/** If an issue is under a redacted key: the issue without anything of the value, keys inside it included. */
export function redacted(
  { issue, origins, quoted }: PendingIssue,
  redact: readonly (string | RegExp)[],
): Issue | undefined {
  const secretAt = issue.path.findIndex((key) => isSecretKey(key, redact));
  if (secretAt < 0) return undefined;
  const path = issue.path.map((key, index) => (index > secretAt ? concealed(key, origins[index]) : key));
  return { ...issue, path, message: withoutValue(issue.message, quoted) };
}
