import { type } from 'arktype';
import { expect } from 'chai';
import { left, right } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { DateFromISOString } from 'io-ts-types';
import { check, encode, P, ParseError } from 'stronger-params';
import { dateFormat, datetimeIn } from 'stronger-params/dates';
import { endpoint } from 'stronger-params/http';
import { fromCodec, toCodec } from 'stronger-params/io-ts';
import { toJsonSchema } from 'stronger-params/json-schema';
import { openApi, referencePage } from 'stronger-params/openapi';
import { z } from 'zod';
import { issues, mistake, nest, same, show } from '../support/cases.js';

const day = new Date('2020-01-02');
const noon = new Date('2020-01-02T12:00Z');

function rows(as) {
  const sent = ({ right: wire }) =>
    as === 'json' ? wire : [...wire].map((pair) => pair.join('=')).join('&');
  const named = (value, shape) => `${show(value)} by ${show(shape)}`;
  return {
    writes: (value, shape, wanted) =>
      it(`writes ${named(value, shape)}`, () => {
        const result = encode(value, shape, { as });
        same([result.left, result.right === undefined ? undefined : sent(result)], [undefined, wanted]);
      }),
    refuses: (value, shape, wanted, message = /./) =>
      it(`refuses ${named(value, shape)}`, () => {
        const result = encode(value, shape, { as });
        same(issues(result).join(', '), wanted);
        expect(result.left[0].message).to.match(message);
      }),
  };
}

