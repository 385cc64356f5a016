import type { Locale } from 'date-fns/locale';
import { enUS } from 'date-fns/locale/en-US';
import { notScalar, type IssueTemplate } from '../../core/issues/issue-template.js';
import { mistake, requireOptions, requireText } from '../../core/text/mistakes.js';
import type { Parser } from '../../core/types/parser.js';
import { isMap, isValidDate } from '../../core/values/values.js';
import { define } from '../parser-object.js';
import { dateSchema } from './dates.js';
import { timeOf } from './iso-text.js';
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
    return local === undefined ? template : (zone?.(local) ?? local);
  };

  return define({
    run: (value, context) => {
      if (isValidDate(value)) return new Date(value.getTime());
      const instant = typeof value === 'string' ? instantIn(value.trim()) : template;
      return typeof instant === 'number' ? new Date(instant) : context.fail(instant, value);
    },
    spell: (value) => {
      const time = timeOf(value);
      if (time === undefined) return undefined;
      const text = reader.write(time + ((zone && offsetsOf(timeZone ?? '')?.(time)) ?? 0));
      return instantIn(text.trim()) === time ? text : undefined;
    },
    expects,
    schema: dateSchema({ type: 'string', description: `Must be ${expects}.` }),
  });
}
