import { notScalar, outsideOf } from '../../core/issues/issue-template.js';
import type { Parser } from '../../core/types/parser.js';
import { asWritten } from '../numbers/as-written.js';
import { integerValue } from '../numbers/integers.js';
import { define } from '../parser-object.js';
import { dateSchema } from './dates.js';
import { timeOf } from './iso-text.js';

const END_OF_9999 = 253_402_300_799_999;

function since1970(code: string, unit: string, milliseconds: number, hint = ''): Parser<Date, 'optional'> {
  const expects = `whole ${unit.toLowerCase()} since 1970`;
  const maximum = Math.floor(END_OF_9999 / milliseconds);
  const notWhole = notScalar(code, expects);
  const { min: tooEarly } = outsideOf(code, `${expects}, and not a time before that`, 0, maximum);
  const { max: tooLate } = outsideOf(code, `${expects}, up to the year 9999${hint}`, 0, maximum);
  return define({
    run: (value, context) => {
      const count = integerValue(asWritten(value, context));
      if (count < 0 || count > maximum) return context.fail(count < 0 ? tooEarly : tooLate, value);
      return Number.isInteger(count) ? new Date(count * milliseconds) : context.fail(notWhole, value);
    },
    spell: (value) => {
      const count = (timeOf(value) ?? NaN) / milliseconds;
      return Number.isInteger(count) && count >= 0 ? count : undefined;
    },
    expects,
    readsDigits: true,
    schema: dateSchema({ type: 'integer', minimum: 0, maximum, description: `${unit} since 1970.` }),
  });
}

/** Reads whole seconds since 1970, as a number or text, up to the year 9999. */
export const unixTime: Parser<Date, 'optional'> = since1970(
  'unixTime',
  'Seconds',
  1000,
  ' (not milliseconds)',
);

/** Reads whole milliseconds since 1970, as `Date.now()` gives them, as a number or text, up to the year 9999. */
export const unixMillis: Parser<Date, 'optional'> = since1970('unixMillis', 'Milliseconds', 1);
