import { expect } from 'chai';
import { check, P, permit } from 'stronger-params';
import { toJsonSchema } from 'stronger-params/json-schema';
import { issues, logged, nest, same } from '../../support/cases.js';

const query = (text) => new URLSearchParams(text);
const user = P.map({ id: P.id.required(), name: P.text.required(), role: P.enum('user', 'admin') });

// Two plain maps are fused, and a refined one runs beside the other.
for (const [how, join] of [
  ['fused', (a, b) => a.and(b)],
  ['side by side', (a, b) => a.refine(() => true, 'never').and(b)],
]) {
  const ofField = (a, b) => join(P.map({ n: a }), P.map({ n: b }));
  const bothWays = (a, b) => [ofField(a, b), ofField(b, a)];

  describe(`maps that are joined, ${how}`, () => {
    it('keep what one side requires', () => {
      same(issues(join(user.pick('id'), user.partial()).parse({})), ['missing id']);
      same(issues(join(user.partial(), user.pick('id')).parse({})), ['missing id']);
    });

    it("fill a field for both with one side's default", () => {
      for (const other of [P.id.required(), P.id.optional()])
        for (const parser of bothWays(P.id.default(3), other)) same(parser.assert({}), { n: 3 });
    });

    it('add the fields of one side to the default of the other', () => {
      const pages = P.map({ page: P.id.sentAs('p') }).default({ page: 2 });
      for (const other of [
        P.map({ size: P.id.default(9) }).strict(),
        P.map({ size: P.id }).default({ size: 9 }),
      ])
        for (const parser of bothWays(pages, other)) same(parser.assert({}), { n: { page: 2, size: 9 } });
    });

    it('put an unticked box to the rules of both', () => {
      const ticked = P.checkbox.refine((value) => value, 'must be ticked');
      for (const other of [ticked, P.literal(true)])
        for (const parser of bothWays(P.checkbox, other)) {
          same([issues(parser.parse({})), parser.assert({ n: 'true' })], [['incorrect n'], { n: true }]);
          same(toJsonSchema(parser).required, ['n']);
        }
    });

    it('give a bare check the converted value, or else what was sent', () => {
      for (const parser of bothWays(P.id, P.gte(2)))
        same([parser.assert({ n: '2' }), issues(parser.parse({ n: '1' }))], [{ n: 2 }, ['incorrect n']]);
      for (const parser of bothWays(P.id, P.length(1)))
        same([parser.assert({ n: '2' }), parser.parse({ n: 2 })._tag], [{ n: 2 }, 'Left']);
    });

    it('say an issue that both have once', () => {
      const parser = ofField(P.map({ a: P.id }), P.map({ a: P.id.required(), b: P.id }));
      same(issues(check({ n: { a: 'x', b: 1, c: 1 } }, parser, { unknown: 'reject' })), [
        'invalid n/a',
        'unrecognized n/c',
      ]);
      same(issues(parser.parse(7)), ['invalid']);
      same(
        logged({ n: { a: 1, b: 1, c: 1 } }, parser, { unknown: 'warn' })
          .lines.join()
          .match(/n\/\w/g),
        ['n/c'],
      );
    });

    it('read a key that both rests accept by both', () => {
      const parser = join(P.map({}).rest({ a: P.id }), P.map({}).rest({ b: P.id }));
      same(check({ x: { a: '1', b: '2' } }, parser, { unknown: 'reject' }).right, { x: { a: 1, b: 2 } });
    });

    it('read a field that both make recursive in linear time', () => {
      let calls = 0;
      const counted = P.id.refine(() => ++calls, 'never');
      const tree = P.lazy(() => join(P.map({ n: counted, kids: [tree] }), P.map({ kids: P.list(tree) })));
      tree.assert(nest(40, (kid) => ({ n: 1, kids: [kid] }), {}));
      same(calls, 40);
    });

    it('join two recursive parsers at every level', () => {
      const named = P.lazy(() => P.map({ name: P.text, next: named }));
      const numbered = P.lazy(() => P.map({ n: P.id, next: numbered }));
      const chain = nest(5, (next) => ({ name: 'a', n: 1, next }), {});
      same(check(chain, join(named, numbered), { unknown: 'reject' }).right, chain);
      expect(JSON.stringify(toJsonSchema(join(named, numbered)))).to.contain('$ref');
    });

    it('give equal values of two items a result each', () => {
      const item = join(P.map({ n: P.id.transform((n) => ({ n })) }), P.map({}));
      const [first, second] = P.array(item)
        .or(P.nil)
        .assert([{ n: 1 }, { n: 1 }]);
      same([first.n, first.n === second.n], [second.n, false]);
    });
  });
}

