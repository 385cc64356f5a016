import { isRight } from 'fp-ts/lib/Either.js';
import { DateFromUnixTime } from 'io-ts-types/lib/DateFromUnixTime.js';
import { notScalar, outsideOf } from '../../core/issues/issue-template.js';
import type { Parser } from '../../core/types/parser.js';
import { asWritten } from '../numbers/as-written.js';
import { integerValue } from '../numbers/integers.js';
import { define } from '../parser-object.js';
import { dateSchema } from './dates.js';

const END_OF_9999 = 253_402_300_799;
const UNIX_TIME = 'whole seconds since 1970';
const NOT_SECONDS = notScalar('unixTime', UNIX_TIME);
const OUTSIDE = outsideOf('unixTime', `${UNIX_TIME}, up to the year 9999 (not milliseconds)`, 0, END_OF_9999);

/** Reads whole seconds since 1970, as a number or text, up to the year 9999. */
export const unixTime: Parser<Date, 'optional'> = define({
  run: (value, context) => {
    const seconds = integerValue(asWritten(value, context));
    if (seconds < 0 || seconds > END_OF_9999)
      return context.fail(OUTSIDE[seconds < 0 ? 'min' : 'max'], value);
    const decoded = DateFromUnixTime.decode(seconds);
    return isRight(decoded) ? decoded.right : context.fail(NOT_SECONDS, value);
  },
  expects: UNIX_TIME,
  readsDigits: true,
  schema: dateSchema({
    type: 'integer',
    minimum: 0,
    maximum: END_OF_9999,
    description: 'Seconds since 1970.',
  }),
});
