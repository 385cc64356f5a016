import { utc } from '@date-fns/utc';
import { format, type FormatOptions } from 'date-fns/format';
import type { Locale } from 'date-fns/locale';
import { enUS } from 'date-fns/locale/en-US';
import { parse, type ParseOptions } from 'date-fns/parse';
import { withPlainSpaces } from '../../core/text/invisible.js';
import { isValidDate } from '../../core/values/values.js';
import { MINUTE, offsetOf } from './calendar.js';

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

const TRAILING_OFFSET = /(?:z|([+-])(\d\d)(?::?(\d\d))?)$/i;

/** Text without what may differ between two spellings of one date: case, leading zeros and the length of names. */
function essenceOf(text: string): string {
  const words = text.toLowerCase().match(/\d+|\p{L}+/gu) ?? [];
  return words.map((word) => (/\d/.test(word) ? Number(word) : word.slice(0, 2))).join();
}

/** A date-fns pattern, with guards for what date-fns would misread. */
export class Pattern {
  private readonly tokens: string;
  /** The pattern with one digit fewer in its fraction of a second. */
  private readonly shorter: string;
  private readonly settings: ParseOptions & FormatOptions;

  constructor(
    private readonly pattern: string,
    locale: Locale,
  ) {
    this.tokens = pattern.replace(/'[^']*'/g, '');
    this.shorter = pattern.replace(/'[^']*'|S{2,}/g, (piece) =>
      piece.startsWith('S') ? piece.slice(1) : piece,
    );
    this.settings = settingsFor(locale);
    requirePattern(pattern, this.tokens);
  }

  /** Its text names an instant by itself. */
  get hasZone(): boolean {
    return /[xt]/i.test(this.tokens);
  }

  get hasTime(): boolean {
    return /[abBhHkKmpsStT]/.test(this.tokens);
  }

  /** date-fns reads .5 as 5 ms. Text has too few digits there if a shorter token reads it too. */
  private hasShortFraction(text: string): boolean {
    return this.shorter !== this.pattern && isValidDate(parse(text, this.shorter, REFERENCE, this.settings));
  }

  /** date-fns ignores a wrong weekday and rolls week 53 over, so such a date must be written as it was read. */
  private contradicts(text: string, result: Date, offset: number): boolean {
    const endsInOffset = /x$/i.test(this.tokens);
    if (!/[EIceiw]/.test(this.tokens) || (this.hasZone && !endsInOffset)) return false;
    const essence = (one: string): string => essenceOf(endsInOffset ? one.replace(TRAILING_OFFSET, '') : one);
    return essence(format(result.getTime() + offset, this.pattern, this.settings)) !== essence(text);
  }

  private readAsItIs(text: string): Date | undefined {
    const result = parse(text, this.pattern, REFERENCE, this.settings);
    if (!isValidDate(result)) return undefined;
    // date-fns reads 14 as the year 14, and takes an offset of +99:00.
    const year = result.getUTCFullYear();
    if (year < 1000 && !text.includes(String(year).padStart(4, '0'))) return undefined;
    const [, sign, hours = 0, minutes = 0] =
      (/x/i.test(this.tokens) ? TRAILING_OFFSET.exec(text) : null) ?? [];
    const offset = offsetOf(sign === '-', Number(hours), Number(minutes));
    return Number.isNaN(offset) || this.hasShortFraction(text) || this.contradicts(text, result, offset)
      ? undefined
      : result;
  }

  /** The text of an instant on a clock that is `offset` ahead of UTC. */
  write(instant: number, offset: number): string {
    const local = (): Date =>
      Object.assign(utc(instant + offset), { getTimezoneOffset: () => -offset / MINUTE });
    return format(instant, this.pattern, { ...this.settings, in: local });
  }

  /** The time that the text shows, taken as UTC if it has no zone. date-fns minds the case of `T`, `Z` and other literals. */
  read(text: string): Date | undefined {
    const spellings = [text, withPlainSpaces(text)].flatMap((one) => [
      one,
      one.toUpperCase(),
      one.toLowerCase(),
    ]);
    for (const spelling of new Set(spellings)) {
      const result = this.readAsItIs(spelling);
      if (result !== undefined) return result;
    }
    return undefined;
  }
}
