import { utc } from '@date-fns/utc';
import type { Locale } from 'date-fns/locale';
import { format, type FormatOptions } from 'date-fns/format';
import { enUS } from 'date-fns/locale/en-US';
import { parse, type ParseOptions } from 'date-fns/parse';
import { mistake, requireOptions, requireText } from '../../core/mistakes.js';
import type { Parser } from '../../core/parser.js';
import { notScalar } from '../../core/problem.js';
import { isMap, isValidDate } from '../../core/values.js';
import { define } from '../parser.js';
import { offsetOf } from './calendar.js';
import { dateSchema } from './dates.js';
import { MAX_LENGTH } from './spellings.js';
import { zoneOf } from './zones.js';

/** The options of `dateFormat`. */
export interface DateFormatOptions {
  /** A date-fns locale, for the names of months and days. US English by default. */
  readonly locale?: Locale | undefined;
  /** The IANA zone of text that has no offset. UTC by default. */
  readonly timeZone?: string | undefined;
}

// Fills in what a pattern leaves out, so that no result depends on the clock. `yy` is 1950 to 2049.
const REFERENCE = Date.UTC(2000, 0, 1);

/** Spells out every option, since date-fns would take the missing ones from its process-wide defaults. */
function settingsFor(locale: Locale): ParseOptions & FormatOptions {
  const { weekStartsOn = 0, firstWeekContainsDate = 1 } = locale.options ?? {};
  return { in: utc, locale, weekStartsOn, firstWeekContainsDate, useAdditionalDayOfYearTokens: true };
}

const checkedPatterns = new Set<string>();
const MAX_CHECKED_PATTERNS = 1000;

/** date-fns finds a mistake in a pattern only when text matches up to it, so this gives it such text. */
function requirePattern(pattern: string, tokens: string): void {
  if (checkedPatterns.has(pattern)) return;
  try {
    if (/Y|(?<!D)DD?(?!D)/.test(tokens))
      throw new RangeError('write the year as yyyy and the day of the month as dd');
    const settings = settingsFor(enUS);
    if (!isValidDate(parse(format(REFERENCE, pattern, settings), pattern, REFERENCE, settings))) {
      throw new RangeError('date-fns cannot read back what it writes with it');
    }
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new TypeError(`The pattern "${pattern}" of dateFormat is not valid: ${reason}`, { cause: error });
  }
  if (checkedPatterns.size < MAX_CHECKED_PATTERNS) checkedPatterns.add(pattern);
}

/** date-fns reads 14 as the year 14, and takes an offset of +99:00. */
function isMisread(text: string, tokens: string, result: Date): boolean {
  const year = result.getUTCFullYear();
  if (year < 1000 && !text.includes(String(year).padStart(4, '0'))) return true;
  const [, hours = 0, minutes = 0] = /[+-](\d\d)(?::?(\d\d))?\D*$/.exec(text) ?? [];
  return /x/i.test(tokens) && Number.isNaN(offsetOf(false, Number(hours), Number(minutes)));
}

/** Reads text in a date-fns pattern such as `'dd/MM/yyyy HH:mm'`, in UTC or an IANA zone. */
export function dateFormat(pattern: string, options: DateFormatOptions = {}): Parser<Date, 'optional'> {
  requireText('The pattern of dateFormat', pattern);
  requireOptions('dateFormat', options, ['locale', 'timeZone']);
  const { locale = enUS, timeZone } = options;
  if (!isMap(locale) || !('match' in locale))
    throw mistake('The locale of dateFormat', 'a date-fns locale', locale);
  const tokens = pattern.replace(/'[^']*'/g, '');
  requirePattern(pattern, tokens);
  const named = timeZone === undefined ? undefined : zoneOf('dateFormat', timeZone);
  const zone = /[xt]/i.test(tokens) ? undefined : named;
  const settings = settingsFor(locale);
  // date-fns reads .5 as 5 ms. Text has too few digits there if a shorter token reads it too.
  const shorter = pattern.replace(/'[^']*'|S{2,}/g, (piece) =>
    piece.startsWith('S') ? piece.slice(1) : piece,
  );
  const hasShortFraction = (text: string): boolean =>
    shorter !== pattern && isValidDate(parse(text, shorter, REFERENCE, settings));
  const expects = `a date in the format ${pattern}`;
  const problem = notScalar('dateFormat', expects);

  return define({
    run: (value, context) => {
      if (isValidDate(value)) return new Date(value.getTime());
      const text = typeof value === 'string' ? value.trim() : undefined;
      if (text === undefined || text.length > MAX_LENGTH) return context.fail(problem, value);
      const result = parse(text, pattern, REFERENCE, settings);
      if (!isValidDate(result) || isMisread(text, tokens, result) || hasShortFraction(text))
        return context.fail(problem, value);
      const instant = zone === undefined ? result.getTime() : zone(result.getTime());
      return typeof instant === 'number' ? new Date(instant) : context.fail(instant, value);
    },
    expects,
    schema: dateSchema({ type: 'string', description: `Must be ${expects}.` }),
  });
}
