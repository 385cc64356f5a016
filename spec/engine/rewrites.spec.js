import { expect } from 'chai';
import { check, P, permit } from 'stronger-params';
import { toJsonSchema } from 'stronger-params/json-schema';
import { z } from 'zod';
import { issues, logged, mistake, same, table } from '../support/cases.js';

const always = (parser) => parser.refine(() => true, 'never');

describe('keysSentAs', () => {
  const snake = (parser) => parser.keysSentAs('snake_case');
  const keysOf = (parser) => Object.keys(toJsonSchema(parser).properties);

  it('spells names', () => {
    const names = ['userId', 'parseHTTPBody', 'imageURL', 'line1Text', '_id', 'a_b', 'größeÄndern'];
    const map = P.map(Object.fromEntries(names.map((name) => [name, P.id])));
    same(keysOf(snake(map)).join(' '), 'user_id parse_http_body image_url line1_text _id a_b größe_ändern');
    same(
      keysOf(map.keysSentAs('kebab-case')).join(' '),
      'user-id parse-http-body image-url line1-text _id a-b größe-ändern',
    );
    same(keysOf(map.pick('userId').keysSentAs((name) => name.toUpperCase())), ['USERID']);
  });

  it("goes to any depth, and leaves a record's keys", () => {
    const inner = P.map({ aB: P.id.required() });
    const [sent, read] = [{ a_b: 1 }, { aB: 1 }];
    for (const [parser, input, output] of [
      [P.array(inner.nullable()), [sent], [read]],
      [P.tuple(P.or(P.id, inner)), [sent], [read]],
      [P.record(inner), { cD: sent }, { cD: read }],
      [P.map({}).rest(inner), { cD: sent }, { cD: read }],
      [P.map({}).rest(inner).and(P.map({}).rest(inner)), { cD: sent }, { cD: read }],
      [P.json(inner), JSON.stringify(sent), read],
      [P.json().and(inner), JSON.stringify(sent), read],
      [inner.transform((value) => value).and(inner), sent, read],
      [P.array(inner).and(P.array(inner)), [sent], [read]],
      [
        P.tagged('theType', { oneKind: always(inner) }),
        { the_type: 'oneKind', ...sent },
        { theType: 'oneKind', ...read },
      ],
    ])
      same(snake(parser).assert(input), output);
  });

  it("names a tag by the client's key", () => {
    const union = snake(P.tagged('theType', { a: {} }));
    same(issues(union.parse({ theType: 'a' })), ['missing the_type']);
    same(toJsonSchema(union, { target: 'openapi-3.0' }).discriminator.propertyName, 'the_type');
  });

  it('lets sentAs and an inner keysSentAs win, on either side of a join', () => {
    const [own, plain] = [P.map({ aB: P.id.sentAs('X') }), P.map({ aB: P.id.required() })];
    for (const parser of [
      own,
      own.and(plain),
      always(own).and(plain),
      plain.and(always(own)),
      own.and(snake(plain)),
    ])
      same(snake(parser).assert({ X: 1 }), { aB: 1 });
    same(snake(P.map({ cD: plain.keysSentAs('kebab-case') })).assert({ c_d: { 'a-b': 1 } }), {
      cD: { aB: 1 },
    });
    same(always(snake(plain)).and(plain).assert({ a_b: 1 }), { aB: 1 });
  });

  it('keeps recursion, names, defaults and the methods of a map', () => {
    const tree = P.lazy(() => P.map({ subTrees: [tree] })).named('Tree');
    same(snake(tree).assert({ sub_trees: [{ sub_trees: [] }] }), { subTrees: [{ subTrees: [] }] });
    const { $defs } = toJsonSchema({ a: snake(tree), b: snake(P.array(tree)) });
    same(Object.keys($defs), ['Tree']);
    same($defs.Tree.properties.sub_trees.items, { $ref: '#/$defs/Tree' });
    const map = snake(P.map({ perPage: P.id.default(20), sortBy: P.enum('a'), inner: { aB: P.id } }));
    same([map.pick('perPage').assert({}), map.shape.sortBy.values], [{ perPage: 20 }, ['a']]);
    same(map.shape.inner.assert({ a_b: 1 }), { aB: 1 });
    same(snake(P.form({ aB: { cD: P.id } })).assert(new URLSearchParams('a_b[c_d]=1')), { aB: { cD: 1 } });
  });

  it('keeps a dropped field out under its new key', () => {
    const parser = snake(P.map({ isAdmin: P.boolean }).omit('isAdmin')).rest(P.anything);
    same(permit({ is_admin: true, isAdmin: true }, parser, { unknown: 'keep' }), {});
  });

  it('keeps a field as secret as its name says', () => {
    const user = P.map({ password: P.string });
    const later = P.record(P.record(P.id));
    for (const inner of [user, P.lazy(() => user)]) {
      const parser = P.map({ user: inner })
        .keysSentAs((name) => name[0])
        .transform((all) => all)
        .and(later);
      const { lines } = logged({ u: { p: 'dog' } }, parser);
      same([lines.length, lines[0].includes('dog')], [1, false]);
    }
  });

  mistake(() => snake(P.map({ aB: P.id, a_b: P.id })), /"aB" and "a_b" are both sent as "a_b"/);
  mistake(() => snake(always(P.map({ aB: P.id })).and(P.map({ a_b: P.id }))), /both sent as "a_b"/);
  mistake(() => snake(P.tagged('aB', { x: { a_b: P.id } })), /both sent as "a_b"/);
  mistake(() => P.id.keysSentAs('camelCase'), /'snake_case', 'kebab-case' or a function/);
  mistake(() => P.map({ a: P.id }).keysSentAs(() => '__proto__'), /makes of "a" cannot be "__proto__"/);
});