describe('encode, as JSON', () => {
  const { writes, refuses } = rows('json');

  describe('scalars', () => {
    writes(2n ** 62n, P.bigid, '4611686018427387904');
    writes('1.5', P.decimal(8, 2), '1.50');
    writes(' a ', P.text, 'a');
    writes(1n, P.enum(1n, 2n), '1');
    writes(day, P.date, '2020-01-02');
    writes(day, P.rfc3339Date, '2020-01-02');
    writes(noon, datetimeIn('Europe/Berlin'), '2020-01-02T12:00:00.000Z');
    writes(noon, P.unixTime, 1577966400);
    writes(noon, dateFormat('dd/MM/yyyy HH:mm', { timeZone: 'Europe/Berlin' }), '02/01/2020 13:00');
    writes('9:05 pm', P.plainTime, '21:05:00');
    writes({ a: [1, null] }, P.anything, { a: [1, null] });
    refuses('1.234', P.decimal(8, 2), 'incorrect');
    refuses('7', P.id, 'invalid', /must be a number, and is a string/);
    refuses(7, P.bigid, 'invalid', /must be a bigint/);
    refuses(-1n, P.bigid, 'incorrect', /from 0/);
    refuses(day, P.plainDate, 'invalid');
    refuses(noon, P.date, 'incorrect', /without changing it/);
    refuses(new Date(1500), P.unixTime, 'incorrect');
    refuses(new Date(3e14), P.datetime, 'incorrect');
    refuses(new Date(NaN), P.datetime, 'invalid');
    refuses(noon, dateFormat('dd/MM/yyyy'), 'incorrect');
    refuses(
      new Date('2020-10-25T00:30Z'),
      dateFormat('dd/MM/yyyy HH:mm', { timeZone: 'Europe/Berlin' }),
      'incorrect',
    );
    refuses('09:05:00.1234', P.plainTime, 'incorrect');
    refuses({ a: day }, P.anything, 'incorrect', /another value/);
    refuses({ a: NaN }, P.anything, 'incorrect a', /JSON/);
    refuses(new File([], 'a'), P.file, 'incorrect', /as: 'form'/);
  });

  describe('structures', () => {
    const user = P.map({ id: P.id.required(), fullName: P.text.sentAs('full_name'), page: P.id.default(1) });
    writes({ id: 1, fullName: 'a', hash: 'x' }, user, { id: 1, full_name: 'a' });
    writes({ a: { id: 1, hash: 'x' } }, P.record(user), { a: { id: 1 } });
    writes(
      { id: 1, role: 'x', n_gte: '2', other: 'x' },
      user.merge({ role: P.string }).omit('role').rest(P.string, P.regexp(/^[nr]/)),
      { id: 1, n_gte: '2' },
    );
    writes({ a: null }, { a: P.string.default(null) }, {});
    writes({ a: { d: day } }, { a: P.json({ d: P.date }) }, { a: '{"d":"2020-01-02"}' });
    writes(undefined, P.id.default(1), undefined);
    refuses([{ fullName: ' ' }], [user], 'missing 0/id, incorrect 0/fullName');
    writes([1n, { id: 1, hash: 'x' }], P.tuple(P.bigid, user), ['1', { id: 1 }]);
    refuses([1n, { id: 1, fullName: '' }], P.tuple(P.bigid, user), 'incorrect 1/fullName');
    refuses([1n], P.tuple(P.bigid, user), 'incorrect', /2 items/);
    refuses(undefined, P.id.required(), 'missing');
    refuses({}, { ok: P.checkbox.and(P.literal(true)) }, 'incorrect ok');
    refuses([1, undefined], [P.id.optional()], 'incorrect 1');
    refuses(['a', ''], P.list(P.string), 'incorrect 1', /dropped/);
    refuses({ x: 1 }, P.record(P.id, P.enum('a')), 'incorrect x', /has a key/);
    refuses({ 1: 1, '01': 1 }, P.record(P.id, P.id), 'incorrect 01');
    refuses(new Set(), P.record(P.id), 'invalid');
    refuses({ 'a.b': '1' }, P.form({ a: { b: P.string } }).rest(P.string), 'incorrect');
    refuses(
      { id: 1, fullName: 'a' },
      user.refine(() => false, 'no', { path: ['fullName'] }),
      'incorrect fullName',
      /^no$/,
    );
    refuses({ n: 9 }, { n: P.id.and(P.lte(5)).message('too many') }, 'incorrect n', /too many/);

    it("reads a class's getters, and neither its methods nor Object.prototype", () => {
      class Row {
        get id() {
          return 1;
        }
        save() {}
      }
      const shape = P.map({
        id: P.id,
        save: P.anything,
        admin: P.boolean,
        constructor: P.string,
        toString: P.string,
      });
      const plain = P.map({ id: P.id, save: P.anything, admin: P.boolean });
      same(encode(new Row(), plain).right, { id: 1 });
      Object.prototype.admin = true;
      try {
        for (const parser of [shape, plain])
          for (const row of [new Row(), { id: 1 }]) same(encode(row, parser).right, { id: 1 });
      } finally {
        delete Object.prototype.admin;
      }
    });
  });

  describe('unions', () => {
    const contact = P.or(P.map({ email: P.email }), P.map({ phone: P.text }));
    const shapes = P.tagged('kind', { dot: {}, 2: {}, true: { kind: P.boolean }, box: { side: P.id } });
    writes(7n, P.bigint.or(P.string), '7');
    writes('x', P.bigint.or(P.string), 'x');
    writes(noon, P.date.or(P.datetime), '2020-01-02T12:00:00.000Z');
    writes({ phone: '1', hash: 'x' }, contact, { phone: '1' });
    writes({ kind: 'box', side: 1, hash: 'x' }, shapes, { kind: 'box', side: 1 });
    writes({ kind: true }, shapes, { kind: true });
    writes({ id: 1, phone: '1' }, P.map({ id: P.id }).and(contact), { id: 1, phone: '1' });
    writes({ a: 1 }, P.or(P.map({ a: P.id, at: P.float.default(Math.random) }), P.nil), { a: 1 });
    refuses('7', P.bigint.or(P.string), 'incorrect', /another value/);
    refuses(1e20, P.bigint.or(P.float), 'incorrect', /another value/);
    refuses(true, P.bigint.or(P.string), 'invalid', /an integer or a string/);
    refuses({ email: 'bad' }, contact, 'invalid email');
    refuses({ email: 'a@b.example', phone: '1' }, contact, 'incorrect');
    refuses([{ a: 1, b: 2 }], P.or(P.array({ a: P.id }), P.array({ a: P.id, b: P.id })), 'incorrect');
    refuses({ a: 1, on: noon }, P.or(P.map({ a: P.id, on: P.date }), P.map({ a: P.id })), 'incorrect on');
    refuses({ id: 'x', email: 'bad' }, P.map({ id: P.id }).and(contact), 'invalid id, invalid email');
    refuses({ kind: 'ring' }, shapes, 'incorrect kind');
    refuses({}, shapes, 'missing kind');
    refuses({ kind: 2 }, shapes, 'invalid kind');
    refuses(7, shapes, 'invalid');
  });

  describe('conversions', () => {
    const money = P.id.transform(
      (cents) => ({ euros: cents / 100 }),
      ({ euros }) => Math.round(euros * 100),
    );
    const half = (n) => (n % 2 ? left('must be even') : right(n / 2));
    writes({ euros: 1.5 }, money, 150);
    writes(null, money.or(P.nil), null);
    writes(5, P.id.transform(String), 5);
    writes(4, P.id.chain(half), 4);
    writes(
      2,
      P.id.chain(half, (n) => n * 2),
      4,
    );
    writes(5, P.string.and(P.id), '5');
    writes('1,2', P.string.transform((text) => text.split(',')).and(P.array(P.id)), '1,2');
    writes({ d: day, hash: 'x' }, P.json().and(P.map({ d: P.date })), '{"d":"2020-01-02"}');
    writes({ d: day, hash: 'x' }, P.map({ d: P.date }).and(P.from(z.object({ d: z.date() }))), {
      d: '2020-01-02',
    });
    refuses({ euros: 1.234 }, money, 'incorrect', /another value/);
    refuses(
      new Set([1, 2]),
      P.array(P.id).transform(
        (ids) => new Set(ids),
        (ids) => [...ids].slice(1),
      ),
      'incorrect',
    );
    refuses(null, money, 'invalid', /back/);
    refuses(3, P.id.chain(half), 'incorrect', /even/);
    refuses(-1, P.string.and(P.id), 'incorrect');
    refuses(
      'a',
      P.id
        .nullable()
        .transform(String, () => null)
        .nullable(),
      'incorrect',
    );
  });

  describe('other libraries', () => {
    const row = { a: 1, inner: [{ b: 'x', hash: 'x' }], hash: 'x' };
    const declared = { a: 1, inner: [{ b: 'x' }] };
    const open = [
      fromCodec(t.type({ a: t.number, inner: t.array(t.type({ b: t.string })) })),
      P.from(type({ a: 'number', inner: type({ b: 'string' }).array() })),
      P.from(z.looseObject({ a: z.number(), inner: z.array(z.looseObject({ b: z.string() })) })),
    ];
    writes(row, P.from(z.object({ a: z.number(), inner: z.array(z.object({ b: z.any() })) })), declared);
    writes({ n: '5', hash: 'x' }, P.from(z.object({ n: z.string().transform(Number) })), { n: '5' });
    writes({ at: day, hash: 'x' }, fromCodec(t.strict({ at: DateFromISOString })), { at: day.toISOString() });
    writes({ a: 'x' }, P.from(z.record(z.string(), z.string())), { a: 'x' });
    writes('a', P.custom(right), 'a');
    writes(
      new URL('https://a.example'),
      P.custom((text) => right(new URL(text))),
      'https://a.example/',
    );
    for (const parser of open) {
      writes(declared, parser, declared);
      refuses({ ...declared, inner: row.inner }, parser, 'incorrect inner/0/hash', /must not be sent/);
    }
    refuses({ a: 1 }, P.custom(right), 'incorrect a');
    writes({ a: 1, hash: 'x' }, P.from(z.object({ a: z.number() }).transform(({ a }) => a)), { a: 1 });
    refuses(
      { a: 1, hash: 'x' },
      P.from(z.looseObject({ a: z.number() }).transform((all) => [all])),
      'incorrect hash',
    );
    refuses(
      2,
      P.custom((n) => right(n * 2)),
      'incorrect',
    );
    refuses(day, P.from(z.date()), 'incorrect');
    refuses('x', fromCodec(DateFromISOString), 'invalid');
    refuses(
      Object.fromEntries(Array.from({ length: 300 }, (_, n) => [n, 'x'])),
      P.from(z.record(z.string(), z.string())),
      'incorrect',
      /256/,
    );

    it('is the encode of toCodec', () => {
      const codec = t.union([toCodec(P.map({ id: P.bigid.sentAs('ID'), on: P.rfc3339Date })), t.null]);
      const value = { id: 7n, on: day };
      same(
        [codec.encode(value), codec.decode(codec.encode(value)).right],
        [{ ID: '7', on: '2020-01-02' }, value],
      );
      expect(() => toCodec(P.id).encode(-1)).to.throw(ParseError);
    });
  });

  describe('recursion', () => {
    it('refuses a cycle and a value past the limit', () => {
      const tree = P.lazy(() => P.map({ a: tree, b: tree }));
      const cycle = {};
      cycle.a = cycle.b = cycle;
      const deep = (levels) => nest(levels, (a) => ({ a }), {});
      for (const parser of [tree, P.anything]) {
        for (const value of [cycle, deep(256)])
          same(
            encode(value, parser).left.map(({ kind }) => kind),
            ['limit'],
          );
        same(encode(deep(255), parser).right, deep(255));
      }
    });

    it('reads each level of a union back a few times, however deep it is', () => {
      let calls = 0;
      const counted = P.id.refine(() => ++calls, 'never');
      const tree = P.lazy(() =>
        P.or(P.map({ a: P.id.required(), n: counted, next: tree }), P.map({ n: counted, next: tree })),
      );
      same(
        encode(
          nest(100, (next) => ({ n: 1, next }), { n: 1 }),
          tree,
        )._tag,
        'Right',
      );
      expect(calls).to.be.below(5 * 100);
    });
  });

  mistake(() => encode(1, P.id, { as: 'xml' }), /option as of encode/);
  mistake(() => P.id.transform(String, 1), /second argument of transform/);
});

