import { readFileSync } from 'node:fs';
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
const nameOf = (n) => `hunter${n.toString(26).replaceAll(/\d/g, (digit) => 'qrstuvwxyz'[digit])}`;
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
    [['a@163.com'], 'P.email'],
    [['left-pad@1.3.0'], 'P.string'],
    [['left-pad@1.3.0-beta.rc'], 'P.string'],
    [['logo@2x.png'], 'P.string'],
    [['https://a.example/x'], 'P.url'],
    [['a@b.example', ''], 'P.string'],
    [['5', 5], 'P.or(P.string, P.integer)'],
    [[null], 'P.anything'],
    [[[]], 'P.array(P.anything)'],
    [[[{ b: 1 }, { c: [true] }]], 'P.array(P.map({ b: P.integer, c: P.array(P.boolean), }))'],
    [[{ 17: 1 }, { [UUID]: 2, 'a@b.example': 3, '10.0.0.1': 4, 'shop.example': 5 }], 'P.record(P.integer)'],
  ]) {
    it(`for ${JSON.stringify(values)} in JSON is ${wanted}`, async () =>
      same(fieldIn(await draftOf(times(10, () => values.map((a) => posting({ a }))).flat())), wanted));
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

  it('has a format only from the tenth sample on', async () => {
    const url = 'https://a.example/';
    same(fieldIn(await draftOf(times(9, () => posting({ a: url })))), 'P.string');
    same(fieldIn(await draftOf(times(40, (n) => posting(n < 9 ? { a: url } : {})))), 'P.string');
    same(fieldIn(await draftOf([posting({ a: times(99, () => url) })])), 'P.array(P.string)');
  });

  for (const [usual, odd, wanted] of [
    [asking('a=x'), asking('a=x&a=y'), 'P.string.required(), // a was an array in 1 of 200'],
    [asking('a=1'), asking('a=last'), 'P.integer.required(), // a was other text in 1 of 200'],
    [asking('a=1'), asking('a[b]=1'), 'P.integer.required(), // a was an object in 1 of 200'],
    [asking('a[]=1'), asking('a=1'), 'P.array(P.integer).required(),\n'],
    [asking('a=x'), asking('a=1'), 'P.string.required(),\n'],
    [posting({ a: 1 }), posting({ a: null }), 'P.integer.required(), // a was null in 1 of 200'],
    [posting({ a: null }), posting({ a: 1 }), 'P.integer.nullable().required(),\n'],
    [posting({ a: UUID }), posting({ a: 'me' }), 'P.string.required(),\n'],
    [
      posting({ a: [1] }),
      posting({ a: ['x'] }),
      'P.array(P.integer).required(), // a/* was text in 1 of 200',
    ],
    [posting({ a: 1 }), posting([]), 'P.integer.required(),\n    }, // body was an array in 1 of 200'],
  ])
    it(`follows the great majority: ${wanted.replaceAll(/\s+/g, ' ')}`, async () =>
      expect(await draftOf([odd, ...times(199, () => usual)])).to.contain(` a: ${wanted}`));
  it('takes a second type that more than a few requests have', async () =>
    same(
      fieldIn(await draftOf(times(100, (n) => posting({ a: n < 6 ? 'x' : 1 })))),
      'P.or(P.string, P.integer).required()',
    ));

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
    for (const requests of [
      times(60, (n) => posting({ a: { [nameOf(n)]: 1 } })),
      [posting({ a: Object.fromEntries(times(5000, (n) => [nameOf(n), 1])) })],
    ]) {
      const report = await reportOf(requests);
      expect(JSON.stringify(report)).not.to.contain('hunter');
      expect(fieldIn(draftShapes(report))).to.match(/^P\.record\(P\.integer\)/);
    }
  });
  for (const [what, count, restOf] of [
    ['a rare name in each', 100, (n) => ({ [nameOf(n)]: true })],
    [
      'many rare names in each',
      30,
      (n) => Object.fromEntries(times(250, (m) => [nameOf(n * 250 + m), true])),
    ],
    ['numbers', 30, (n) => ({ [n]: true })],
  ])
    it(`stays a field beside ${what}, which go to rest`, async () => {
      const report = await reportOf(times(count, (n) => posting({ a: { ...restOf(n), id: n, type: 'x' } })));
      expect(JSON.stringify(report)).not.to.contain('hunter');
      same(
        fieldIn(draftShapes(report)),
        'P.map({ id: P.integer.required(), type: P.string.required(), }).rest(P.boolean).required()',
      );
      same(mergeReports(report).toJSON(), report);
    });
  it('gets no rest for the many keys of one odd request', async () => {
    const odd = posting({ a: 1, ...Object.fromEntries(times(300, (n) => [nameOf(n), 1])) });
    expect(await draftOf(times(200, (n) => (n === 50 ? odd : posting({ a: 1 })))))
      .to.contain('// 1 of 200 also had keys')
      .and.not.to.contain('rest');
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
  it('comes from a stored report with bodies that were not seen, which opens whole', () => {
    const stored = JSON.parse(readFileSync(new URL('../version-1-bodies.json', import.meta.url), 'utf8'));
    same(mergeReports(stored).toJSON(), stored);
    expect(draftShapes(stored, stored).replaceAll(/\s+/g, ' '))
      .to.contain('// 2 of 20 bodies were not seen, since no parser read them // 4 of 20 bodies were neither')
      .and.contain('body: P.or(P.map({ title: P.string, }).rest(P.integer), P.file),')
      .and.contain('might answer them with 415 // body: {');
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

  const otherType = fc.constant(['/', { method: 'POST', body: '<a/>' }]);
  const traffic = fc.record({
    usual: fc.array(request, { minLength: 1, maxLength: 6 }),
    repeats: fc.constantFrom(1, 1, 30),
    odd: fc.array(fc.oneof({ arbitrary: request, weight: 9 }, { arbitrary: otherType, weight: 1 }), {
      maxLength: 2,
    }),
  });

  it('accepts all its traffic but what its comments name, and answers none of it with 415', () =>
    holdsAsync(150, traffic, async ({ usual, repeats, odd }) => {
      const source = await draftOf([...times(repeats, () => usual).flat(), ...odd]);
      // Where no body had fields, the draft leaves the choice of a shape to its reader.
      const unknown = source.includes('declare them') ? 'strip' : 'reject';
      const app = appWith(guard(shapesIn(source)['POST /'], { mode: 'check', unknown }));
      app.onError((error, c) => c.json(error.issues, error.status));
      const comments = source
        .slice(source.indexOf('// From'))
        .match(/\/\/ .*/g)
        .join('\n');
      const isNamed = ({ in: part, path, kind }) =>
        (kind === 'unrecognized' && comments.includes('look like data')) ||
        [part, ...path].some((name) => new RegExp(`// +'?${name}'?(?::|(?:/\\*)* was )`).test(comments));
      let refused = 0;
      for (const one of [...usual, ...odd]) {
        const response = await app.request(...one);
        if (response.status === 200) continue;
        const issues = await response.json();
        if (response.status !== 400 || !issues.every(isNamed))
          throw new Error(`${source}\n${JSON.stringify(issues)}`);
        refused += usual.includes(one) ? repeats : 1;
      }
      const counts = Array.from(comments.matchAll(/(\d+) of \d+/g), ([, count]) => Number(count));
      expect(refused, source).to.be.at.most(counts.reduce((sum, count) => sum + count, 0));
    }));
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
