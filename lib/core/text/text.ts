import { readsAsWords } from '../secrets/reads-as-words.js';
import { unicodePattern } from './unicode-pattern.js';

/** Text that is only put together when it is needed, since parsers are built on every request. */
export type Text = string | (() => string);

export const REDACTED = '[redacted]';

export function textOf(text: Text): string {
  return typeof text === 'string' ? text : text();
}

/** At most `max` UTF-16 units, ending in `…` if some were dropped. Never splits a surrogate pair. */
export function cut(text: string, max: number): string {
  if (text.length <= max) return text;
  const splitsPair = (text.codePointAt(max - 2) ?? 0) > 0xffff;
  return `${text.slice(0, splitsPair ? max - 2 : max - 1)}…`;
}

// Controls, line breaks, lone surrogates, and format characters such as those that reverse text.
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

function escapeUnits(character: string): string {
  return character
    .split('')
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .join('');
}

/** Makes text safe for one line of a log or terminal: escaped, and cut to `max`. */
export function printable(text: string, max: number): string {
  return cut(cut(text, max).replace(UNPRINTABLE, escapeUnits), max);
}

/** `a`, `a or b`, `a, b or c`. */
export function alternatives(texts: readonly string[]): string {
  if (texts.length < 2) return texts.join('');
  return `${texts.slice(0, -1).join(', ')} or ${texts.slice(-1).join('')}`;
}

const NAME = unicodePattern(String.raw`^[\p{L}\p{N}_$@][\p{L}\p{M}\p{N}_$.[\]-]{0,63}$`);
// What tokens, UUIDs and card numbers have, and names do not: many digits, or a long run that mixes them with letters.
const RANDOM =
  /(?:\d\D*){7}|(?<![a-z\d])(?=[a-z]*\d[a-z]+\d)[a-z\d]{12}|[\da-f]{16}|^(?:eyJ|[sprw]k_(?:live|test)_|gh[opsu]_|xox[abp]-)/i;

/** From this length on, text is taken for a random token unless something shows that it is none. */
export const TOKEN_LENGTH = 20;
const TOKEN_ALPHABET = /^\p{ASCII}*$/u;

/** Whether a client's key is a name that a programmer might have chosen, and not data that may be a secret. */
export function isPlainName(key: string): boolean {
  if (!NAME().test(key) || RANDOM.test(key)) return false;
  return key.length < TOKEN_LENGTH || !TOKEN_ALPHABET.test(key) || readsAsWords(key);
}
