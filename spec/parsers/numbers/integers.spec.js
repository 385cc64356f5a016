import { P } from 'stronger-params';
import { table } from '../../support/cases.js';

table('P.integer', P.integer, ({ reads, refuses }) => {
  reads(7);
  reads('-7', -7);
  reads('+7', 7);
  reads('007', 7);
  reads(' 7\n', 7);
  reads(7n, 7);
  reads('-0', 0);
  reads(-0, 0);
  reads('9007199254740991', 2 ** 53 - 1);
  reads('-9007199254740991', 1 - 2 ** 53);
  refuses('9007199254740992', 'incorrect');
  refuses('9007199254740993', 'incorrect');
  refuses(2 ** 53, 'incorrect');
  refuses(2n ** 53n + 1n, 'incorrect');
  refuses('9'.repeat(400), 'incorrect');
  refuses(1.5, 'invalid', /^must be an integer$/);
  for (const input of [
    '',
    ' ',
    '-',
    '+-1',
    '1.0',
    '1e3',
    '0x10',
    '1,000',
    '1_000',
    '1 2',
    '12abc',
    '٣',
    '１',
  ])
    refuses(input);
  for (const input of [true, null, undefined, NaN, Infinity, {}, Symbol('1'), Object(1)]) refuses(input);
  refuses(['1'], 'invalid', /one value was expected/);
});

for (const [name, min, max] of [
  ['integer32', -(2 ** 31), 2 ** 31 - 1],
  ['id', 0, 2 ** 31 - 1],
  ['uid', 0, 2 ** 32 - 1],
  ['integer64', -(2n ** 63n), 2n ** 63n - 1n],
  ['bigid', 0n, 2n ** 63n - 1n],
  ['ubigid', 0n, 2n ** 64n - 1n],
]) {
  table(`P.${name}`, P[name], ({ reads, refuses }) => {
    reads(String(min), min);
    reads(String(max), max);
    refuses(String(BigInt(min) - 1n), 'incorrect', new RegExp(`from ${min} to ${max}`));
    refuses(BigInt(max) + 1n, 'incorrect');
    refuses('abc');
  });
}

table('P.bigint', P.bigint, ({ reads, refuses }) => {
  reads(7, 7n);
  reads('-0', 0n);
  reads(' +9007199254740993 ', 9007199254740993n);
  reads(-(10n ** 999n));
  reads(`000${'9'.repeat(1000)}`, 10n ** 1000n - 1n);
  refuses('1'.repeat(1001), 'incorrect', /1000 digits/);
  refuses(10n ** 1000n, 'incorrect');
  refuses(JSON.parse('9007199254740993'), 'invalid', /string/);
  for (const input of ['', 'abc', '0x10', '1.0', '1e3', '1n', 1.5, true, null]) refuses(input);
});
