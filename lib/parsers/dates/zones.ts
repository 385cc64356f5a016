import { tzOffset } from '@date-fns/tz/tzOffset';
import { notAllowed } from '../../core/issues/issue-template.js';
import { mistake } from '../../core/mistakes.js';
import type { Parser } from '../../core/types/parser.js';
import { DAY, MINUTE } from './calendar.js';
import { datetimeParser, type Zone } from './dates.js';

// Making an Intl formatter is slow, and handlers build parsers on every request.
const formatters = new Map<string, Intl.DateTimeFormat>();
const MAX_FORMATTERS = 1000;

function formatterFor(what: string, timeZone: unknown): Intl.DateTimeFormat {
  try {
    if (typeof timeZone === 'string') {
      const formatter =
        formatters.get(timeZone) ??
        new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
      if (formatters.size < MAX_FORMATTERS) formatters.set(timeZone, formatter);
      return formatter;
    }
  } catch {
    // Intl's RangeError becomes the TypeError below.
  }
  throw mistake(what, "an IANA time zone such as 'Europe/Berlin'", timeZone);
}

/** The zone of this IANA name. A local time that it skips or has twice names no single instant. */
export function zoneOf(code: string, timeZone: string): Zone {
  const formatter = formatterFor(`The time zone of ${code}`, timeZone);
  const offsetAt = (instant: number): number => {
    const minutes = tzOffset(timeZone, new Date(instant));
    // tzOffset loses the sign of an offset between -01:00 and 0, such as Monrovia's until 1972.
    const lostSign = minutes > 0 && minutes < 60 && /GMT[-−]/.test(formatter.format(instant));
    return Math.round((lostSign ? -minutes : minutes) * MINUTE);
  };
  return (local) => {
    const offsets = new Set([offsetAt(local - DAY), offsetAt(local + DAY)]);
    const [offset, second] = [...offsets].filter((candidate) => offsetAt(local - candidate) === candidate);
    if (offset === undefined)
      return notAllowed(code, `a time that exists in ${timeZone}, where the clocks skip this one`);
    if (second === undefined) return local - offset;
    return notAllowed(code, `a time with its offset, since the clocks in ${timeZone} show this one twice`);
  };
}

/** As `P.datetime`, but a time without a zone is in this IANA zone: for `<input type=datetime-local>`. */
export function datetimeIn(timeZone: string): Parser<Date, 'optional'> {
  return datetimeParser('datetimeIn', zoneOf('datetimeIn', timeZone));
}
