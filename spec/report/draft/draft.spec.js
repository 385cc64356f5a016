import { expect } from 'chai';
import fc from 'fast-check';
import { Hono } from 'hono';
import { P } from 'stronger-params';
import { guard, survey } from 'stronger-params/hono';
import { draftShapes, mergeReports, reportPage } from 'stronger-params/report';
import ts from 'typescript';
import { holdsAsync } from '../../support/arbitraries.js';
import { same } from '../../support/cases.js';
import { reported, shapesIn } from '../../support/reports.js';

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const posting = (value) => [
  '/',
  { method: 'POST', body: JSON.stringify(value), headers: { 'content-type': 'application/json' } },
];
const asking = (text) => [`/?${text}`, { method: 'POST' }];
const appWith = (middleware) => new Hono().use(middleware).post('/', async (c) => c.text(await c.req.text()));

function reportOf(requests) {
  const app = appWith(survey());
  return reported(async () => {
    for (const request of requests) await app.request(...request);
  });
}
const draftOf = async (requests) => draftShapes(await reportOf(requests));
const fieldIn = (source) => / a: (.*),\s+\},\s+\},\s+\};/s.exec(source)[1].replaceAll(/\s+/g, ' ');

describe('a drafted field', () => {
  const UUID = '123e4567-e89b-42d3-a456-426614174000';
  for (const [values, wanted] of [
    [[1, -2], 'P.integer'],
    [[1, 2.5], 'P.float'],
    [[true, null], 'P.boolean.nullable()'],
    [['12', '13'], 'P.string'],
    [['2020-01-01'], 'P.date'],
    [['2020-01-01', '2020-01-01T10:00:00+01:00'], 'P.datetime'],
    [['2020-01-01T10:00:00.123456Z'], 'P.string'],
    [['2020-01-01T10:00:00'], 'P.string'],
    [[UUID], 'P.uuid'],
    [['a@b.example'], 'P.email'],
    [['https://a.example/x'], 'P.url'],
    [['a@b.example', ''], 'P.string'],
    [['5', 5], 'P.or(P.string, P.integer)'],
    [[null], 'P.anything'],
    [[[]], 'P.array(P.anything)'],
    [[[{ b: 1 }, { c: [true] }]], 'P.array(P.map({ b: P.integer, c: P.array(P.boolean), }))'],
    [[{ 17: 1 }, { [UUID]: 2, 'a@b.example': 3, '10.0.0.1': 4, 'shop.example': 5 }], 'P.record(P.integer)'],
  ]) {
    it(`for ${JSON.stringify(values)} in JSON is ${wanted}`, async () =>
      same(fieldIn(await draftOf(values.map((a) => posting({ a })))), wanted));
  }
  for (const [texts, wanted] of [
    [['a=1', 'a='], 'P.integer'],
    [['a=1', 'a=01234'], 'P.string'],
    [['a=%2B49123'], 'P.string'],
    [['a=1234567890123456789'], 'P.string'],
    [['a=1', 'a=1.5'], 'P.float'],
    [['a=true'], 'P.boolean'],
    [['a='], 'P.string'],
    [['a=1', 'a=1&a=2', 'a[5]=3'], 'P.array(P.integer)'],
    [['a[b]=1'], 'P.map({ b: P.integer, })'],
  ]) {
    it(`for ${texts.join(' and ')} is ${wanted}`, async () =>
      same(fieldIn(await draftOf(texts.map(asking))), wanted));
  }

  it('is required only if it was in each of many requests', async () => {
    same(fieldIn(await draftOf(times(29, () => posting({ a: 1 })))), 'P.integer');
    same(fieldIn(await draftOf(times(30, () => posting({ a: 1 })))), 'P.integer.required()');
    same(fieldIn(await draftOf(times(40, (n) => asking(n ? 'a=1' : 'a=')))), 'P.integer');
    same(
      fieldIn(await draftOf([posting({ a: times(99, () => ({ b: 1 })) })])),
      'P.array(P.map({ b: P.integer, }))',
    );
  });
  it('is commented out with its count if few requests had it', async () => {
    const source = await draftOf(
      times(40, (n) => posting({ a: 1, ...(n === 0 && { admin: { level: 1 }, 17: 1 }) })),
    );
    expect(source)
      .to.match(/\/\/ \}\), \/\/ only in 1 of 40/)
      .and.match(/1 of 40 also had keys that look like data/)
      .and.match(/^\/\/ A draft.*\n.*Review/);
    same(Object.keys(shapesIn(source)['POST /'].body), ['a']);
  });
  it('is a record, with no key kept, if there are too many different keys', async () => {
    const nameOf = (n) => `hunter${n.toString(26).replaceAll(/\d/g, (digit) => 'qrstuvwxyz'[digit])}`;
    for (const requests of [
      times(60, (n) => posting({ a: { [nameOf(n)]: 1 } })),
      [posting({ a: Object.fromEntries(times(5000, (n) => [nameOf(n), 1])) })],
    ]) {
      const report = await reportOf(requests);
      expect(JSON.stringify(report)).not.to.contain('hunter');
      expect(fieldIn(draftShapes(report))).to.match(/^P\.record\(P\.integer\)/);
    }
  });
  it('is one of many that a wide form always has', async () => {
    const wide = Object.fromEntries(times(80, (n) => [`field${n}`, n]));
    same(Object.keys(shapesIn(await draftOf(times(3, () => posting(wide))))['POST /'].body).length, 80);
  });
  it('is anything below the eighth level', async () =>
    expect(
      await draftOf([['/', { ...posting()[1], body: `${'{"a":'.repeat(50_000)}1${'}'.repeat(50_000)}` }]]),
    ).to.contain('a: P.anything'));
});

