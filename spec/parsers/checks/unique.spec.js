import { expect } from 'chai';
import { check, P } from 'stronger-params';
import { issues, logged, mistake, nest, same, table } from '../../support/cases.js';

table('P.unique', P.array(P.id).and(P.unique), ({ reads, refuses }) => {
  reads([]);
  reads(['1', 2], [1, 2]);
  refuses(['1', 2, '01', 2], 'incorrect 2, incorrect 3', /repeat/);
  refuses({ 3: 1, 70: 1 }, 'incorrect 70');
  refuses(['x', 1, 1], 'invalid 0');
});

describe('P.unique', () => {
  const repeats = (...items) => issues(P.unique.parse(items));
  const long = 'a'.repeat(20_000);

  it('compares dates, objects, long text and instances by what they hold', () => {
    for (const [one, equal, other] of [
      [new Date(1), new Date(1), new Date(2)],
      [
        { a: 1, b: [2] },
        { b: [2], a: 1, c: undefined },
        { a: 1, b: [2, 3] },
      ],
      [`${long}b`, `${long}b`, `${long}c`],
      [new URL('http://a.example'), new URL('http://a.example/'), new URL('http://b.example')],
      [2n ** 64n, 2n ** 64n, 2n ** 65n],
      [0, -0, '0'],
      [Array(99).fill(1), Array(99).fill(1), [...Array(98).fill(1), 2]],
      [
        ['a', 'b'],
        ['a', 'b'],
        ['a8 string b', undefined],
      ],
      [null, null, 'null'],
      [[[1], 2], [[1], 2], [[1, 2]]],
    ])
      same(repeats(one, other, equal), ['incorrect 2']);
  });

  it('takes two files, or two instances that show nothing, for different', () => {
    class Opaque {}
    same(repeats(new File([], 'a'), new File([], 'a'), new Opaque(), new Opaque()), []);
  });

  it('takes a message, which is not that of a refused item', () => {
    const lines = P.array({ n: P.id });
    const messages = (parser, ...ns) =>
      parser.parse(ns.map((n) => ({ n }))).left.map(({ message }) => message);
    same(messages(lines.and(P.unique.message('twice')), 1, 1, 1), ['twice', 'twice']);
    const worded = lines.and(P.uniqueBy('n')).message('twice');
    same([messages(worded, 1, 1), messages(worded, 'x')], [['twice'], ['must be an integer']]);
  });

  it('ends on any depth and on a cycle', () => {
    const deep = () => nest(50_000, (inner) => [inner], 1);
    same(repeats(deep(), deep()), ['incorrect 1']);
    const cycle = {};
    cycle.next = cycle;
    same(repeats(cycle, cycle), ['incorrect 1']);
  });

  it('refuses what is no array, and lets null pass after and', () => {
    same(issues(P.unique.parse('aa')), ['invalid']);
    same(P.array(P.id).nullable().and(P.unique).assert(null), null);
  });

  it("has the client's index in a list with blanks", () =>
    same(issues(check(new URLSearchParams('a=1&a=&a=1'), { a: P.list(P.id).and(P.unique) })), [
      'incorrect a/2',
    ]));

  it('goes on with every converted item in log-only mode, and shows no secret', () => {
    const { value, lines } = logged(
      { ids: ['1', '01'], codes: ['hunter2', 'hunter2'] },
      { ids: P.array(P.id).and(P.unique), codes: P.array(P.string.sensitive()).and(P.unique) },
    );
    same(value, { ids: [1, 1], codes: ['hunter2', 'hunter2'] });
    expect(lines.join()).to.contain('(received "01")').and.not.contain('hunter2');
  });
});

table(
  'P.uniqueBy',
  P.array(P.map({ productId: P.id.sentAs('product_id'), n: P.id }).nullable()).and(P.uniqueBy('productId')),
  ({ reads, refuses }) => {
    reads([{ n: 1 }, { n: 1 }, null, null]);
    refuses(
      [{ product_id: 1, n: 1 }, { product_id: 2 }, { product_id: '1', n: 2 }],
      'incorrect 2/product_id',
    );
    mistake(() => P.uniqueBy(), /key of P.uniqueBy/);
  },
);
