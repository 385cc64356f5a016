import { P } from 'stronger-params';
import { mistake, same, table } from '../../support/cases.js';

table('P.gte(0) alone', P.gte(0), ({ reads, refuses }) => {
  for (const input of [0, 5, '5', ' 0.5 ', '-0', 5n]) reads(input);
  for (const input of [-1, '-0.001', -1n]) refuses(input, 'incorrect', /^must be at least 0$/);
  for (const input of [null, '', 'abc', '1e3', [], [1], true, NaN, Infinity, new Date(5)]) refuses(input);
});

for (const [name, ...passing] of [
  ['lt', true, false, false],
  ['lte', true, true, false],
  ['gt', false, false, true],
  ['gte', false, true, true],
]) {
  describe(`P.${name}`, () => {
    for (const [bound, ...values] of [
      [5, 4, 5, 6],
      [-5, '-5.01', '-5.00', '-4.99'],
      [0.1, '0.09', '0.10', '0.100000000000000000001'],
      ['0.01', 0.009, 0.01, 1n],
      [2 ** 53, 2n ** 53n - 1n, '9007199254740992.0', 2n ** 53n + 1n],
      [2 ** 63, 2n ** 63n - 1n, 2n ** 63n, '9223372036854775809'],
      [2n ** 53n + 1n, 2 ** 53, '9007199254740993', 2 ** 53 + 2],
      [1e-7, '0.00000009', '0.0000001', '10'],
      [new Date(5), new Date(4), new Date(5), new Date(6)],
    ]) {
      it(`compares ${values.join(', ')} with ${bound}`, () => {
        const results = values.map(P[name](bound).parse);
        same(
          results.map((result) => result._tag === 'Right'),
          passing,
        );
        same(
          [
            ...new Set(
              results.flatMap((result) => result.left?.map(({ kind, code }) => `${kind} ${code}`) ?? []),
            ),
          ],
          [`incorrect ${name}`],
        );
      });
    }
  });
}

table('P.between', P.integer.and(P.between(0, 500)), ({ reads, refuses }) => {
  reads('0', 0);
  reads(500);
  refuses(501, 'incorrect', /from 0 to 500/);
  refuses(-1, 'incorrect');
  refuses(0.5);
});

table('P.between with infinite bounds', P.between(-Infinity, Infinity), ({ reads }) => reads('5'));

table(
  'P.between for dates',
  P.date.and(P.between(new Date('2020-01-01'), new Date('2020-12-31'))),
  ({ reads, refuses }) => {
    reads('2020-12-31', new Date('2020-12-31'));
    refuses('2021-01-01', 'incorrect', /2020-12-31T00:00:00.000Z/);
  },
);

table('a date bound alone', P.gt(new Date(0)), ({ refuses }) => refuses(5, 'invalid', /a date/));

table('P.length(2)', P.length(2), ({ reads, refuses }) => {
  for (const input of ['ab', '😀é', '😀😀', '\ud800a', [1, 2]]) reads(input);
  for (const input of ['a', '😀', 'abc', 'abcde', []]) refuses(input, 'incorrect', /exactly 2/);
  for (const input of [12, { length: 2 }, null]) refuses(input);
});

table('P.length({ min: 1 })', P.length({ min: 1 }), ({ refuses }) =>
  refuses('', 'incorrect', /^must be at least 1 character long$/),
);
table('P.length({ min: 1, max: 2 })', P.length({ min: 1, max: 2 }), ({ refuses }) =>
  refuses('abc', 'incorrect', /from 1 to 2/),
);

table('P.byteLength({ max: 3 })', P.byteLength({ max: 3 }), ({ reads, refuses }) => {
  for (const input of ['abc', '€', new File(['abc'], 'a')]) reads(input);
  for (const input of ['éé', '😀', 'abcd', new File(['abcd'], 'a')])
    refuses(input, 'incorrect', /at most 3 bytes/);
  refuses(['a']);
});

table('P.wellFormed', P.wellFormed, ({ reads, refuses }) => {
  reads('a😀');
  for (const input of ['a\0', '\ud800', 'a\udc00b']) refuses(input, 'incorrect');
  refuses(1);
});

table('P.mediaType', P.mediaType('image/*', 'application/PDF'), ({ reads, refuses }) => {
  const typed = (type) => new File([], type, { type });
  for (const type of ['image/png', 'IMAGE/GIF', 'application/pdf; version=2']) reads(typed(type));
  for (const type of ['', 'text/plain', 'imagery/png', 'application/pdfx'])
    refuses(typed(type), 'incorrect', /image\/\* or application\/pdf/);
  refuses({ type: 'image/png' });
});

table(
  'checks joined with checks',
  P.string.nullable().and(P.length(2).or(P.length(4)).and(P.wellFormed)),
  ({ reads, refuses }) => {
    for (const input of ['ab', 'abcd', null]) reads(input);
    refuses('abc', 'incorrect', /exactly 2 in length or exactly 4/);
    refuses('a\0', 'incorrect', /NUL/);
  },
);

describe('checks', () => {
  it('do not follow changes to a Date bound', () => {
    const bound = new Date(5);
    const check = P.gte(bound);
    bound.setTime(10);
    same(check.parse(new Date(6))._tag, 'Right');
  });
  mistake(() => P.gte(NaN), /P.gte/);
  mistake(() => P.lt('abc'), /P.lt/);
  mistake(() => P.gt(new Date(NaN)), /P.gt/);
  mistake(() => P.between(2, 1), /at most/);
  mistake(() => P.between(1, new Date()), /both/);
  mistake(() => P.length(), /P.length/);
  mistake(() => P.length({}), /min or a max/);
  mistake(() => P.length(-1), /min/);
  mistake(() => P.length({ min: 2, max: 1 }), /max/);
  mistake(() => P.byteLength({ maximum: 1 }), /maximum/);
  mistake(() => P.mediaType(), /at least one/);
  mistake(() => P.mediaType('png'), /png/);
});
