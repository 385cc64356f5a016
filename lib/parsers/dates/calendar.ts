// Arithmetic by hand: Date.UTC rolls over, reads years below 100 as 19xx, and takes ten times as long.

export const MINUTE = 60_000;
export const DAY = 86_400_000;

function daysInMonth(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

// From March of the year -400.
export const DAYS_BEFORE_1970 = 865_565;

/** Days since 1970 of a day in the years 0 to 9999, or `undefined` if there is no such day. */
export function dayNumber(year: number, month: number, day: number): number | undefined {
  if (!(year >= 0 && month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month))))
    return undefined;
  // Years that start in March end with the leap day. 400 more of them keep January of year 0 positive.
  const years = (month > 2 ? year : year - 1) + 400;
  const months = month > 2 ? month - 3 : month + 9;
  const centuries = ((years | 0) / 100) | 0;
  const dayOfYear = ((979 * months + 15) >> 5) + day - 1;
  return years * 365 + (years >> 2) - centuries + (centuries >> 2) + dayOfYear - DAYS_BEFORE_1970;
}

/** Milliseconds since midnight, or `NaN` if there is no such time. Second 60 counts as 59.999. */
export function timeOfDay(hour: number, minute: number, second: number, millisecond: number): number {
  if (!(hour >= 0 && hour <= 23 && minute >= 0 && minute <= 59 && second >= 0 && second <= 60)) return NaN;
  return (hour * 60 + minute) * MINUTE + (second === 60 ? MINUTE - 1 : second * 1000 + millisecond);
}

/** An offset from UTC in milliseconds, or `NaN` if there is no such offset. */
export function offsetOf(negative: boolean, hours: number, minutes: number): number {
  const size = timeOfDay(hours, minutes, 0, 0);
  return negative ? 0 - size : size;
}

/** Whether an instant that was written with second 60 is at 23:59 UTC, the only minute that can have one. */
export function isLeapSecond(instant: number): boolean {
  return (instant + 1) % DAY === 0;
}