describe('a draft', () => {
  it('adds up the reports of several processes', async () => {
    const [one, other] = [
      await reportOf(times(15, () => posting({ a: 1 }))),
      await reportOf(times(15, () => posting({ a: 1.5 }))),
    ];
    same(fieldIn(draftShapes(one, JSON.stringify(other))), 'P.float.required()');
    same(mergeReports(one, other).toJSON(), mergeReports(other, one).toJSON());
  });
  it('keeps keys and labels text, whatever a stored report holds', () => {
    const odd = ["'+process.exit()+'", '\\', 'a\nb', '\u2028', '*/', '${a}', '</script>', '__proto__'];
    const keys = (count) => odd.map((key) => ({ key, seen: { kinds: { integer: count } } }));
    const labels = odd.map((label, index) => ({
      label,
      calls: 0,
      violations: 0,
      issues: [],
      received: { samples: 25, forms: 0, query: { kinds: { object: 25 }, keys: keys(index === 0 ? 25 : 1) } },
    }));
    const source = draftShapes({ version: 1, labels });
    const shapes = shapesIn(source);
    same(
      [Object.keys(shapes).sort(), Object.keys(shapes[odd[0]].query).sort()],
      [odd.toSorted(), odd.slice(0, -1).sort()],
    );
    same(ts.transpileModule(source, { reportDiagnostics: true }).diagnostics, []);
  });

  const key = fc.constantFrom('a', 'b', 'c', 'd.e', '7', 'x y', 'constructor');
  const text = fc.oneof(
    fc.constantFrom(
      '',
      ' ',
      '0',
      '1',
      '007',
      '-0',
      '1.50',
      '1e3',
      'true',
      'null',
      '2020-02-29',
      '2020-02-30',
      '2020-01-01T00:00:00Z',
      'a@b',
      ' a@b',
      'https://a.example',
    ),
    fc.uuid(),
    fc.string(),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.integer(),
      fc.double({ noNaN: true }),
      fc.boolean(),
      fc.constant(null),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(key, tie('value'), { maxKeys: 3 }),
    ),
  }));
  const pairs = fc
    .array(
      fc.tuple(
        fc.constantFrom('a', 'b', 'b[]', 'c[x]', 'c[y][]', 'd[0][x]', 'd[1][x]', 'e.f', 'g[17]', 'g[x]'),
        text,
      ),
      { maxLength: 5 },
    )
    .map((list) => String(new URLSearchParams(list)));
  const formOf = (body) => [
    '/',
    { method: 'POST', body, headers: { 'content-type': 'application/x-www-form-urlencoded' } },
  ];
  const request = fc.oneof(
    value.map(posting),
    fc.dictionary(key, value).map(posting),
    pairs.map(asking),
    pairs.map(formOf),
  );

  it('accepts all the traffic that it was drafted from', () =>
    holdsAsync(
      150,
      fc.tuple(fc.array(request, { minLength: 1, maxLength: 6 }), fc.constantFrom(1, 1, 30)),
      async ([requests, repeats]) => {
        const source = await draftOf(times(repeats, () => requests).flat());
        const app = appWith(guard(shapesIn(source)['POST /']));
        for (const one of requests) {
          const response = await app.request(...one);
          if (response.status !== 200) throw new Error(`${source}\n${await response.text()}`);
        }
      },
    ));
});

describe('hostile keys and values', () => {
  const hostile = fc.string({
    unit: fc.constantFrom('a', '<img>', "'", '"', '\\', '\n', '\u2028', '*/', '${', '`', '__proto__'),
    maxLength: 5,
  });
  const bodies = fc.array(fc.dictionary(hostile, fc.oneof(hostile, fc.dictionary(hostile, hostile))), {
    minLength: 1,
    maxLength: 4,
  });

  it('stay text in the draft and the report page', () =>
    holdsAsync(20, bodies, async (values) => {
      const watched = appWith(
        guard(
          { body: { a: P.id } },
          { mode: 'watch', label: Object.keys(values[0])[0] || 'a', logger: { warn() {} } },
        ),
      );
      const surveyed = await reportOf(values.map(posting));
      const violations = await reported(() =>
        Promise.all(values.map((value) => watched.request(...posting(value)))),
      );
      same(Object.keys(shapesIn(draftShapes(surveyed))), ['POST /']);
      expect(reportPage(surveyed, violations)).not.to.contain('<img>');
    }));
});
