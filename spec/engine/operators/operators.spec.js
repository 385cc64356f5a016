import { expect } from 'chai';
import * as E from 'fp-ts/lib/Either.js';
import { check, P, ParameterError, ParseError, permit } from 'stronger-params';
import { issues, mistake, same, table, thrown } from '../../support/cases.js';

table("P.id.or(P.enum('open'))", P.id.or(P.enum('open')), ({ reads, refuses }) => {
  reads('123', 123);
  reads('open');
  refuses('x', 'invalid', /^must be an integer or "open"$/);
  refuses(-1, 'incorrect', /from 0 to/);
  refuses(['open'], 'invalid', /one value/);
  it('names what refused', () =>
    same(
      ['x', -1].map((input) => P.id.or(P.enum('open')).parse(input).left[0].code),
      ['or', 'id'],
    ));
});

table('P.nil.or(P.integer)', P.nil.or(P.integer), ({ reads }) => {
  reads(0);
  reads(null);
});

table('an or of enums', P.or(P.literal('a'), P.literal('b'), P.enum('c', 'd')), ({ refuses }) =>
  refuses('x', 'incorrect', /"a", "b" or one of "c", "d"/),
);

table(
  'an or of maps',
  P.or(
    P.map({ card: P.string }),
    P.id,
    P.lazy(() => P.map({ iban: P.string, bic: P.string })),
  ),
  ({ reads }) => {
    reads({ card: 'x' });
    reads({ iban: 'x' });
    reads({ card: 'x', iban: 'x' }, { card: 'x' });
    reads({ card: 'x', iban: 'x', bic: 'x' }, { iban: 'x', bic: 'x' });
  },
);

table(
  'an or of maps without required fields',
  P.or(P.map({ card: P.id }), P.map({ iban: P.id })),
  ({ reads, refuses }) => {
    reads({ other: 1 }, {});
    refuses({ iban: 'x' }, 'invalid iban');
  },
);
table('an or with an empty map as its catch-all', P.or(P.map({ card: P.id }), P.map({})), ({ reads }) =>
  reads({ card: 'x' }, {}),
);

const event = P.or(
  P.map({ type: P.literal('a').required(), color: P.enum('red', 'blue'), x: P.id.required() }),
  P.map({ type: P.literal('b').required(), y: P.id.required() }),
  P.map({ type: P.enum('c', 'd').required(), z: P.id.required() }),
  P.array(P.id),
  P.nil,
);

table('the branch that was meant', event, ({ refuses }) => {
  refuses({ type: 'b', x: 1, color: 'red' }, 'missing y');
  refuses({ type: 'd', z: 'no' }, 'invalid z');
  refuses(['x'], 'invalid 0');
  refuses(
    { type: 'e', color: 'red' },
    'invalid',
    /an object \{ type: a, color, x \}, an object \{ type: b, y \}, .* an array or null/,
  );
  refuses('x');
});

table('P.string.and(P.id)', P.and(P.string, P.id, P.gte(1)), ({ reads, refuses }) => {
  reads('5', 5);
  refuses(5, 'invalid', /string/);
  refuses('x', 'invalid', /integer/);
  refuses('0', 'incorrect');
});

const [a, b, c] = ['a', 'b', 'c'].map((key) => P.map({ [key]: P.id.required() }));
const abc = { a: 1, b: 2, c: 3 };

table('two maps', a.and(b), ({ reads, refuses }) => {
  reads(abc, { a: 1, b: 2 });
  refuses({}, 'missing a, missing b');
  it('are a map', () => same(P.and(a, b, c).omit('b').assert(abc), { a: 1, c: 3 }));
});
table('an or of maps and a map', a.or(b).and(c), ({ reads }) => reads({ b: 2, c: 3, d: 4 }, { b: 2, c: 3 }));
table('a map and an or of maps', c.and(a.or(b)), ({ reads }) => reads({ b: 2, c: 3 }));
table('a lazy map and a map', P.lazy(() => a).and(b), ({ reads }) => reads(abc, { a: 1, b: 2 }));
table('a strict map and a map', a.strict().and(b), ({ refuses }) => refuses(abc, 'unrecognized c'));
table(
  'a refined map and a map',
  a.refine((value) => value.a > 0, 'must have a positive a').and(b),
  ({ reads, refuses }) => {
    reads(abc, { a: 1, b: 2 });
    refuses({ a: 0, b: 1 }, 'incorrect');
  },
);
table('nullable maps', a.nullable().and(b.nullable()), ({ reads }) => {
  reads(abc, { a: 1, b: 2 });
  reads(null);
});

