import { expect } from 'chai';
import { check, configure, encode, P, permit } from 'stronger-params';
import { toJsonSchema } from 'stronger-params/json-schema';
import { issues, logged, nest, same } from '../support/cases.js';

const always = (parser) => parser.refine(() => true, 'never');
const behind = (count, parser) => nest(count, (inner) => P.map({ next: P.lazy(() => inner) }), parser);
const showsDog = (params, shape) => logged(params, shape).lines.join().includes('dog');

describe('what a parser has from its parts', () => {
  it('holds behind many P.lazy, after a bad call', () => {
    const [required, filled] = [P.id.required(), P.id.default(3)].map((last) => behind(6, last));
    const input = nest(5, (next) => ({ next }), {});
    for (const parser of [required, filled]) check('x', parser);
    same(issues(check(input, required)), [`missing ${Array(6).fill('next').join('/')}`]);
    same(
      check(input, filled).right,
      nest(6, (next) => ({ next }), 3),
    );
  });

  it('is a secret however many parsers lie between, also after a rewrite', () => {
    const far = behind(500, P.string.sensitive());
    same(
      [far, far.keysSentAs('snake_case').exact(), behind(500, P.string)].map((a) =>
        showsDog({ a: 'dog' }, { a }),
      ),
      [false, false, true],
    );
  });

  it('does not depend on which of two parsers in a circle was used first', () => {
    const user = P.map({ team: P.lazy(() => team), pet: P.lazy(() => P.string.sensitive()) });
    const team = P.map({ owner: P.lazy(() => user) });
    check('x', user);
    same(showsDog({ t: 'dog' }, { t: team }), false);
  });

  it('is found in a parser that builds itself anew at each level', () => {
    const tree = (value) =>
      P.map({ value, left: P.lazy(() => tree(value)), right: P.lazy(() => tree(value)) });
    const input = nest(40, (left) => ({ left }), 'dog');
    same(
      [P.string, P.string.sensitive()].map((value) => showsDog(input, tree(value))),
      [true, false],
    );
  });

  it('ends for a parser that contains its own rewritten form', () => {
    const tree = P.map({ nextOne: P.lazy(() => tree) }).keysSentAs('snake_case');
    same(issues(check({ next_one: { next_one: 1 } }, tree)), ['invalid next_one/next_one']);
    expect(JSON.stringify(toJsonSchema(tree))).to.contain('$ref');
  });

  it('ends in a form for a required map that contains itself twice', () => {
    const child = () =>
      P.lazy(() => tree)
        .nullable()
        .required();
    const tree = P.map({ left: child(), right: child() });
    same(issues(check({}, tree, { form: true })), ['missing left', 'missing right']);
  });

  it('keeps a default that was declared before a rewrite', () => {
    const parser = P.json()
      .default({ pageSize: '5' })
      .and(P.map({ pageSize: P.id }))
      .keysSentAs('snake_case');
    same(parser.assert(undefined), { pageSize: 5 });
  });
});

describe('P.lazy', () => {
  it('reads a default with the brand of its parser', () =>
    same(
      P.lazy(() => P.decimal(4, 2))
        .default('1')
        .assert(undefined),
      '1.00',
    ));
  it('is a check if its parser is', () =>
    same(
      P.id
        .nullable()
        .and(P.lazy(() => P.gte(1)))
        .assert(null),
      null,
    ));
  it('gives absent params the default of its parser', () =>
    same(
      check(
        undefined,
        P.lazy(() => P.map({ n: P.id }).default({ n: 1 })),
      ).right,
      { n: 1 },
    ));

  it('ends at a limit before the stack does, cold and hot alike', () => {
    const wraps = [
      always,
      (one) => one.nullable().or(P.id),
      (one) => one.and(always(P.map({}))),
      (one) =>
        one.transform(
          (all) => all,
          (all) => all,
        ),
    ];
    const input = nest(255, (next) => ({ next: [next] }), {});
    for (const wrap of wraps) {
      const parser = P.lazy(() => nest(6, wrap, P.map({}).rest([parser])));
      const [first, second] = [check(input, parser), check(input, parser)];
      same([first.left[0].kind, encode(input, parser).left[0].kind, second], ['limit', 'limit', first]);
    }
  });

  it('reads all 256 levels of a refined tree', () => {
    const tree = P.lazy(() => always(P.map({ kids: P.array(tree).and(P.length({ max: 2 })) })));
    const input = nest(255, (kid) => ({ kids: [kid] }), {});
    same([check(input, tree)._tag, encode(input, tree)._tag], ['Right', 'Right']);
  });
});

