import { Context, FAILED, PLAIN_MODE, type Run } from '../../core/call/context.js';
import { notScalar } from '../../core/issues/issue-template.js';
import { HOLDS } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';

const CLOCK = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:\s?([ap])(?:m|\.m\.))?$/i;

const TIME_OF_DAY = 'a time of day such as 09:05 or 9:05 pm';
const NOT_A_TIME = notScalar('plainTime', TIME_OF_DAY);
const NO_SUCH_TIME = notScalar('plainTime', `${TIME_OF_DAY}, and one that exists`, { cause: 'impossible' });

/** The hour from 0 to 23, or more if there is none. `half` is the `a` of am or the `p` of pm. */
function hourOfDay(hour: number, half: string | undefined): number {
  if (half === undefined) return hour;
  return hour < 1 || hour > 12 ? Infinity : (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
}

const run: Run<string> = (value, context) => {
  const match = typeof value === 'string' ? CLOCK.exec(value.trim()) : null;
  if (match === null) return context.fail(NOT_A_TIME, value);
  const [, written, minute = '', second = '00', fraction = '', half] = match;
  const hour = hourOfDay(Number(written), half);
  if (hour > 23 || Number(minute) > 59 || Number(second) > 59) return context.fail(NO_SUCH_TIME, value);
  const digits = fraction.slice(0, 3).padEnd(3, '0');
  const milliseconds = digits === '000' ? '' : `.${digits}`;
  return `${String(hour).padStart(2, '0')}:${minute}:${second}${milliseconds}`;
};

/** Reads a time of day without a zone, and gives text such as `'09:05:00'`, with milliseconds unless they are zero. */
export const plainTime: Parser<string, 'optional'> = define({
  run,
  // Reading would cut a fraction of a millisecond.
  spell: (value) => {
    const time = run(value, new Context(PLAIN_MODE, false));
    return time === FAILED || /[.,]\d{3}0*[1-9]/.test(String(value)) ? undefined : time;
  },
  expects: 'a time of day',
  // The format `time` demands an offset.
  schema: ({ side }) => ({
    type: 'string',
    pattern: `^(?:[01][0-9]|2[0-3]):[0-5][0-9]${side === 'input' ? '(?::[0-5][0-9](?:\\.[0-9]+)?)?' : ':[0-5][0-9](?:\\.[0-9]{3})?'}$`,
    [HOLDS]: side === 'input' ? 'spelled' : undefined,
  }),
});
