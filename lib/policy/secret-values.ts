import { isSecretKey } from './redaction.js';

// More than a preview shows, since what gives a secret away may come after it, as the @ of a URL does.
const MAX_SEARCHED = 500;
const MAX_ENCODINGS = 3;

const CREDENTIALS = [
  // A user and password, or a token, before a host.
  /:\/\/[^\s/@]+@|[^\s:]:[^\s:@]+@/,
  // A URL with parameters, which may be a code or a signature under any name.
  /[?#&][^\s?#&=]+=./,
  // The value of an Authorization header.
  /\b(?:bearer|basic|digest|negotiate|hmac)[\s+]+\S/i,
  // A JWT, a private key, and the API keys of well-known services.
  /eyJ[\w-]{5}|-----BEGIN|\b(?:[sprw]k[_-]|gh[opsu]_|glpat-|xox[abp]-|AKIA|AIza)[\w-]{6}/,
  // A long run that mixes letters and digits, as random tokens do.
  /(?<![a-z\d])(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{20}/i,
  // The number of a payment card.
  /(?<![\d.])[3-6]\d{3}(?:[ -]?\d){11,12}(?!\d)/,
];

/** Undoes the escapes of URLs and JSON for ASCII, which is all that the patterns look for. */
function unescaped(text: string): string {
  let plain = text;
  for (let round = 0; round < MAX_ENCODINGS; round++)
    plain = plain.replace(/(?:%|\\u00)([0-7][\da-f])/gi, (_escape, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    );
  return plain;
}

/** Whether a value looks as if it holds a secret, whatever key it is under. Hiding too much is the safe mistake. */
export function spellsSecret(value: unknown, redact: readonly (string | RegExp)[]): boolean {
  if (typeof value !== 'string' && typeof value !== 'number') return false;
  const text = unescaped(String(value).slice(0, MAX_SEARCHED));
  // A secret key with anything after it: JSON, a form, XML or a command line.
  const words = text.split(/[^\p{L}\p{N}_-]+/u).filter(Boolean);
  const mayBeKeys = /[:=]/.test(text) ? words : words.slice(0, -1);
  return (
    mayBeKeys.some((word) => isSecretKey(word, redact)) || CREDENTIALS.some((pattern) => pattern.test(text))
  );
}