describe('a parser that is shared', () => {
  it('is not changed by exact()', () => {
    const versions = P.tagged('v', { 1: { a: P.id } });
    same(issues(versions.exact().parse({ v: 1 })), ['invalid v']);
    same(
      versions
        .and(P.map({ v: P.integer }))
        .exact()
        .assert({ v: 1 }),
      { v: 1 },
    );
  });

  it('is read as a form in one branch, and not in the next', () => {
    const ids = P.lazy(() => always(P.array(P.id)));
    same(P.form({ ids, token: P.string.required() }).or(P.map({ ids })).parse({ ids: '1' })._tag, 'Left');
  });

  it('loses no digits when its reading is taken over', () => {
    const json = P.lazy(() => P.map({ a: P.json() }));
    const parser = P.or(
      json.refine(() => false, 'no'),
      json.and(P.anything).and(P.map({ a: P.decimal(30, 20) })),
    );
    same(parser.parse({ a: '0.10000000000000000001' })._tag, 'Left');
  });
});

describe('a field on both sides of a join', () => {
  const cents = P.id.transform((n) => n / 100);
  for (const [one, other, inputs, wanted] of [
    [cents, P.id, [150, '150'], 1.5],
    [P.id, P.stringLike, [5, '5'], 5],
    [P.id, P.text, ['5', ' 5 '], 5],
    [P.text, P.string, ['a', ' a '], 'a'],
    [P.lazy(() => cents), P.anything, [150, '150'], 1.5],
  ])
    it(`gives ${wanted} for ${JSON.stringify(inputs)}, in either order`, () => {
      for (const [a, b] of [
        [one, other],
        [other, one],
      ].map((sides) => sides.map((n) => P.map({ n }))))
        for (const n of inputs)
          same([a.and(b).assert({ n }), always(a).and(b).assert({ n })], [{ n: wanted }, { n: wanted }]);
    });
});

it('P.form keeps the digits of a long number under a dotted key of JSON', () =>
  same(P.json(P.form({ a: { n: P.decimal(30, 20) } })).assert('{"a.n":0.10000000000000000001}'), {
    a: { n: '0.10000000000000000001' },
  }));

describe('undoing configure', () => {
  const isIgnored = () =>
    issues(() => (permit({ n: 'x' }, { n: P.id }), P.nil.assert(1))).join() === 'invalid';
  it('undoes the later calls too, whose own undoing then does nothing', () => {
    const [first, second] = [configure({ onInvalid: () => 'ignore' }), configure({ logValues: false })];
    first();
    const third = configure({ onInvalid: () => 'ignore' });
    first();
    second();
    const whileThird = isIgnored();
    third();
    same([whileThird, isIgnored()], [true, false]);
  });
});

describe('a join with a union', () => {
  const cents = P.id.transform((x) => x / 100);
  const inBothOrders = (one, other, input) =>
    [P.map(one).and(other), other.and(P.map(one))].map((join) => join.assert(input).x);

  it('has the conversion of a branch, beside one that gives only text', () => {
    for (const x of ['150', 150])
      same(inBothOrders({ x: cents.or(P.literal('free')) }, P.map({ x: P.id }), { x }), [1.5, 1.5]);
  });
  it('takes no notice of a branch that its literals rule out', () => {
    const union = (x) =>
      P.map({ k: P.literal('a').required(), x: cents }).or(P.map({ k: P.literal('b').required(), x }));
    same(inBothOrders({ x: P.id }, union(P.string), { k: 'b', x: '150' }), [150, 150]);
    same(inBothOrders({ x: cents }, union(P.id), { k: 'b', x: '150' }), [1.5, 1.5]);
  });
  it('runs a callback once, also if one branch has keysSentAs', () => {
    let calls = 0;
    const a = P.id.transform(() => ++calls);
    P.map({ a, b: P.id.required() }).keysSentAs('snake_case').or(P.map({ a })).assert({ a: 1 });
    same(calls, 1);
  });
});

describe('the schema of a field that is a tagged union, anything and a map at once', () => {
  it('can be written', () => {
    const [tagged, rest] = [P.tagged('t', { one: {} }), P.map({ n: P.id }).or(P.map({ m: P.id }))];
    const join = P.map({ a: tagged }).and(always(P.map({ a: P.anything })).and(P.map({ a: rest })));
    expect(JSON.stringify(toJsonSchema(join))).to.contain('"const":"one"');
  });
});
