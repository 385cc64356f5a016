// Scanned by character code: a pattern and `Number()` take nearly twice as long on short text.

export const PLUS = 43;
export const MINUS = 45;
export const POINT = 46;
export const ZERO = 48;

export function isDigit(code: number): boolean {
  return (code ^ 48) < 10;
}

/** The position after the digits that start at `start`. */
export function endOfDigits(text: string, start: number): number {
  let end = start;
  while (end < text.length && isDigit(text.charCodeAt(end))) end++;
  return end;
}

/** The position after a leading sign. */
function afterSign(text: string): number {
  const code = text.length === 0 ? 0 : text.charCodeAt(0);
  return code === PLUS || code === MINUS ? 1 : 0;
}

/** The value of a sign and digits, else `NaN`. Beyond ±(2^53−1) it is inexact, but stays beyond. */
export function scanInteger(text: string): number {
  const start = afterSign(text);
  if (start === text.length) return NaN;
  let value = 0;
  for (let index = start; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (!isDigit(code)) return NaN;
    value = value * 10 + (code - ZERO);
  }
  return text.charCodeAt(0) === MINUS ? 0 - value : value;
}

/** A decimal number without the zeros that mean nothing. Zero has no digits and no sign. */
export interface Digits {
  readonly negative: boolean;
  readonly whole: string;
  readonly fraction: string;
}

/** Reads `12`, `-12.5` or `.5`: no exponent, no white space. */
export function scanDecimal(text: string): Digits | undefined {
  let start = afterSign(text);
  const point = endOfDigits(text, start);
  let end = text.length;
  if (
    point === end
      ? point === start
      : text.charCodeAt(point) !== POINT || point + 1 === end || endOfDigits(text, point + 1) < end
  ) {
    return undefined;
  }
  while (start < point && text.charCodeAt(start) === ZERO) start++;
  while (end > point + 1 && text.charCodeAt(end - 1) === ZERO) end--;
  const whole = text.slice(start, point);
  const fraction = text.slice(point + 1, end);
  return { negative: text.charCodeAt(0) === MINUS && (whole !== '' || fraction !== ''), whole, fraction };
}

const WITH_EXPONENT = /^([^e]+)e([+-]?\d+)$/i;

/** Reads `1.5E3` or `0e-8`. It pads with at most `maxZeros` zeros, so a result with that many stands for any more. */
export function scanScientific(text: string, maxZeros: number): Digits | undefined {
  const [, mantissa = '', exponent] = WITH_EXPONENT.exec(text) ?? [];
  const digits = scanDecimal(mantissa);
  if (digits === undefined) return undefined;
  const all = digits.whole + digits.fraction;
  const point = Math.min(Math.max(digits.whole.length + Number(exponent), -maxZeros), all.length + maxZeros);
  const padded = point < 0 ? '0'.repeat(-point) + all : all.padEnd(point, '0');
  const at = Math.max(0, point);
  return scanDecimal(`${digits.negative ? '-' : ''}${padded.slice(0, at)}.${padded.slice(at)}0`);
}

/** The digits that a finite number is written with: 0.1 is one tenth, not the double nearest to it. */
function digitsOf(value: number | bigint): Digits | undefined {
  if (typeof value === 'bigint' || Number.isInteger(value)) return scanDecimal(String(BigInt(value)));
  const text = String(value);
  return scanDecimal(text) ?? scanScientific(text, Infinity);
}

/** The digits of a finite number, a bigint or decimal text. */
export function exactDigits(value: unknown): Digits | undefined {
  if (typeof value === 'string') return scanDecimal(value.trim());
  if (typeof value === 'number') return Number.isFinite(value) ? digitsOf(value) : undefined;
  return typeof value === 'bigint' ? digitsOf(value) : undefined;
}

function compareText(a: string, b: string): number {
  return a === b ? 0 : a < b ? -1 : 1;
}

/** Negative if `a` is less than `b`, zero if they are equal, else positive. */
export function compareDigits(a: Digits, b: Digits): number {
  if (a.negative !== b.negative) return a.negative ? -1 : 1;
  const size =
    a.whole.length - b.whole.length || compareText(a.whole, b.whole) || compareText(a.fraction, b.fraction);
  return a.negative ? -size : size;
}

/** Whether text would be a number but for a comma in it, which is a point to some and a separator to others. */
export function hasComma(value: unknown): boolean {
  return typeof value === 'string' && value.includes(',') && /\d/.test(value) && !/[^\d\s,.+-]/.test(value);
}