const shared = (left, right) => P.map({ n: left }).and(P.map({ n: right }));
table('a shared field with a check', shared(P.gte(1), P.integer.required()), ({ reads, refuses }) => {
  reads({ n: '5' }, { n: 5 });
  refuses({ n: 0 }, 'incorrect n');
  refuses({}, 'missing n');
});
table('a shared field of one parser', shared(P.unixTime, P.unixTime.required()), ({ reads }) =>
  reads({ n: 0 }, { n: new Date(0) }),
);
table('a shared field of two parsers', shared(P.id, P.anything), ({ reads, refuses }) => {
  reads({ n: '5' }, { n: 5 });
  refuses({ n: -5 }, 'incorrect n');
});
table('a shared field of two ranges', shared(P.integer, P.id), ({ refuses }) =>
  refuses({ n: -5 }, 'incorrect n'),
);
table('a shared array of maps', shared([a], [b]), ({ reads }) =>
  reads({ n: [abc] }, { n: [{ a: 1, b: 2 }] }),
);

table('a shared list of maps', shared(P.list(a), P.list(b)), ({ reads }) =>
  reads({ n: [abc] }, { n: [{ a: 1, b: 2 }] }),
);
table(
  'a shared field of two structures',
  shared(P.array(P.record(a)).and(P.length(1)), [P.record(b)]),
  ({ reads }) => reads({ n: [{ k: abc }] }, { n: [{ k: { a: 1, b: 2 } }] }),
);
table('a shared map and record', shared(a, P.record(P.anything)), ({ reads }) =>
  reads({ n: { a: '1', z: '1' } }, { n: { a: 1, z: '1' } }),
);

table(
  'a shared field of two lazy parsers',
  shared(
    P.lazy(() => P.unixTime),
    P.lazy(() => P.unixTime),
  ),
  ({ reads }) => reads({ n: 0 }, { n: new Date(0) }),
);

describe('an absent field', () => {
  const gives = (parser, wanted) =>
    it(`${String(parser).slice(6)} gives its default`, () =>
      same(permit({}, { field: parser() }), { field: wanted }));
  gives(() => P.id.default(-1), -1);
  gives(() => P.id.default(0).and(P.gte(1)), 0);
  gives(() => P.id.default(null), null);
  gives(() => P.id.required().default(1), 1);
  gives(() => P.id.required().or(P.string.default('a')).nullable(), 'a');
  gives(() => P.string.default('abc').transform((text) => text.length), 3);
  gives(() => P.string.transform((text) => text.length).default(9), 9);
  gives(() => P.string.default('7').and(P.id), 7);
  gives(() => P.decimal(8, 2).and(P.gte(1)).default('0'), '0.00');
  gives(
    () =>
      P.decimal(8, 2)
        .nullable()
        .default(() => '1.5'),
    '1.50',
  );
  gives(() => P.decimal(8, 2).or(P.enum('free')).default('free'), 'free');
  gives(() => P.enum('free').or(P.decimal(8, 2)).default('1'), '1.00');
  gives(() => P.decimal(8, 2).or(P.enum('free')).default('other'), 'other');
  gives(() => P.decimal(8, 2).transform(String).default('none'), 'none');
  gives(() => P.uuid.default('3F2504E0-4F89-41D3-9A0C-0305E82C3301'), '3f2504e0-4f89-41d3-9a0c-0305e82c3301');
  gives(() => P.id.brand().default('7'), 7);
  gives(() => a.default({ a: 1 }).and(P.map({ b: P.id.default(2) })), { a: 1, b: 2 });
  gives(() => a.default(null).and(b), null);

  const misses = (parser) =>
    it(`${String(parser).slice(6)} is missing`, () =>
      same(issues(check({}, { field: parser() })), ['missing field']));
  misses(() => P.id.default(1).required());
  misses(() => P.id.required().and(P.gte(0)).transform(String).refine(Boolean, 'no').nullable().brand());
  misses(() => P.nil.or(P.id.required()));
  misses(() => P.id.and(P.gte(0).required()));

  it('fails if a conversion refuses the default', () =>
    same(issues(check({}, { n: P.string.default('x').and(P.id).and(P.float) })), ['invalid n']));
  it('is not null', () => same(issues(check({ n: null }, { n: P.id.default(null) })), ['invalid n']));
  it('shares no default between results', () => {
    const given = { list: [new Date(0)], set: new Set([[]]), map: new Map([['a', []]]) };
    const parser = P.anything.default(given);
    given.list.push('later');
    const first = parser.assert(undefined);
    first.list[0].setTime(5);
    first.set.clear();
    first.map.get('a').push(1);
    same(parser.assert(undefined), { list: [new Date(0)], set: new Set([[]]), map: new Map([['a', []]]) });
  });
  it('runs a function each time', () => {
    let count = 0;
    same(P.array({ n: P.id.default(() => ++count) }).assert([{}, { n: 9 }, {}]), [
      { n: 1 },
      { n: 9 },
      { n: 2 },
    ]);
  });
});

