import type { Issue } from '../core/issues/issue.js';
import { NOT_VALID } from '../core/issues/pending-issue.js';
import { isPlainName } from '../core/text/text.js';
import { unicodePattern } from '../core/text/unicode-pattern.js';
import { isArray, isMap, isValidDate } from '../core/values/values.js';

// Where Valibot, ArkType and Zod append what they got.
const RECEIVED = /[,:]? (?:but )?received\b| \(was /i;
// A short value stands by chance in many messages, as 1 does in "at least 10", so it counts only in quotes.
const SHORT = 3;
// A message is not worth a search through a larger input, and is dropped instead.
const MAX_VALUES = 1000;
const MAX_LENGTH = 1000;

const NO_LETTER = unicodePattern(String.raw`\\[nrt]|[^\p{L}\p{N}]`, 'g');
const PIECE = unicodePattern(String.raw`[\p{L}\p{N}][\p{L}\p{N}.@_-]*`, 'g');

/** Text without what trimming, a change of case, escaping or formatting would alter. */
const essenceOf = (text: string): string => text.slice(0, MAX_LENGTH).toLowerCase().replace(NO_LETTER(), '');

/** The scalars in these values as text, or `undefined` if there are too many. */
function textsIn(values: readonly unknown[]): string[] | undefined {
  // A set also visits what is added while it is walked, and visits nothing twice.
  const all = new Set(values);
  for (const value of all) {
    if (isArray(value) || isMap(value)) Object.values(value).forEach((inner) => all.add(inner));
    if (all.size > MAX_VALUES) return undefined;
  }
  return [...all].flatMap((value) => {
    if (isValidDate(value)) return [value.toISOString(), value.toDateString()];
    return typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint'
      ? String(value)
      : [];
  });
}

function quotes(message: string, text: string): boolean {
  const essence = essenceOf(text);
  const lower = text.slice(0, MAX_LENGTH).trim().toLowerCase();
  if (lower === '') return false;
  if (essence.length <= SHORT) {
    const said = message.toLowerCase();
    return lower.length > SHORT
      ? said.includes(lower)
      : ['"', "'", '`'].some((mark) => said.includes(mark + lower + mark));
  }
  // A piece of it, such as the domain of an address, or a number without its leading zeros.
  const pieces = message.toLowerCase().match(PIECE()) ?? [];
  const isData = (piece: string): boolean => piece.length > SHORT + 1 && /[\d.@_]/.test(piece.slice(0, -1));
  return (
    essenceOf(message).includes(essence) ||
    pieces.some((piece) => isData(piece) && essence.includes(essenceOf(piece)))
  );
}

/**
 * The message for a log, if this one names a key that the client may have chosen: one of the path, or of the
 * refused object. Joi starts each with the path in quotes, and Zod lists unknown keys.
 */
export function withoutKeys(message: string, path: Issue['path'], received: unknown): string | undefined {
  const label = path.reduce<string>(
    (text, key) => (typeof key === 'number' ? `${text}[${key}]` : `${text}${text && '.'}${key}`),
    '',
  );
  const rest = message.startsWith(`"${label}" `) ? message.slice(label.length + 3) : message;
  const isNamed = (key: string | number): boolean =>
    typeof key === 'string' &&
    key !== '' &&
    (isPlainName(key) ? ['"', "'", '`'].some((mark) => rest.includes(mark + key + mark)) : quotes(rest, key));
  const keys = isMap(received) ? Object.keys(received) : [];
  if (keys.length > MAX_VALUES || [...path, ...keys].some(isNamed))
    return /^unrecognized key/i.test(rest) ? 'has a key that is not known' : NOT_VALID;
  return rest === message ? undefined : rest;
}

/** Our messages go to clients and logs, so what another library says of these values, converted or not, is taken out. */
export function withoutValues(message: string, values: readonly unknown[]): string {
  const end = message.search(RECEIVED);
  const expectation = end > 0 ? message.slice(0, end) : message;
  const isSafe =
    expectation.length <= MAX_LENGTH && textsIn(values)?.every((text) => !quotes(expectation, text));
  return isSafe ? expectation : NOT_VALID;
}