describe('a nullable map that is joined to one that is not', () => {
  it("does not make a form's blank null", () =>
    same(check(query('a='), { a: user.nullable().and(P.map({})) }).right, {}));
});

describe('a union in a join', () => {
  const contact = P.or(P.map({ email: P.email }), P.map({ phone: P.text }));

  it('drops no refused value', () =>
    same(issues(P.map({ name: P.text }).and(contact).parse({ name: 'a', email: 'bad' })), ['invalid email']));

  it('is not chosen by a blank', () =>
    same(P.form({ name: P.text }).and(contact).assert(query('name=a&email=&phone=1')), {
      name: 'a',
      phone: '1',
    }));

  it('feeds a branch that is no map to the other side', () => {
    const parser = P.or(P.json(), P.map({ a: P.id })).and(P.map({ b: P.id }));
    same([parser.assert('{"b":"1"}'), parser.assert({ a: '1', b: '2' })], [{ b: 1 }, { a: 1, b: 2 }]);
  });

  it('is one map for each branch in the schema', () => {
    const { anyOf } = toJsonSchema(
      P.map({ n: P.id.required() }).and(P.or(P.map({ n: P.id.default(1) }), contact)),
    );
    same(
      anyOf.map(({ properties, required }) => [Object.keys(properties), required]),
      [
        [['n'], ['n']],
        [['n', 'email'], ['n']],
        [['n', 'phone'], ['n']],
      ],
    );
  });
});

describe('a tagged branch', () => {
  it("gives the tag's value if it declares the field", () => {
    for (const refined of [(map) => map, (map) => map.refine(() => true, 'never')]) {
      const parser = P.tagged('on', {
        false: refined(P.map({ on: P.boolean })),
        1: refined(P.map({ on: P.id })),
      });
      same(
        [false, 'false', 1, '1'].map((on) => parser.assert({ on }).on),
        [false, false, 1, 1],
      );
      same(
        toJsonSchema(parser).oneOf.map(({ properties }) => properties.on.const),
        [1, false],
      );
    }
  });

  it('lets no kept key pass for its renamed field when the tag is unknown', () => {
    const parser = P.tagged('t', { a: { ownerId: P.id.sentAs('o') } });
    same(permit({ t: 'z', ownerId: 'x' }, parser, { unknown: 'keep', onInvalid: () => 'ignore' }), {
      t: 'z',
    });
  });
});

describe('a required map of checkboxes', () => {
  const shape = { prefs: P.map({ news: P.checkbox, age: P.id }).required() };
  it('is read when a form sends nothing of it', () =>
    same(check(query('a=1'), shape).right, { prefs: { news: false } }));
  it('is missing from JSON', () => same(issues(check({}, shape)), ['missing prefs']));
});

describe("a map's default", () => {
  const pages = P.map({ page: P.id, size: P.id }).default({ page: 1, size: 50 });
  it('keeps the value of a replaced field only if the new parser accepts it', () =>
    same(pages.merge({ page: P.bigid, size: P.id.and(P.lte(9)).default(9) }).assert(undefined), {
      page: 1n,
      size: 9,
    }));
  it('is documented without a dropped field', () =>
    same(toJsonSchema(pages.omit('size')).default, { page: 1 }));
});
