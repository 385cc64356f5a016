import { timeOfDay } from './calendar.js';

/** Milliseconds that a zone is ahead of UTC at an instant. */
type Offsets = (instant: number) => number;

// Making an Intl formatter is slow, and handlers build parsers on every request.
const offsetsByZone = new Map<string, Offsets>();
const MAX_ZONES = 1000;

// By hand: `tzOffset` of @date-fns/tz loses the sign between -01:00 and 0, and keeps a formatter for every spelling that a client sends.
function offsetsFrom(formatter: Intl.DateTimeFormat): Offsets {
  return (instant) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+\u2212-])(\d\d):(\d\d)(?::(\d\d))?/.exec(formatter.format(instant)) ?? [];
    const size = timeOfDay(Number(hours), Number(minutes), Number(seconds), 0);
    return sign === '+' ? size : 0 - size;
  };
}

/** The offsets of an IANA zone, or `undefined` if the platform knows none of that name. */
export function offsetsOf(timeZone: string): Offsets | undefined {
  const name = timeZone.toLowerCase();
  try {
    const offsets =
      offsetsByZone.get(name) ??
      offsetsFrom(new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }));
    if (offsetsByZone.size < MAX_ZONES) offsetsByZone.set(name, offsets);
    return offsets;
  } catch {
    return undefined;
  }
}
