import { notAllowed } from '../../core/issues/issue-template.js';
import { mistake } from '../../core/text/mistakes.js';
import type { Parser } from '../../core/types/parser.js';
import { DAY } from './calendar.js';
import { datetimeParser, type Zone } from './dates.js';
import { offsetsOf } from './zone-offsets.js';

/** The instant at which the clocks skip a local time, found between two at which they have not yet and have. */
function changeBetween(before: number, after: number, offsetAt: (instant: number) => number): number {
  if (after - before <= 1000) return after;
  const middle = before + Math.floor((after - before) / 2000) * 1000;
  return offsetAt(middle) === offsetAt(after)
    ? changeBetween(before, middle, offsetAt)
    : changeBetween(middle, after, offsetAt);
}

/** The zone of this IANA name. A local time that it skips or has twice names no single instant. */
export function zoneOf(code: string, timeZone: string): Zone {
  const offsetAt = typeof timeZone === 'string' ? offsetsOf(timeZone) : undefined;
  if (offsetAt === undefined)
    throw mistake(`The time zone of ${code}`, "an IANA time zone such as 'Europe/Berlin'", timeZone);
  return (local, isBareDay) => {
    const [earlier, later] = [offsetAt(local - DAY), offsetAt(local + DAY)];
    const [offset, second] = [...new Set([earlier, later])].filter((one) => offsetAt(local - one) === one);
    // Samoa has skipped a whole day.
    if (offset === undefined && isBareDay && later - earlier < DAY)
      return changeBetween(local - later, local - earlier, offsetAt);
    if (offset === undefined)
      return notAllowed(code, `a time that exists in ${timeZone}, where the clocks skip this one`, {
        timeZone,
        cause: 'skipped',
      });
    if (second === undefined || isBareDay) return local - offset;
    return notAllowed(code, `a time with its offset, since the clocks in ${timeZone} show this one twice`, {
      timeZone,
      cause: 'twice',
    });
  };
}

/** As `P.datetime`, but a time without a zone is in this IANA zone: for `<input type=datetime-local>`. */
export function datetimeIn(timeZone: string): Parser<Date, 'optional'> {
  return datetimeParser('datetimeIn', zoneOf('datetimeIn', timeZone));
}