describe('encode, as a query', () => {
  const { writes, refuses } = rows('query');
  writes(
    { a: [1, 2], b: [1, 2], c: [{ d: true }], e: ['x'] },
    { a: [P.id], b: P.list(P.id), c: [{ d: P.flag }], e: [P.string] },
    'a=1&a=2&b=1,2&c[0][d]=true&e=x',
  );
  writes(
    { a: ['x,y'], b: ['x'] },
    { a: P.list(P.string), b: P.string.or(P.array(P.string)) },
    'a[]=x,y&b[]=x',
  );
  writes(
    { a: null, b: [], c: [null], d: {} },
    { a: P.id.nullable(), b: [P.id], c: [P.id.nullable()], d: { n: P.id } },
    'a=&b=&c[]=&d[n]=',
  );
  writes({ a: [] }, { a: P.array(P.string).default([]) }, '');
  writes({ a: null }, { a: P.json(P.string.nullable()) }, 'a=null');
  writes({ r: { 'a.b': 1 } }, { r: P.record(P.id) }, 'r[a.b]=1');
  refuses({ a: null }, { a: P.string.nullable() }, 'incorrect a', /P\.json/);
  refuses({ a: [] }, { a: [P.string] }, 'incorrect a', /P\.json/);
  refuses({ a: 1 }, { a: P.anything }, 'incorrect a', /P\.json/);
  refuses({ a: '1' }, { a: P.id.or(P.string) }, 'incorrect a');
  refuses({ r: { 'a]': 1 } }, { r: P.record(P.id).sentAs('R') }, 'incorrect r/a]', /P\.json/);
  refuses({ a: [{ n: 1 }] }, { a: P.or(P.map({ n: P.id }), P.array({ n: P.id })) }, 'incorrect a');
  refuses({ a: [{ n: 'x' }] }, { a: P.anything }, 'incorrect a');
  refuses({ a: { n: 1 } }, { a: P.or(P.map({ b: P.id }), P.anything) }, 'incorrect a');
  refuses(1, P.id, 'incorrect');
  refuses({ a: Array(10_001).fill(1) }, { a: [P.id] }, 'limit');
  refuses(
    nest(34, (a) => ({ a }), 1),
    nest(34, (a) => ({ a }), P.id),
    'limit',
  );
});

