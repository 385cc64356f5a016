import { isPlainName, TOKEN_LENGTH } from '../core/text/text.js';
import { unicodePattern } from '../core/text/unicode-pattern.js';
import { isSecretKey } from './redaction.js';

// With a seventh digit, it may be a phone number.
const MAX_DIGITS = 6;
const SMALL = 10 ** MAX_DIGITS;

// Not any four digits, or `0123-45-67` would be a date.
const YEAR = String.raw`(?:00|1[89]|2[01]|99)\d\d`;
const DAY = String.raw`${YEAR}([-/.])\d\d?\1\d\d?|[0-3]?\d([-/.])[0-3]?\d\2${YEAR}`;
const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(?: ?[ap]m)?(?: ?(?:z|utc|gmt)|[-+ ]\d\d(?::?\d\d)?)?`;
const DATE = new RegExp(`^(?:(?:${DAY})(?:[t ]${TIME})?|${TIME})$`, 'i');

// An amount, one with commas between its thousands, a fraction, and a round number.
const NUMBER = /^-?(?:\d{1,6}[.,]\d\d?|\d{1,3}(?:,\d{3})+(?:\.\d\d?)?|0\.\d+|[1-9]\d{0,2}0+)$/;

// As `in`, `GET`, `userID`, `12px` or `v2`. Any very short run passes too, such as `1e3`.
const WORD = unicodePattern(
  String.raw`^(?:.{1,4}|\d+|\d*[\p{L}\p{M}]\p{Ll}*(?:\p{Lu}\p{Ll}{2,})*(?:\p{Lu}*|[\p{Lo}\p{Lm}\p{M}]+)\d*)$`,
);
const NAME = unicodePattern(String.raw`[\p{L}\p{N}][\p{L}\p{M}\p{N}_-]*`, 'g');
const RUN = unicodePattern(String.raw`[\p{L}\p{M}\p{N}]+`, 'g');

// An address, a query, an escape that could spell either, `user:password`, or the value of an Authorization header.
const CARRIES_MORE = unicodePattern(
  String.raw`[@\uff20=?&]|%[\da-f]{2}|\\u|\S:\p{L}|\b(?:bearer|basic|digest|negotiate|hmac)\W+\w`,
  'i',
);

function isFewWords(text: string, redact: readonly (string | RegExp)[]): boolean {
  const digits = text.match(/\p{N}/gu)?.length ?? 0;
  if (digits > MAX_DIGITS || CARRIES_MORE().test(text)) return false;
  const names = text.match(NAME()) ?? [];
  return (
    (text.match(RUN()) ?? []).every((run) => WORD().test(run)) &&
    names.every(isPlainName) &&
    // What follows a secret's name may be the secret, as in `--password hunter2`.
    !names.slice(0, -1).some((name) => isSecretKey(name, redact))
  );
}

function isHarmlessText(text: string, redact: readonly (string | RegExp)[]): boolean {
  return DATE.test(text) || (text.length < TOKEN_LENGTH && (NUMBER.test(text) || isFewWords(text, redact)));
}

/** Whether a log may show a value, whatever key it is under. Only a short word, number or date looks harmless. */
export function looksHarmless(value: unknown, redact: readonly (string | RegExp)[]): boolean {
  if (typeof value === 'string') return isHarmlessText(value, redact);
  // Compared and not printed, which takes more than linear time for a huge one.
  if (typeof value === 'bigint') return value < SMALL && value > -SMALL;
  return typeof value !== 'number' || Math.abs(value) < SMALL || isHarmlessText(String(value), redact);
}
