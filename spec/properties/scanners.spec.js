import { Temporal } from '@js-temporal/polyfill';
import fc from 'fast-check';
import { P } from 'stronger-params';
import { datetimeIn } from 'stronger-params/dates';
import { holds } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

const textOf = (alphabet, maxLength) =>
  fc.string({ unit: fc.constantFrom(...alphabet), maxLength, size: 'max' });
const numeric = fc.oneof(
  textOf('0019.-+ e,x', 6),
  fc
    .tuple(
      fc.constantFrom('', '-', '+'),
      textOf('0123456789', 20),
      fc.constantFrom('', '.'),
      textOf('0005', 5),
    )
    .map((parts) => parts.join('')),
);

/** Decimal text times 10^scale by BigInt arithmetic, if it is decimal text and that is whole. */
function scaled(text, scale) {
  const [, sign, whole, fraction = ''] = /^([+-]?)(\d*)(?:\.(\d+))?$/.exec(text.trim()) ?? [];
  if (sign === undefined || whole + fraction === '') return undefined;
  const [numerator, denominator] = [
    BigInt(sign + whole + fraction) * 10n ** BigInt(scale),
    10n ** BigInt(fraction.length),
  ];
  return numerator % denominator === 0n ? numerator / denominator : undefined;
}

describe('the number scanners, against BigInt arithmetic', () => {
  it('read integers', () =>
    holds(3000, numeric, (text) => {
      const exact = text.includes('.') ? undefined : scaled(text, 0);
      same(P.bigint.parse(text).right, exact);
      same(P.integer.parse(text).right, Number.isSafeInteger(Number(exact)) ? Number(exact) : undefined);
    }));
  it('read decimals', () =>
    holds(3000, numeric, fc.nat(20), fc.nat(4), (text, whole, scale) => {
      fc.pre(whole + scale > 0);
      fc.pre(!/e/i.test(text));
      const exact = scaled(text, scale);
      const fits = exact !== undefined && exact ** 2n < 100n ** BigInt(whole + scale);
      const { right } = P.decimal(whole + scale, scale).parse(text);
      same(right && scaled(right, scale), fits ? exact : undefined);
      if (fits)
        same(
          new RegExp(`^${exact < 0n ? '-' : ''}(?:0|[1-9]\\d*)${scale > 0 ? `\\.\\d{${scale}}` : ''}$`).test(
            right,
          ),
          true,
        );
    }));
  it('read decimals with an exponent', () =>
    holds(2000, fc.bigInt(-99_999n, 99_999n), fc.integer({ min: -9, max: 9 }), (units, exponent) => {
      const billionths = units * 10n ** BigInt(exponent + 9);
      const fits = billionths % 1000n === 0n && billionths ** 2n < 10n ** 30n;
      const { right } = P.decimal(12, 6).parse(`${(Number(units) / 100).toFixed(2)}E${exponent + 2}`);
      same(right && scaled(right, 9), fits ? billionths : undefined);
    }));
  it('compare decimals', () =>
    holds(3000, numeric, numeric, (a, b) => {
      const [x, y] = [scaled(a, 30), scaled(b, 30)];
      if (y !== undefined)
        same(
          P.lt(b.trim()).parse(a).left?.[0].kind,
          x === undefined ? 'invalid' : x < y ? undefined : 'incorrect',
        );
    }));
  it('compare decimals with numbers', () =>
    holds(3000, numeric, fc.integer(), fc.nat(6), (text, units, scale) => {
      const bound = Number(`${units}e-${scale}`);
      for (const value of [text, bound.toFixed(scale), `${bound.toFixed(7)}00000000000000000001`]) {
        const exact = scaled(value, 30);
        if (exact !== undefined)
          same(
            P.lte(bound).parse(value)._tag === 'Right',
            exact <= BigInt(units) * 10n ** BigInt(30 - scale),
          );
      }
    }));
  it('read back what is printed', () =>
    holds(
      2000,
      fc.maxSafeInteger(),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer({ min: -1e14, max: 1e14 }),
      (integer, double, cents) => {
        same([P.integer.assert(String(integer)), P.float.assert(String(double))], [integer + 0, double + 0]);
        same(scaled(P.decimal(17, 2).assert(cents / 100), 2), BigInt(cents));
      },
    ));
});

