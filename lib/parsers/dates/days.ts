import { parseISO } from 'date-fns/parseISO';
import { DAY, dayNumber } from './calendar.js';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');
const OTHER_ABBREVIATIONS = ['sept', 'tues', 'thur', 'thurs'];

/** The position of an English name or its abbreviation in `names`, else -1. */
function positionOf(name: string, names: readonly string[]): number {
  const isAbbreviation = name.length === 3 || OTHER_ABBREVIATIONS.includes(name);
  return names.findIndex((full) => (isAbbreviation ? full.startsWith(name) : full === name));
}

/** date-fns gets an explicit UTC time, since it would use the server's zone otherwise. */
const isoDay = (text: string): number => parseISO(`${text.toUpperCase()}T00:00Z`).getTime();

function weekDay(year: string, week: string, day: string): number {
  // date-fns takes week 53 of any year. A week belongs to the year that its Thursday is in.
  const thursday = new Date(isoDay(`${year}-W${week}-4`));
  return thursday.getUTCFullYear() === Number(year) ? isoDay(`${year}-W${week}-${day}`) : NaN;
}

const dayStart = (year: number, month: number, day: number): number =>
  (dayNumber(year, month, day) ?? NaN) * DAY;

type Groups = Partial<Record<string, string>>;

const numbered = ({ year, month, day }: Groups): number => dayStart(Number(year), Number(month), Number(day));

function named({ year, month = '', day }: Groups): number | undefined {
  const position = positionOf(month, MONTHS);
  return position < 0 ? undefined : dayStart(Number(year), position + 1, Number(day));
}

/** Each spelling of a day, in lower case, with the way to its UTC midnight. */
const SPELLINGS: readonly (readonly [RegExp, (groups: Groups) => number | undefined])[] = [
  [/^(?<year>\d{4})(?<mark>[-/])(?<month>\d\d?)\k<mark>(?<day>\d\d?)/, numbered],
  [/^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)/, numbered],
  [/^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})/, numbered],
  [/^(?<day>\d\d?) (?<month>[a-z]{3,9}),? (?<year>\d{4})/, named],
  [/^(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})/, named],
  [
    /^(?<year>\d{4})(?<mark>-?)w(?<week>\d\d)\k<mark>(?<day>\d)/,
    ({ year = '', week = '', day = '' }) => weekDay(year, week, day),
  ],
  // date-fns reads day 000 as day 1.
  [
    /^(?<year>\d{4})-(?<day>\d{3})/,
    ({ year = '', day = '' }) => (day === '000' ? NaN : isoDay(`${year}-${day}`)),
  ],
];

export interface LeadingDay {
  /** UTC midnight; `NaN` for a day that does not exist, or is not the weekday written before it. */
  readonly start: number;
  readonly rest: string;
}

/** Reads the day that lower-case text starts with. */
export function leadingDay(text: string): LeadingDay | undefined {
  const [prefix = '', name = ''] = /^([a-z]{3,9}),? /.exec(text) ?? [];
  const weekday = positionOf(name, WEEKDAYS);
  const dated = weekday < 0 ? text : text.slice(prefix.length);
  for (const [spelling, read] of SPELLINGS) {
    const match = spelling.exec(dated);
    const start = match?.groups && read(match.groups);
    if (match === null || start === undefined) continue;
    // 1 January 1970 was a Thursday.
    const contradicts = weekday >= 0 && (start / DAY + 4 - weekday) % 7 !== 0;
    return { start: contradicts ? NaN : start, rest: dated.slice(match[0].length) };
  }
  return undefined;
}
