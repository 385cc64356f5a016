import { FAILED, type Context, type Failed, type Run } from '../../core/call/context.js';
import { notScalar, type IssueTemplate } from '../../core/issues/issue-template.js';
import { AS_TEXT, HOLDS, type JsonSchema, type SchemaWriter } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { isValidDate } from '../../core/values/values.js';
import { describesWire } from '../../schema/combine.js';
import { scanInteger } from '../numbers/digits.js';
import { define } from '../parser-object.js';
import { DAY, isLeapSecond } from './calendar.js';
import { datetimeText, dayText, isWritable, timeOf } from './iso-text.js';
import { scanDate, scanDatetime } from './rfc3339.js';
import { readWritten, type Cause } from './spellings.js';

/** The schema of a parser of dates, whose result JSON spells as a date-time. */
export function dateSchema(input: JsonSchema): (writer: SchemaWriter) => JsonSchema {
  return (writer) => ({
    ...(describesWire(writer) ? input : { type: 'string', format: 'date-time' }),
    [AS_TEXT]: undefined,
    [HOLDS]: 'date',
  });
}

function templatesOf(code: string, expects: string): Record<Cause, IssueTemplate> {
  return {
    spelling: notScalar(code, expects),
    impossible: notScalar(code, `${expects}, and one that exists`, { cause: 'impossible' }),
    order: notScalar(code, `${expects}, since the order of day and month is not clear otherwise`, {
      cause: 'order',
    }),
    shortYear: notScalar(code, `${expects}, with a four-digit year`, { cause: 'year' }),
    suffix: notScalar(code, `${expects}, whose offset fits what is marked with ! in its suffix`, {
      cause: 'suffix',
    }),
  };
}

const DATE = 'a date such as 2014-05-13';

function dayReader(code: string): Run<Date> {
  const templates = templatesOf(code, DATE);
  const hasTime = notScalar(code, `${DATE}, without a time of day`, { cause: 'time' });
  const dayAt = (start: number, value: unknown, context: Context): Date | Failed => {
    const day = new Date(start);
    return timeOf(day) === undefined ? context.fail(templates.shortYear, value) : day;
  };
  return (value, context) => {
    if (isValidDate(value)) return dayAt(Math.floor(value.getTime() / DAY) * DAY, value, context);
    if (typeof value !== 'string') return context.fail(templates.spelling, value);
    const scanned = scanDate(value);
    if (scanned !== undefined) return scanned;
    const written = readWritten(value);
    if (typeof written === 'string') return context.fail(templates[written], value);
    return written.isMidnight ? dayAt(written.day, value, context) : context.fail(hasTime, value);
  };
}

/** Reads a day in any unambiguous spelling, and gives its UTC midnight. It refuses a time of day. */
export const date: Parser<Date, 'optional'> = define({
  run: dayReader('date'),
  spell: dayText,
  expects: 'a date',
  schema: dateSchema({ type: 'string', format: 'date' }),
});

const readPlainDay = dayReader('plainDate');

/** Reads what `P.date` does, and gives text such as `'2014-05-13'`, which no zone can move to another day. */
export const plainDate: Parser<string, 'optional'> = define({
  run: (value, context) => {
    const day = readPlainDay(value, context);
    return day === FAILED ? day : day.toISOString().slice(0, 10);
  },
  expects: 'a date',
  schema: () => ({ type: 'string', format: 'date' }),
});

const DATETIME = 'a date-time such as 2015-03-31T14:34:56Z';

/** Gives the instant of a local time, written as if it were UTC, or why it has none. A bare day is its first instant. */
export type Zone = (local: number, isBareDay: boolean) => number | IssueTemplate;

/** A parser of every spelling of a date-time, which asks `zone` about those without an offset. */
export function datetimeParser(code: string, zone: Zone): Parser<Date, 'optional'> {
  const templates = templatesOf(code, DATETIME);
  const dateAt = (instant: number, value: unknown, context: Context): Date | Failed =>
    isWritable(instant) ? new Date(instant) : context.fail(templates.shortYear, value);
  const readRare = (value: unknown, context: Context): Date | Failed => {
    if (isValidDate(value)) return dateAt(value.getTime(), value, context);
    // Bare digits belong to an integer beside it in an `or`.
    const written =
      typeof value === 'string' && Number.isNaN(scanInteger(value.trim())) ? readWritten(value) : 'spelling';
    if (typeof written === 'string') return context.fail(templates[written], value);
    const local = written.day + written.time;
    const instant = written.offset === undefined ? zone(local, written.isBareDay) : local - written.offset;
    if (typeof instant !== 'number') return context.fail(instant, value);
    return written.second === 60 && !isLeapSecond(instant)
      ? context.fail(templates.impossible, value)
      : dateAt(instant, value, context);
  };
  const run: Run<Date> = (value, context) =>
    (typeof value === 'string' ? scanDatetime(value) : undefined) ?? readRare(value, context);
  return define({
    run,
    spell: datetimeText,
    expects: 'a date-time',
    schema: dateSchema({ type: 'string', format: 'date-time' }),
  });
}

/** Reads a date-time in any unambiguous spelling. One without a zone is UTC: see `datetimeIn` and `P.rfc3339Datetime`. */
export const datetime: Parser<Date, 'optional'> = datetimeParser('datetime', (local) => local);

function exactly(
  code: string,
  expects: string,
  scan: (text: string) => Date | undefined,
  input: JsonSchema,
): Parser<Date, 'optional'> {
  const template = notScalar(code, expects);
  const run: Run<Date> = (value, context) =>
    (typeof value === 'string' ? scan(value) : undefined) ?? context.fail(template, value);
  return define({
    run,
    spell: input.format === 'date' ? dayText : datetimeText,
    expects,
    schema: dateSchema(input),
  });
}

/** Reads exactly an RFC 3339 `full-date`, and gives its UTC midnight. */
export const rfc3339Date: Parser<Date, 'optional'> = exactly(
  'rfc3339Date',
  'an RFC 3339 date such as 2014-05-13',
  scanDate,
  {
    type: 'string',
    format: 'date',
  },
);

/** Reads exactly an RFC 3339 `date-time`, which always has its offset. */
export const rfc3339Datetime: Parser<Date, 'optional'> = exactly(
  'rfc3339Datetime',
  'an RFC 3339 date-time such as 2015-03-31T14:34:56Z',
  scanDatetime,
  // Validators let the format have a space for the T, and an offset without its colon.
  { type: 'string', format: 'date-time', pattern: '^[0-9-]{10}[Tt][0-9:.]+(?:[Zz]|[+-][0-9]{2}:[0-9]{2})$' },
);