describe('encode, as a form', () => {
  const { writes, refuses } = rows('form');
  writes({ a: 'x\ny', b: 'x\r\ny' }, { a: P.text, b: P.string }, 'a=x\r\ny&b=x\r\ny');
  refuses({ a: 'x\ny' }, { a: P.string }, 'incorrect a', /P\.json/);

  it('sends files', () => {
    const [shape, files] = [{ files: [P.file] }, [new File(['a'], 'a.txt')]];
    same(check(encode({ files }, shape, { as: 'form' }).right, shape).right.files[0].name, 'a.txt');
  });
});

describe('chain', () => {
  const half = P.id.chain((n) => (n % 2 ? left(`must be even, not ${n}`) : right(n / 2)));
  it('converts or refuses', () =>
    same(
      [half.assert('4'), half.parse(3).left],
      [2, [{ kind: 'incorrect', code: 'chain', path: [], message: 'must be even, not 3' }]],
    ));
  it('applies to a default before it', () =>
    same(
      P.id
        .default(4)
        .chain((n) => right(n / 2))
        .assert(undefined),
      2,
    ));
  it('quotes no secret', () => same(half.sensitive().parse('3').left[0].message, 'is not valid'));
  mistake(() => P.id.chain(() => 1).parse(1), /function given to chain must be an Either/);
});

describe('example', () => {
  const sale = P.map({ on: P.date.sentAs('sold_on').example(day), n: P.id }).example({ on: day, n: 1 });
  it('is encoded into the schema', () => {
    const { examples, properties } = toJsonSchema(sale);
    same([examples, properties.sold_on.examples], [[{ sold_on: '2020-01-02', n: 1 }], ['2020-01-02']]);
    same(toJsonSchema(sale, { side: 'output' }).examples, [{ on: day.toISOString(), n: 1 }]);
    same(toJsonSchema(sale, { target: 'openapi-3.0' }).example, examples[0]);
  });
  it('is shown on the reference page', () => {
    const document = openApi(
      [endpoint({ method: 'POST', url: '/', query: { on: P.date.example(day) }, body: sale })],
      { title: 'Shop', version: '1' },
    );
    expect(
      referencePage(document)
        .match(/such as <code>[^<]*/g)
        .join(),
    )
      .to.contain('2020-01-02')
      .and.contain('sold_on');
  });
  it('follows later methods', () => {
    same(toJsonSchema(sale.omit('on')).examples, [{ n: 1 }]);
    same(toJsonSchema(P.id.example(1).example(9).and(P.gte(5))).examples, [9]);
  });
  mistake(() => toJsonSchema(P.map({ n: P.id }).example({ n: -1 })), /example's n must be/);
});