describe('a parser', () => {
  it('works detached', () =>
    same([E.chain(P.id.parse)(E.right('1')), ['1', '2'].map(P.id.assert)], [E.right(1), [1, 2]]));
  it('works when frozen', () => same(Object.freeze(P.id.required()).assert('1'), 1));
  it('is left alone by its methods', () => {
    const base = P.id.or(P.nil);
    for (const derived of [base.or(P.string), base.required(), base.message('no'), base.sensitive()])
      expect(derived).not.to.equal(base);
    same([base.parse('x').left[0].message, check({}, { base }).right], ['must be an integer or null', {}]);
  });
  it('asserts with an error that has no status', () => {
    const error = thrown(() => a.assert({ a: 'x' }));
    same(
      [error instanceof ParseError, error instanceof ParameterError, error.status],
      [true, false, undefined],
    );
    same(error.message, 'Invalid value: a must be an integer');
  });
  it('can be replaced in a spread P', () => same({ ...P, id: P.string }.array(P.id).assert(['1']), [1]));
  it('replaces only the message of its own issues', () => {
    const parser = P.map({
      n: P.id.and(P.gte(1).message('too small')),
      m: P.id.message('bad m').required(),
    }).message('bad map');
    const messages = (input) => parser.parse(input).left.map(({ message }) => message);
    same(
      [messages(1), messages({ n: 0, m: 'x' }), messages({ n: 'x' })],
      [['bad map'], ['too small', 'bad m'], ['must be an integer', 'bad m']],
    );
    same(P.id.or(P.nil).message('bad').or(P.boolean).parse(-1).left[0].message, 'bad');
  });
  it('refines only what passed', () => {
    const even = P.id.refine((n) => n % 2 === 0, 'must be even');
    same(
      [even.parse('3').left, even.parse('x').left[0].code],
      [[{ kind: 'incorrect', code: 'refine', path: [], message: 'must be even' }], 'id'],
    );
  });
  it('runs a callback once per value, though two branches hold it', () => {
    const seen = [];
    const boxed = P.array(P.string.transform((text) => [seen.push(text)]));
    const parser = P.or(P.map({ boxed, a: P.id }), P.map({ boxed, a: P.string }));
    same(
      [parser.assert({ boxed: ['x', 'x', 'y'], a: 'z' }).boxed, seen],
      [
        [[1], [2], [3]],
        ['x', 'x', 'y'],
      ],
    );
  });
  it('shares no result between equal values when a branch is taken over', () => {
    const inner = P.map({ x: P.string.transform((text) => [text]) });
    const shape = { a: inner.refine(Boolean, 'never'), b: inner };
    const result = P.or(P.map({ ...shape, n: P.id }), P.map({ ...shape, n: P.string })).assert({
      a: { x: 'x' },
      b: { x: 'x' },
      n: 'z',
    });
    same([result.a.x, result.a.x === result.b.x], [result.b.x, false]);
  });
  it('lets what a callback throws through', () => {
    const error = new RangeError('mine');
    const throwing = () => {
      throw error;
    };
    expect(thrown(() => P.nil.or(P.id.transform(throwing)).parse(1))).to.equal(error);
  });
  mistake(() => P.id.transform(() => Promise.reject(new Error('late'))).parse(1), /promise/);
  mistake(() => P.id.refine(async () => false, 'no').parse(1), /promise/);
  mistake(() => P.id.default(async () => 1).parse(undefined), /promise/);
  mistake(() => P.id.default(), /default/);
  mistake(() => P.decimal(8, 2).default('abc'), /"abc"/);
  mistake(() => P.decimal(8, 2).or(P.uuid).default('abc'), /"abc"/);
  mistake(() => P.id.or(), /or/);
  mistake(() => P.id.and({ a: P.id }), /and/);
  mistake(() => P.or(), /at least one/);
  mistake(() => P.and(P.id, 5), /Argument 2 of P.and/);
  mistake(() => P.id.transform(), /transform/);
  mistake(() => P.id.refine(Boolean), /message/);
  mistake(() => P.id.message(), /message/);
  mistake(() => P.id.describe(1), /describe/);
});
