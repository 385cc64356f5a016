import type { Context } from '../../core/context.js';
import { isLongNumber } from '../../core/json/long-numbers.js';
import { scanDecimal } from './digits.js';

const SCIENTIFIC = /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d{1,2}))?$/i;

/** `1.50e3` as `1500`. Text with a longer exponent stays as it is, and is no integer or decimal to any parser. */
function withoutExponent(text: string): string {
  const [, sign, whole, fraction = '', exponent = '0'] = SCIENTIFIC.exec(text) ?? [];
  if (whole === undefined) return text;
  const point = whole.length + Number(exponent);
  const all = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const at = Math.max(0, point);
  const digits = scanDecimal(`${sign ?? ''}${all.slice(0, at)}.${all.slice(at)}0`);
  if (digits === undefined) return text;
  return `${digits.negative ? '-' : ''}${digits.whole || '0'}${digits.fraction && `.${digits.fraction}`}`;
}

/** The exact decimal text of a number that `JSON.parse` may have rounded. Any other value is given back. */
export function asWritten(value: unknown, { digits }: Context): unknown {
  // The two differ if the application has put another number in its place.
  return typeof digits === 'string' && Number(digits) === value && isLongNumber(digits)
    ? withoutExponent(digits)
    : value;
}
