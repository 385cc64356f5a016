import type { Locale } from 'date-fns/locale';
import { enUS } from 'date-fns/locale/en-US';
import { notScalar, type IssueTemplate } from '../../core/issues/issue-template.js';
import { mistake, requireOptions, requireText } from '../../core/text/mistakes.js';
import type { Parser } from '../../core/types/parser.js';
import { isMap, isValidDate } from '../../core/values/values.js';
import { define } from '../parser-object.js';
import { DAY, MINUTE } from './calendar.js';
import { dateSchema } from './dates.js';
import { isWritable, MAX_OFFSET } from './iso-text.js';
import { Pattern } from './pattern.js';
import { MAX_LENGTH } from './spellings.js';
import { offsetsOf } from './zone-offsets.js';
import { zoneOf } from './zones.js';

/** The options of `dateFormat`. */
export interface DateFormatOptions {
  /** A date-fns locale, for the names of months and days. US English by default. */
  readonly locale?: Locale | undefined;
  /** The IANA zone of text that has no offset. UTC by default. */
  readonly timeZone?: string | undefined;
}

/** Where UTC will not do, a pattern may lack the time of day, or the instant be at an end of its years. */
function offsetsToTry(time: number): number[] {
  const sinceMidnight = time - Math.floor(time / DAY) * DAY;
  const largest = [23 * 60 * MINUTE, MAX_OFFSET].flatMap((size) => [size, -size]);
  return [0, ...[-sinceMidnight, DAY - sinceMidnight].sort((a, b) => Math.abs(a) - Math.abs(b)), ...largest];
}

/** Reads text in a date-fns pattern such as `'dd/MM/yyyy HH:mm'`, in UTC or an IANA zone. */
export function dateFormat(pattern: string, options: DateFormatOptions = {}): Parser<Date, 'optional'> {
  requireText('The pattern of dateFormat', pattern);
  requireOptions('dateFormat', options, ['locale', 'timeZone']);
  const { locale = enUS, timeZone } = options;
  if (!isMap(locale) || !('match' in locale))
    throw mistake('The locale of dateFormat', 'a date-fns locale', locale);
  const reader = new Pattern(pattern, locale);
  const named = timeZone === undefined ? undefined : zoneOf('dateFormat', timeZone);
  const zone = reader.hasZone ? undefined : named;
  const expects = `a date in the format ${pattern}`;
  const template = notScalar('dateFormat', expects, { pattern });

  const instantIn = (text: string): number | IssueTemplate => {
    const local = text.length > MAX_LENGTH ? undefined : reader.read(text)?.getTime();
    return local === undefined ? template : (zone?.(local, !reader.hasTime) ?? local);
  };

  return define({
    run: (value, context) => {
      if (isValidDate(value) && isWritable(value.getTime())) return new Date(value.getTime());
      const instant = typeof value === 'string' ? instantIn(value.trim()) : template;
      if (typeof instant !== 'number') return context.fail(instant, value);
      return isWritable(instant) ? new Date(instant) : context.fail(template, value);
    },
    spell: (value) => {
      if (!isValidDate(value) || !isWritable(value.getTime())) return undefined;
      const time = value.getTime();
      const offsets = reader.hasZone
        ? offsetsToTry(time)
        : [(zone && offsetsOf(timeZone ?? '')?.(time)) ?? 0];
      for (const offset of offsets) {
        const text = reader.write(time, offset);
        if (instantIn(text.trim()) === time) return text;
      }
      return undefined;
    },
    expects,
    schema: dateSchema({ type: 'string', description: `Must be ${expects}.` }),
  });
}