const pad = (number, length = 2) => String(number).padStart(length, '0');
const two = (max) => fc.nat(max).map((number) => pad(number));
const nearDate = fc
  .tuple(fc.nat(9999), two(13), two(32))
  .map(([year, ...rest]) => [pad(year, 4), ...rest].join('-'));
const nearOffset = fc.oneof(
  fc.constant('Z'),
  fc.tuple(fc.constantFrom('+', '-'), two(24), fc.constant(':'), two(60)).map((parts) => parts.join('')),
);
const fraction = textOf('0159', 9).map((digits) => digits && `.${digits}`);
const nearDatetime = fc
  .tuple(nearDate, two(24), two(60), two(59), fraction, nearOffset)
  .map(([date, h, m, s, part, offset]) => `${date}T${h}:${m}:${s}${part}${offset}`);
const instants = fc.date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });

function attempt(compute) {
  try {
    return compute();
  } catch {
    return undefined;
  }
}

function temporalInstant(text) {
  // The polyfill takes an offset of 24 hours or 60 minutes, which RFC 3339 does not.
  if (/[+-](?:24:\d\d|\d\d:60)$/.test(text)) return undefined;
  return attempt(() => new Date(Temporal.Instant.from(text).epochMilliseconds));
}

describe('the date scanners, against Temporal', () => {
  it('read RFC 3339 and its looser spellings alike', () =>
    holds(2000, nearDatetime, (text) => {
      const wanted = temporalInstant(text);
      for (const spelling of [
        text,
        text.replace('T', ' '),
        text.replace('+', ' '),
        text.replaceAll(/-(?=\d\d[-T])/g, '/'),
      ])
        same(P.datetime.parse(spelling).right, wanted);
      same(P.rfc3339Datetime.parse(text).right, wanted);
    }));
  it('accept no damaged RFC 3339 that is not RFC 3339', () =>
    holds(
      3000,
      nearDatetime,
      fc.nat(30),
      fc.oneof(textOf('0-:.TZ+ tz/\u0154\u000d\u001a', 1)),
      (text, index, inserted) => {
        const damaged = text.slice(0, index) + inserted + text.slice(index + 1);
        const { right } = P.rfc3339Datetime.parse(damaged);
        const isRfc = /^\d{4}-\d\d-\d\dt\d\d:\d\d:[0-5]\d(?:\.\d+)?(?:z|[+-]\d\d:\d\d)$/i.test(damaged);
        same(right, isRfc ? temporalInstant(damaged.replace(/(\.\d{9})\d+/, '$1')) : undefined);
      },
    ));
  it('read days in every spelling', () =>
    holds(1000, nearDate, (text) => {
      const day = attempt(() => Temporal.PlainDate.from(text));
      const [year, month, date] = text.split('-');
      const spellings = [text, `${year}${month}${date}`, `${date}.${month}.${year}`];
      if (day?.yearOfWeek >= 0)
        spellings.push(
          `${year}-${pad(day.dayOfYear, 3)}`,
          `${pad(day.yearOfWeek, 4)}-W${pad(day.weekOfYear)}-${day.dayOfWeek}`,
        );
      for (const spelling of spellings) same(P.date.parse(spelling).right, day && new Date(`${text}T00:00Z`));
    }));
  it('read back what a Date prints', () =>
    holds(1000, instants, (date) => {
      const whole = new Date(Math.floor(date / 1000) * 1000);
      same([P.datetime.assert(date.toISOString()), P.datetime.assert(date.toUTCString())], [date, whole]);
    }));
  it('read local times around the changes of a zone', () => {
    const zones = fc.constantFrom(
      'Europe/Berlin',
      'America/Sao_Paulo',
      'Australia/Lord_Howe',
      'Africa/Monrovia',
      'Pacific/Apia',
      'Europe/Dublin',
    );
    holds(
      200,
      zones,
      fc.integer({ min: 1900, max: 2030 }),
      fc.integer({ min: -8, max: 8 }),
      (zone, year, quarters) => {
        const start = Temporal.ZonedDateTime.from({ timeZone: zone, year, month: 1, day: 15 });
        const local = (start.getTimeZoneTransition('next') ?? start)
          .toPlainDateTime()
          .add({ minutes: quarters * 15 });
        const wanted = attempt(
          () => new Date(local.toZonedDateTime(zone, { disambiguation: 'reject' }).epochMilliseconds),
        );
        same(datetimeIn(zone).parse(String(local)).right, wanted);
      },
    );
  });
});
