import { expect } from 'chai';
import fc from 'fast-check';
import { check, encode, P } from 'stronger-params';
import { dateFormat, datetimeIn } from 'stronger-params/dates';
import { holds } from '../support/arbitraries.js';
import { issues, same } from '../support/cases.js';

const at = (text) => new Date(text);
const causeOf = (parser, value) => parser.parse(value).left[0].facts.cause;
const gives = (parser, ...rows) =>
  same(
    rows.map(([sent]) => parser.parse(sent).right),
    rows.map(([, wanted]) => wanted),
  );
const keeps = (parser, ...values) => gives(parser, ...values.map((value) => [value, value]));
const refuses = (parser, ...values) =>
  same(
    values.filter((value) => parser.parse(value)._tag === 'Right'),
    [],
  );

describe('an untouched file input', () => {
  const form = new FormData();
  for (const key of ['photo', 'byName[a]', 'group[photo]']) form.set(key, new File([], ''));
  const photo = P.file.nullable();

  it('clears nothing', () => {
    const shape = {
      photo,
      byName: P.record(photo),
      group: P.map({ photo }).and(P.map({ photo: P.file.nullable() })),
    };
    same(check(form, shape).right, { byName: {}, group: {} });
    same(check(form, { photo: P.file }, { allowNull: true }).right, {});
    same(issues(check(form, { photo: photo.required() })), ['missing photo']);
  });
  it('is not the empty text that clears a file', () =>
    same(check(new URLSearchParams('photo='), { photo }).right, { photo: null }));
});

describe('a double that is printed with 17 digits', () => {
  const price = P.json(P.decimal(8, 2));
  it('is that double where its digits do not fit', () => {
    gives(
      price,
      ['19.989999999999998', '19.99'],
      ['-0.10000000000000001', '-0.10'],
      ['1.9989999999999998e1', '19.99'],
    );
    gives(P.json(P.decimal(20, 15)), ['19.989999999999998', '19.989999999999998']);
    gives(P.json(P.enum(0.1)), ['0.10000000000000001', 0.1]);
    holds(300, fc.integer({ min: -99_999_999, max: 99_999_999 }), (cents) =>
      same(price.assert((cents / 100).toPrecision(17)), (cents / 100).toFixed(2)),
    );
  });
  it('is not any other long number, or text', () =>
    refuses(
      price,
      '19.989999999999999',
      '19.9899999999999984',
      '0.30000000000000004',
      '"19.989999999999998"',
    ));
});

describe('what a parser gives at the ends of its range', () => {
  const two = (max) => fc.oneof(fc.constantFrom(0, max), fc.nat(max)).map((n) => String(n).padStart(2, '0'));
  const day = fc.constantFrom(
    '0000-01-01',
    '0001-01-01',
    '9999-12-31',
    '9999-W52-7',
    '1969-12-31',
    '2049-12-31',
  );
  const time = fc.tuple(two(23), two(59)).map((parts) => parts.join(':'));
  const offset = fc.tuple(fc.constantFrom('+', '-'), time).map((parts) => parts.join(''));
  const dates = fc
    .tuple(day, time, offset)
    .chain(([d, t, o]) =>
      fc.constantFrom(
        d,
        `${d}${o}`,
        `${d}T${t}`,
        `${d}T${t}${o}`,
        `${d.slice(2)}T${t}${o}`,
        `${d}T${t}:59.999${o}`,
      ),
    );
  const powers = [31, 32, 53, 63, 64].flatMap((n) =>
    [-1n, 0n].flatMap((step) => [2n ** BigInt(n) + step, -(2n ** BigInt(n)) - step]),
  );
  const numbers = fc.constantFrom(
    ...powers.map(String),
    '9'.repeat(1000),
    253_402_300_799,
    253_402_300_799_999,
    Number.MAX_VALUE,
    Number.MIN_VALUE,
    '-999999.99',
    '23:59:59.9999',
  );
  const builtIn = Object.values(P).filter((one) => typeof one === 'object');
  const patterns = [
    "yyyy-MM-dd'T'HH:mmxxx",
    "yy-MM-dd'T'HH:mmxxx",
    'yyyy-MM-ddxxx',
    "yyyy-MM-dd'T'HH:mm",
    'yyyy-MM-dd',
    't',
  ];
  const zones = ['Pacific/Kiritimati', 'Etc/GMT+12'];
  const made = [
    P.decimal(),
    ...zones.flatMap((timeZone) => [
      datetimeIn(timeZone),
      ...patterns.map((pattern) => dateFormat(pattern, { timeZone })),
    ]),
  ];

  function isWritten(parser, sent) {
    const { right: value } = parser.parse(sent);
    if (value !== undefined) same([sent, parser.parse(encode(value, parser).right).right], [sent, value]);
  }

  it('can be written, and reads back', () =>
    holds(300, fc.oneof(dates, dates, numbers), (sent) =>
      [...builtIn, ...made].forEach((parser) => isWritten(parser, sent)),
    ));
  it('keeps to RFC 3339', () => {
    const end = P.datetime.assert('9999-12-31T22:00:00-05:00');
    same(encode(end, P.datetime).right, '9999-12-31T23:00:00.000-04:00');
    same(
      [P.date, P.datetime].map((parser) => causeOf(parser, new Date(8.64e15))),
      ['year', 'year'],
    );
  });
});

