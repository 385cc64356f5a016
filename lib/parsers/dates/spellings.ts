import { withPlainSpaces } from '../../core/text/invisible.js';
import { offsetOf, timeOfDay } from './calendar.js';
import { leadingDay } from './days.js';
import { faultOfSuffix } from './suffix.js';

/** A date-time as it was written. */
export interface Written {
  /** UTC midnight of the day. */
  readonly day: number;
  /** Milliseconds since midnight. */
  readonly time: number;
  /** Nothing but zeros follows the day, not even past the milliseconds. */
  readonly isMidnight: boolean;
  /** No time was written at all. */
  readonly isBareDay: boolean;
  readonly second: number;
  /** Milliseconds ahead of UTC, if a zone was written. */
  readonly offset: number | undefined;
}

/** Why text is no date. */
export type Cause = 'spelling' | 'impossible' | 'order' | 'shortYear' | 'suffix';

// Longer than any real spelling, and it keeps the patterns off megabytes of text.
export const MAX_LENGTH = 200;

const TIME = /^[t\s](?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?/;
const BASIC_TIME = /^t(?<hour>\d\d)(?<minute>\d\d)(?:(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?/;
const UTC = /^ ?(?:z|utc|gmt)$/;
// A space for the sign is a `+` that a URL has turned into one. A name may follow, as Date#toString writes it.
const OFFSET =
  /^ ?(?<name>gmt|utc)?(?<sign>[-+ ])(?<hours>\d\d)(?:(?<colon>:?)(?<minutes>\d\d))?(?<comment> \(.+\))?$/;
const LARGEST_OFFSET_IN_USE = 14;

/** The offset that follows a time: `undefined` if there is none, and a cause if the text is something else. */
function zoneIn(text: string, hasSeconds: boolean): number | undefined | Cause {
  if (text === '') return undefined;
  if (UTC.test(text)) return 0;
  const { name, sign, hours, colon, minutes, comment } = OFFSET.exec(text)?.groups ?? {};
  if (sign === undefined || (comment !== undefined && name === undefined)) return 'spelling';
  // With neither sign nor colon, the digits could as well be a year or the seconds.
  const isDoubtful = Number(hours) > LARGEST_OFFSET_IN_USE || (minutes === undefined && !hasSeconds);
  if (sign === ' ' && !colon && isDoubtful) return 'spelling';
  return offsetOf(sign === '-', Number(hours), Number(minutes ?? 0));
}

// Go prints the zone's name after its offset, and then perhaps a reading of its monotonic clock.
const GO_ZONE =
  /(?<=:\d\d(?:\.\d+)? (?<offset>[+ -]\d{4})) (?<name>[A-Z]{3,5}|ChST|[+ -]\d\d(?:\d\d)?)(?: m=[+ -]\d+\.\d+)?$/;

/** Leaves the name out, unless it contradicts the offset. */
function withoutZoneName(text: string): string {
  const match = GO_ZONE.exec(text);
  const { offset = '', name = '' } = match?.groups ?? {};
  const named = /^(?:UTC|GMT)$/.test(name) ? 0 : Number(name.padEnd(5, '0'));
  return match && (Number.isNaN(named) || named === Number(offset)) ? text.slice(0, match.index) : text;
}

function causeOf(text: string): Cause {
  if (/^\d\d?([-/])\d\d?\1(?:\d\d){1,2}(?!\d)/.test(text)) return 'order';
  return /^(?:\d\d?\.\d\d?\.|\d\d? [a-z]+ |[a-z]+ \d\d?,? )\d\d(?![\d:])/.test(text)
    ? 'shortYear'
    : 'spelling';
}

/** Reads any of the spellings of a date, alone or with a time and a zone. */
export function readWritten(given: string): Written | Cause {
  const trimmed = given.trim();
  if (trimmed.length > MAX_LENGTH || !/\d/.test(trimmed)) return 'spelling';
  // ASCII only: toLowerCase would also turn the Kelvin sign into a k.
  const text = withoutZoneName(withPlainSpaces(trimmed)).replace(/[A-Z]+/g, (letters) =>
    letters.toLowerCase(),
  );
  const day = leadingDay(text);
  if (day === undefined) return causeOf(text);
  const clock = TIME.exec(day.rest) ?? BASIC_TIME.exec(day.rest);
  if (clock === null && day.rest !== '') return 'spelling';

  const { hour = '0', minute = '0', second, fraction = '' } = clock?.groups ?? {};
  const afterClock = day.rest.slice(clock?.[0].length);
  // A suffix counts only after an offset.
  const [, zone = afterClock, suffix] = /^([^[]+)(\[.*\])$/.exec(afterClock) ?? [];
  const offset = zoneIn(zone, second !== undefined);
  if (typeof offset === 'string') return offset;
  const time = timeOfDay(
    Number(hour),
    Number(minute),
    Number(second ?? 0),
    Number(fraction.slice(0, 3).padEnd(3, '0')),
  );
  if (Number.isNaN(day.start + time + (offset ?? 0))) return 'impossible';
  if (suffix !== undefined) {
    const isLocalUnknown = zone === 'z' || zone === '-00:00';
    const fault = faultOfSuffix(
      suffix,
      day.start + time - (offset ?? 0),
      isLocalUnknown ? undefined : offset,
    );
    if (fault !== undefined) return fault;
  }
  return {
    day: day.start,
    time,
    isMidnight: time === 0 && Number(fraction) === 0,
    isBareDay: clock === null,
    second: Number(second ?? 0),
    offset,
  };
}
