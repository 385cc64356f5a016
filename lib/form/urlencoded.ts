import { general, type IssueTemplate } from '../core/issues/issue-template.js';
import { Unreadable, withFallbacks } from '../core/issues/unreadable.js';
import { decode, decodeLossily, fromByteText, UTF_8 } from './charset.js';
import { MAX_PAIRS } from './limits.js';
import type { Pair } from './keys.js';
import { FormPairs } from './pairs.js';

// By hand, because URLSearchParams knows only UTF-8 and turns bad bytes into U+FFFD without a word.

function wrongEncoding(charset: string): IssueTemplate {
  return general('invalid', `is not valid text in the encoding ${charset.toUpperCase()}`);
}

/** The text of a field's bytes, or an `Unreadable` that names the encoding. */
export function decodeField(bytes: Uint8Array, charset: string): string | Unreadable {
  return decode(bytes, charset) ?? new Unreadable(wrongEncoding(charset), decodeLossily(bytes, charset));
}

const PERCENT = 37;
const NOT_ASCII = /[\u0080-\uffff]/;

export function hexValue(code = 0): number {
  if (code >= 48 && code <= 57) return code - 48;
  const letter = code | 32;
  return letter >= 97 && letter <= 102 ? letter - 87 : NaN;
}

/** Reads the escapes in text that has a character for each byte. A stray `%` is a literal. */
export function percentDecode(text: string, charset = UTF_8): string | Unreadable {
  if (!NOT_ASCII.test(text)) {
    if (!text.includes('%')) return text;
    try {
      if (charset === UTF_8) return decodeURIComponent(text);
    } catch {
      // It refuses a stray percent sign and bad bytes alike. The slower way below tells them apart.
    }
  }
  const bytes = fromByteText(text);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    const escaped = byte === PERCENT ? hexValue(bytes[index + 1]) * 16 + hexValue(bytes[index + 2]) : NaN;
    bytes[length++] = Number.isNaN(escaped) ? byte : escaped;
    if (!Number.isNaN(escaped)) index += 2;
  }
  return decodeField(bytes.subarray(0, length), charset);
}

const spaced = (text: string): string => (text.includes('+') ? text.replaceAll('+', ' ') : text);

export function decodedPair(sentKey: string, sentValue: string, charset: string): Pair {
  return pairOf(percentDecode(spaced(sentKey), charset), percentDecode(spaced(sentValue), charset));
}

/** A pair whose key may be unreadable. */
export function pairOf(key: string | Unreadable, value: unknown): Pair {
  if (typeof key === 'string') return [key, value];
  // A record would take the repaired key, so it is the value that counts as unreadable, where a parser meets it.
  return [String(key.fallback), new Unreadable(key.template, withFallbacks(value))];
}

/** Reads `a=1&b=2`, given with a character for each byte. It stops one pair past the limit of a form. */
export function parseUrlencoded(text: string, charset = UTF_8): FormPairs {
  const pairs: Pair[] = [];
  // Most pieces need no decoding, which one look at the whole text tells faster than a look at each.
  const isAscii = !NOT_ASCII.test(text);
  let [equals, percent, plus] = [-1, -1, -1];
  const next = (character: string, start: number): number => {
    const found = text.indexOf(character, start);
    return found < 0 ? text.length : found;
  };
  for (let start = 0; start < text.length && pairs.length <= MAX_PAIRS;) {
    const end = next('&', start);
    if (equals < start) equals = next('=', start);
    if (percent < start) percent = next('%', start);
    if (plus < start) plus = next('+', start);
    if (end > start) {
      const key = text.slice(start, Math.min(equals, end));
      const value = equals < end ? text.slice(equals + 1, end) : '';
      pairs.push(isAscii && percent >= end && plus >= end ? [key, value] : decodedPair(key, value, charset));
    }
    start = end + 1;
  }
  return new FormPairs(pairs);
}

/** What stands between the `?` and the `#` of a URL. */
export function queryTextOf(url: string): string {
  const fragment = url.indexOf('#');
  const sent = fragment < 0 ? url : url.slice(0, fragment);
  const start = sent.indexOf('?');
  return start < 0 ? '' : sent.slice(start + 1);
}
