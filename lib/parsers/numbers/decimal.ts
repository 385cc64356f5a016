import { typed } from '../../core/call/boundary.js';
import type { Context, Failed, Run } from '../../core/call/context.js';
import { notScalar, outOfRange } from '../../core/issues/issue-template.js';
import { mistake } from '../../core/text/mistakes.js';
import { HOLDS, type JsonSchema } from '../../core/types/json-schema.js';
import type { Decimal, Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';
import { asWritten, isPrintedDouble } from './as-written.js';
import { exactDigits, hasComma, isDigit, POINT, scanScientific, ZERO, type Digits } from './digits.js';

// PostgreSQL's limit for NUMERIC.
const MAX_PRECISION = 1000;
// Every decimal of this many digits survives being a double.
const EXACT_DIGITS = 15;

const REFUSALS = {
  spelling: 'a decimal number, such as 12.5',
  comma: 'a decimal number with a point for its fraction, and no comma',
  inexact: `sent as a string, since a number of more than ${EXACT_DIGITS} digits is not exact`,
};

function mayBeRounded(value: number, { whole, fraction }: Digits): boolean {
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return true;
  const digits = whole + fraction;
  return digits.length > EXACT_DIGITS && /[1-9]\d{14}0*[1-9]/.test(digits);
}

/** Whether text is already what the parser gives, as most prices are. */
function isCanonical(value: unknown, wholeDigits: number, scale: number): boolean {
  if (typeof value !== 'string') return false;
  const point = value.length - scale - 1;
  if (scale === 0 || point < 1 || point > wholeDigits) return false;
  const first = value.charCodeAt(0);
  if (!isDigit(first) || (first === ZERO && point > 1) || value.charCodeAt(point) !== POINT) return false;
  for (let index = 1; index < point; index++) if (!isDigit(value.charCodeAt(index))) return false;
  for (let index = point + 1; index < value.length; index++)
    if (!isDigit(value.charCodeAt(index))) return false;
  return true;
}

function readDecimal(
  value: unknown,
  written: unknown,
  wholeDigits: number,
  scale: number,
  context: Context,
): unknown {
  const size = { precision: wholeDigits + scale, scale };
  const refuse = (cause: keyof typeof REFUSALS): Failed =>
    context.fail(
      notScalar('decimal', REFUSALS[cause], cause === 'spelling' ? size : { ...size, cause }),
      value,
    );
  const digits =
    exactDigits(written) ??
    (typeof written === 'string' ? scanScientific(written.trim(), size.precision + 1) : undefined);
  if (digits === undefined) return refuse(hasComma(value) ? 'comma' : 'spelling');
  const { negative, whole, fraction } = digits;
  if (whole.length > wholeDigits || fraction.length > scale) {
    if (isPrintedDouble(value, written)) return readDecimal(value, value, wholeDigits, scale, context);
    const expects = `a decimal number with at most ${wholeDigits} digits before the point and ${scale} after it`;
    return context.fail(outOfRange('decimal', expects, size), value);
  }
  if (typeof written === 'number' && mayBeRounded(written, digits)) return refuse('inexact');
  return `${negative ? '-' : ''}${whole || '0'}${scale > 0 ? `.${fraction.padEnd(scale, '0')}` : ''}`;
}

function decimalSchema(wholeDigits: number, scale: number, isInput: boolean): JsonSchema {
  const whole = wholeDigits === 0 ? '0' : `[0-9]{1,${wholeDigits}}`;
  const fraction = scale === 0 ? '' : isInput ? `(?:\\.[0-9]{1,${scale}})?` : `\\.[0-9]{${scale}}`;
  return { type: 'string', pattern: `^-?${whole}${fraction}$`, [HOLDS]: 'decimal' };
}

/**
 * Reads a number or its text exactly, as SQL `NUMERIC(precision, scale)`, and gives text padded to
 * the scale: `'12.5'` is `'12.50'`. It never rounds.
 */
export function decimal(precision = 8, scale = 2): Parser<Decimal, 'optional'> {
  if (!Number.isInteger(precision) || precision < 1 || precision > MAX_PRECISION) {
    throw mistake('The precision of P.decimal', `an integer from 1 to ${MAX_PRECISION}`, precision);
  }
  if (!Number.isInteger(scale) || scale < 0 || scale > precision) {
    throw mistake('The scale of P.decimal', `an integer from 0 to the precision (${precision})`, scale);
  }
  const wholeDigits = precision - scale;
  const run: Run = (value, context) =>
    isCanonical(value, wholeDigits, scale)
      ? value
      : readDecimal(value, asWritten(value, context), wholeDigits, scale, context);
  const parser = define({
    run,
    expects: 'a decimal number',
    schema: ({ side }) => decimalSchema(wholeDigits, scale, side === 'input'),
    inline: (value, refer) => `${refer(isCanonical)}(${value}, ${refer(wholeDigits)}, ${refer(scale)})`,
    isBranded: true,
    readsDigits: true,
  });
  return typed(parser);
}