table('an exact union', P.or(P.float, P.boolean, P.string).exact(), ({ reads, refuses }) => {
  for (const value of ['01234', 1, true, 'true']) reads(value);
  refuses(null);
});

table('an exact integer', P.id.and(P.gte(1)).exact(), ({ reads, refuses }) => {
  reads(1);
  refuses('1', 'invalid', /^must be sent as a JSON number$/);
  refuses(0, 'incorrect');
});

table('an exact enum', P.enum(1, 'a', 2n, null).exact().ignoreCase(), ({ reads, refuses }) => {
  reads(1);
  reads('A', 'a');
  reads('2', 2n);
  for (const value of ['1', 2, 'null']) refuses(value);
});

table('an exact list', P.list(P.id).exact(), ({ reads, refuses }) => {
  reads([1, 2]);
  for (const value of ['1,2', 1, { 0: 1 }]) refuses(value, 'invalid', /as a JSON array/);
  refuses(['1'], 'invalid 0');
});

describe('exact', () => {
  const accepts = (parser, ...values) => values.map((value) => parser.parse(value)._tag === 'Right');

  it('follows the input schema', () => {
    for (const [parser, good, bad] of [
      [P.decimal(), '1.5', 1.5],
      [P.unixMillis, 5, '5'],
      [P.checkbox, true, 'on'],
      [P.string.and(P.id), '7', 7],
      [P.anything.and(P.id), 7, '7'],
      [P.record(P.anything).and(P.map({ a: P.id })), { a: 7 }, { a: '7' }],
      [P.json({ a: P.id }), '{"a":7}', '{"a":"7"}'],
      [P.record(P.id, P.id), { 1: 1 }, { 1: '1' }],
      [P.from(z.coerce.number().meta({ type: ['number', 'null'] })), 1, '1'],
      [P.tuple(P.id), [1], { 0: 1 }],
      [P.tagged('v', { 1: {} }), { v: '1' }, { v: 1 }],
      [P.tagged('v', { 1: always(P.map({ v: P.literal(1) })) }), { v: 1 }, { v: '1' }],
      [P.map({ at: P.date }).and(P.map({ at: P.gte(new Date(0)) })), { at: '2020-01-02' }, { at: 5 }],
    ])
      same([good, accepts(parser.exact(), good, bad)], [good, [true, false]]);
  });

  it('lets a date, bigint or file be one already', () => {
    const typed = { a: new Date(0), b: 7n, c: new File([], 'a') };
    same(P.map({ a: P.datetime, b: P.bigid, c: P.file }).exact().assert(typed), typed);
    same(accepts(P.id.exact(), 7n), [false]);
  });

  it('leaves a form as it is, but for JSON in it', () => {
    const shape = P.map({ n: P.id, ids: P.list(P.id), j: P.json(P.id) }).exact();
    same(check(new URLSearchParams('n=1&ids=1,2'), shape).right, { n: 1, ids: [1, 2] });
    same(issues(check(new URLSearchParams('j="1"'), shape)), ['invalid j']);
  });

  it('lasts through what is done to a parser later', () => {
    const exact = P.map({ a: P.list(P.id) }).exact();
    const other = P.map({ a: P.list(P.id) });
    for (const parser of [
      exact.keysSentAs('snake_case'),
      exact.partial({ deep: true }),
      other.and(exact),
      always(exact).and(other),
      exact.exact(),
    ])
      same(accepts(parser, { a: [1] }, { a: '1' }), [true, false]);
  });

  it('keeps recursion, digits and the schema, and has its own code', () => {
    const tree = P.map({ n: P.id, next: P.lazy(() => tree) }).named('Tree');
    const { left } = tree.exact().parse({ next: { next: { n: '1' } } });
    same([left[0].code, left[0].path], ['exact', ['next', 'next', 'n']]);
    same(toJsonSchema({ a: tree.exact(), b: tree }), toJsonSchema({ a: tree, b: tree }));
    expect(P.json(P.id.exact()).parse('1.00000000000000000001')).to.have.property('left');
  });
});