describe('a bare day in a zone', () => {
  it('is its first instant, where midnight is skipped or comes twice', () => {
    gives(datetimeIn('America/Santiago'), ['2026-09-06', at('2026-09-06T04:00Z')]);
    gives(datetimeIn('America/Havana'), ['2025-11-02', at('2025-11-02T04:00Z')]);
    gives(datetimeIn('America/Toronto'), ['1919-03-31', at('1919-03-31T04:30Z')]);
    gives(dateFormat('dd/MM/yyyy', { timeZone: 'America/Santiago' }), [
      '06/09/2026',
      at('2026-09-06T04:00Z'),
    ]);
  });
  it('is no written midnight, and no day that was skipped', () => {
    refuses(datetimeIn('America/Santiago'), '2026-09-06T00:00');
    refuses(dateFormat('dd/MM/yyyy HH', { timeZone: 'America/Havana' }), '02/11/2025 00');
    refuses(datetimeIn('Pacific/Apia'), '2011-12-30');
  });
});

describe('a time as it is printed', () => {
  it('may have a narrow or no-break space', () => {
    for (const space of '\u202f\u00a0') {
      gives(dateFormat('yyyy-MM-dd h:mm a'), [`2026-01-02${space}9:05${space}PM`, at('2026-01-02T21:05Z')]);
      gives(P.plainDate, [`13${space}May${space}2014`, '2014-05-13']);
    }
  });
  it('by Go is read by its offset', () => {
    const zones = [
      '10:00:00 +0000 UTC',
      '03:00:00 -0700 MST',
      '15:45:00 +0545 +0545',
      '14:00:00 +0400 +04',
      '11:00:00.0 +0100 CET m=+0.000012',
      '10:00:00  0000 UTC',
    ];
    gives(P.datetime, ...zones.map((zone) => [`2025-03-04 ${zone}`, at('2025-03-04T10:00Z')]));
    refuses(
      P.datetime,
      ...['+0100 UTC', '+0100 +02', '+0000 PM', '+0000 junk', 'CET'].map(
        (zone) => `2025-03-04 10:00:00 ${zone}`,
      ),
    );
  });
  it('has one text', () =>
    gives(
      P.plainTime,
      ['09:05:00.000', '09:05:00'],
      ['09:05:00.0004', '09:05:00'],
      ['09:05:00.50', '09:05:00.500'],
    ));
  it('before 1970 is not blamed on milliseconds', () =>
    same(
      P.unixTime.parse(-1).left[0].message,
      'must be whole seconds since 1970, and not a time before that',
    ));
});

describe('invisible characters', () => {
  it('alone are a blank', () => {
    for (const text of ['\u200b', ' \u3164 ', '\u200d\ufe0f', '\u2800', '\u{e0041}', '\u00ad\n']) {
      same(causeOf(P.text, text), 'blank');
      same(P.form({ name: P.text }).assert({ name: text }), {});
    }
  });
  it('stay in a word or an emoji', () => keeps(P.text, '👩\u200d🚀', 'می\u200cخواهم', '❤\ufe0f'));
  it('are named in an address', () => {
    for (const text of ['\u200bzoe@example.com', 'zoe@example.com\u202c', 'zoe\u00a0@example.com'])
      same(causeOf(P.email, text), 'invisible');
    for (const text of ['\u200ehttps://a.example', 'https://a.exa\u00admple/', 'https://a.example/b\u200b'])
      same(causeOf(P.url, text), 'invisible');
    same(
      ['zoë@example.com', 'Zoë <zoe@example.com>'].map((text) => causeOf(P.email, text)),
      ['nonAscii', undefined],
    );
  });
});

describe('a URL', () => {
  it('has no empty label', () => {
    refuses(
      P.url,
      'https://.example',
      'https://shop..example',
      'https://.',
      'https://a。。example',
      'https://a%2e.example',
    );
    keeps(P.url, 'https://shop.example./a..b');
  });
  it('may have the schemes of P.urlWith', () => {
    const url = P.urlWith('postgres', 'mongodb+srv', 'mailto', 'wss');
    keeps(
      url,
      'postgres://app:pw@db:5432/shop',
      'POSTGRES:///shop',
      'mongodb+srv://a:1,b:2/db',
      'mailto:a@b.example',
      'wss://a',
    );
    refuses(
      url,
      'https://a.example',
      'postgres:5432',
      'postgres://',
      'postgres://db:port',
      'postgres://a..b',
      'wss:///a',
      'postgres://postgres://a',
      7,
    );
    expect(() => P.urlWith('postgres:')).to.throw(TypeError, 'without a colon');
    expect(() => P.urlWith()).to.throw(TypeError);
  });
});

describe('P.timeZone', () => {
  it('keeps the spelling of an IANA name', () =>
    keeps(P.timeZone, 'Asia/Kolkata', 'Asia/Calcutta', 'europe/kyiv', 'UTC', 'Etc/GMT+5', 'EST5EDT', 'CET'));
  it('takes nothing else', () =>
    refuses(P.timeZone, 'Europe/Atlantis', '', '+01:00', 'BST', 'Asia/\u212aolkata', 1));
});

describe('a day or a time as a bound', () => {
  it('is compared in order', () => {
    const day = P.plainDate.and(P.gte('2026-01-01'));
    keeps(day, '2026-01-01');
    same(day.parse('31 Dec 2025').left[0].message, 'must be no earlier than 2026-01-01');
    const open = P.plainTime.and(P.between('09:00', '17:30'));
    keeps(open, '09:00:00', '17:30:00');
    refuses(open, '8:59', '17:30:00.001');
    refuses(P.plainTime.and(P.lt('09:00')), '09:00:00');
  });
  it('applies to nothing else', () => {
    same([P.gte('2026-01-01').parse(3000), P.gte('09:00').parse('2026-01-01')].flatMap(issues), [
      'invalid',
      'invalid',
    ]);
    for (const bounds of [
      ['2026-02-30', '2026-03-01'],
      ['09:00', '2026-01-01'],
      [-Infinity, '09:00'],
      ['10:00', '09:00'],
    ])
      expect(() => P.between(...bounds)).to.throw(TypeError);
  });
});
