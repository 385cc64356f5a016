import * as E from 'fp-ts/lib/Either.js';
import { P } from 'stronger-params';
import { mistake, same, table } from '../../support/cases.js';

table('P.string', P.string, ({ reads, refuses }) => {
  reads('');
  reads(' a ');
  for (const input of [1, null, undefined, {}, Object('a')]) refuses(input);
  refuses(['a'], 'invalid', /one value was expected/);
});

table('P.stringLike', P.stringLike, ({ reads, refuses }) => {
  reads(' a');
  reads(1.5, '1.5');
  reads(2n ** 64n, '18446744073709551616');
  reads(false, 'false');
  refuses(2 ** 53, 'invalid', /not exact/);
  for (const input of [null, NaN, Infinity, ['a'], {}]) refuses(input);
});

table('P.nonEmptyString', P.nonEmptyString, ({ reads, refuses }) => {
  reads(' a ');
  refuses('', 'incorrect');
  refuses(' \t\u00a0', 'incorrect');
  refuses(1);
});

table('P.boolean', P.boolean, ({ reads, refuses }) => {
  for (const input of [true, 1, 'true', 'TRUE', '1', 'on', ' On ']) reads(input, true);
  for (const input of [false, 0, 'false', 'False', '0', 'OFF']) reads(input, false);
  for (const input of ['yes', 'no', '', '01', 2, null, ['true']]) refuses(input);
});

table('P.checkbox', P.checkbox, ({ reads, refuses }) => {
  reads(undefined, false);
  reads('on', true);
  reads(['0', '1'], true);
  reads(['true', 'false'], true);
  reads(['0', 'off'], false);
  for (const input of [['1', 'maybe'], [['1']], [], '', null]) refuses(input);
});

table("P.enum('asc', 'desc')", P.enum('asc', 'desc'), ({ reads, refuses }) => {
  reads('desc');
  refuses('ASC', 'incorrect', /^must be one of "asc", "desc"$/);
  refuses(' asc', 'incorrect', /^must be one of "asc", "desc", without spaces around it$/);
  refuses('up ', 'incorrect', /"desc"$/);
  refuses('constructor', 'incorrect');
  refuses(['asc', 'desc'], 'invalid', /one value/);
  refuses(null);
});

table('P.enum of mixed types', P.enum(0, 1.5, '2', 2, true, 7n, null), ({ reads, refuses }) => {
  reads(-0, 0);
  reads(' 1.5 ', 1.5);
  reads('2');
  reads(2);
  reads(2n, '2');
  reads('true', true);
  reads(7, 7n);
  reads(null);
  refuses('1.50', 'incorrect');
  refuses(1, 'incorrect');
});

table('P.enum of 30', P.enum(Array.from({ length: 30 }, (_, index) => index)), ({ reads, refuses }) => {
  reads(29);
  reads('29', 29);
  reads(-0, 0);
  refuses(30, 'incorrect', /18, 19, and 10 more$/);
});

table('ignoreCase', P.enum('Tea', 'ab', 'AB').describe('A drink').ignoreCase(), ({ reads, refuses }) => {
  reads('tEA', 'Tea');
  reads('AB');
  refuses('aB', 'incorrect');
});

table('P.literal(true)', P.literal(true), ({ reads, refuses }) => {
  reads('true', true);
  refuses('false', 'incorrect', /^must be true$/);
  refuses(1, 'incorrect');
});

describe('P.enum', () => {
  it('lists its values, also after other methods', () =>
    same(P.enum('a', 'b').default('a').values, ['a', 'b']));
  it('does not follow changes to its array', () => {
    const members = ['a'];
    const parser = P.enum(members);
    members.push('b');
    same(parser.parse('b')._tag, 'Left');
  });
  mistake(() => P.enum(), /at least one/);
  mistake(() => P.enum([]), /at least one/);
  mistake(() => P.enum({ a: {} }), /member/);
  mistake(() => P.literal(NaN), /P.literal/);
});

table('P.regexp', P.regexp(/foo/), ({ reads, refuses }) => {
  reads('xfoox');
  refuses('bar', 'incorrect', /\/foo\//);
  refuses(1);
});

table('P.regexp with whole', P.regexp(/^ab??/m, { whole: true }), ({ reads, refuses }) => {
  reads('ab');
  for (const input of ['abc', 'ab\n', 'x\nab']) refuses(input, 'incorrect');
});

describe('P.regexp', () => {
  for (const pattern of [/a/g, /a/y]) {
    it(`keeps no state with ${pattern}`, () => {
      pattern.lastIndex = 5;
      same(['a', 'a'].map(P.regexp(pattern).assert), ['a', 'a']);
      same(pattern.lastIndex, 5);
    });
  }
  mistake(() => P.regexp('a'), /RegExp/);
  mistake(() => P.regexp(/a/, { full: true }), /full/);
  mistake(() => P.regexp(/a/, { whole: 1 }), /whole/);
});

const V4 = '3f2504e0-4f89-41d3-9a0c-0305e82c3301';
const V7 = '018f6d2e-7b1a-7c3d-b456-0123456789ab';

table('P.uuid', P.uuid, ({ reads, refuses }) => {
  reads(` ${V4.toUpperCase()} `, V4);
  reads('00000000-0000-0000-0000-000000000000');
  for (const input of [V4.replaceAll('-', ''), `{${V4}}`, `${V4}0`, 1]) refuses(input);
});

table('P.uuidV4', P.uuidV4, ({ reads, refuses }) => {
  reads(V4);
  refuses(V7, 'incorrect');
  refuses(V4.replace('9a0c', '1a0c'), 'incorrect');
});

table('P.uuidV7', P.uuidV7, ({ reads, refuses }) => {
  reads(V7);
  refuses(V4, 'incorrect');
});

table('P.hex', P.hex, ({ reads, refuses }) => {
  reads('C0ffee');
  for (const input of ['', '0x1f', 'ab\n', 12]) refuses(input);
});

table('P.ulid', P.ulid, ({ reads, refuses }) => {
  reads('01ARZ3NDEKTSV4RRFFQ69G5FAV');
  reads('7zzzzzzzzzzzzzzzzzzzzzzzzz');
  for (const letter of 'ILOUilou') refuses(`01ARZ3NDEKTSV4RRFFQ69G5FA${letter}`);
  refuses('81ARZ3NDEKTSV4RRFFQ69G5FAV');
  refuses('');
});

table('P.email', P.email, ({ reads, refuses }) => {
  reads(' Ann+tag@Example.com ', 'Ann+tag@Example.com');
  reads('a@localhost');
  reads(`a@${'b'.repeat(63)}.c`);
  for (const input of [
    'a',
    '@b',
    'a@',
    'a@b@c',
    'a b@c',
    'a@-b',
    'a@b..c',
    'a@b.',
    'é@b',
    `a@${'b'.repeat(64)}`,
    1,
  ])
    refuses(input);
});

table('P.url', P.url, ({ reads, refuses }) => {
  reads(' HTTPS://Example.com/a?b#c ', 'HTTPS://Example.com/a?b#c');
  reads('http://[::1]:8080');
  reads('https://münchen.example/ö');
  for (const input of [
    'javascript:alert(1)',
    'ftp://a.example',
    '//a.example',
    'a.example',
    'http:a.example',
    'http:///a',
    1,
  ])
    refuses(input);
  for (const input of [
    'http://a.example:99999',
    'http://a\n.example',
    'http://a.example/b c',
    'http://a.example\\@b.example',
  ])
    refuses(input);
});

table('P.nil', P.nil, ({ reads, refuses }) => {
  reads(null);
  for (const input of ['', 'null', 0, false, undefined]) refuses(input);
});

table('P.nilString', P.nilString, ({ reads, refuses }) => {
  for (const input of [null, '', 'undefined', 'null']) reads(input, null);
  for (const input of ['nil', 0]) refuses(input);
});

table('P.anything', P.anything, ({ reads }) => {
  for (const input of [null, undefined, 0, { a: [1] }]) reads(input);
});

table('P.json', P.json({ ids: [P.id] }), ({ reads, refuses }) => {
  reads('{"ids":[1,"2"],"admin":true}', { ids: [1, 2] });
  refuses('{"ids":["x"]}', 'invalid ids/0');
  for (const input of ['', '{', { ids: [] }]) refuses(input, 'invalid', /JSON/);
});

table('P.json()', P.json(), ({ reads, refuses }) => {
  const brackets = `"${'['.repeat(20_000)}`;
  reads('[null]', [null]);
  reads(JSON.stringify([brackets, ...Array(20_000).fill({})]), [brackets, ...Array(20_000).fill({})]);
  refuses('['.repeat(10_001) + ']'.repeat(10_001), 'limit');
});

describe('P.file', () => {
  const described = async (input) => {
    const file = P.file.assert(input);
    return [file instanceof File, file.name, file.type, await file.text()];
  };
  const bytes = Buffer.from('hi');
  for (const [name, input, ...wanted] of [
    ['a File', new File(['hi'], 'a.txt', { type: 'text/plain' }), 'a.txt', 'text/plain'],
    ['a Blob', new Blob(['hi'], { type: 'text/plain' }), 'blob', 'text/plain'],
    ['a Buffer', bytes, 'blob', ''],
    ['an ArrayBuffer', Uint8Array.from(bytes).buffer, 'blob', ''],
    [
      "multer's upload",
      { originalname: 'a.txt', mimetype: 'text/plain', buffer: bytes },
      'a.txt',
      'text/plain',
    ],
    [
      "express-fileupload's upload",
      { name: 'a.txt', mimetype: 'text/plain', data: bytes },
      'a.txt',
      'text/plain',
    ],
  ]) {
    it(`reads ${name}`, async () => same(await described(input), [true, ...wanted, 'hi']));
  }
});

it("P.file keeps a File whose tag is 'Blob', as in Bun", () => {
  const file = Object.defineProperty(new File(['a'], 'a.csv'), Symbol.toStringTag, { value: 'Blob' });
  same(P.file.assert(file).name, 'a.csv');
});

table('P.file', P.file, ({ refuses }) => {
  refuses('a.txt');
  refuses({ path: 'a.txt', originalname: 'a.txt' });
  refuses({ originalname: 'a', buffer: { type: 'Buffer', data: [1] } });
  refuses({ name: 'on disk', data: Buffer.alloc(0), tempFilePath: 'upload-1' });
  refuses({ name: 'cut', data: Buffer.alloc(1), truncated: true });
});

describe('P.custom', () => {
  const named = P.custom((value, name) =>
    value === 1 ? E.right(name ?? 'none') : E.left(`${name} must be 1`),
  );
  it('gets the key of its field', () =>
    same(P.map({ a: named, b: P.nil.or(named.nullable()), c: [named] }).assert({ a: 1, b: 1, c: [1] }), {
      a: 'a',
      b: 'b',
      c: ['none'],
    }));
  it('reports its message', () =>
    same(P.map({ a: named }).parse({ a: 2 }).left, [
      { kind: 'invalid', code: 'custom', path: ['a'], message: 'a must be 1' },
    ]));
  mistake(() => P.custom(), /function/);
  mistake(() => P.custom(() => 1).parse(1), /Either/);
  mistake(() => P.custom(() => E.left(1)).parse(1), /message/);
  mistake(() => P.custom(async () => E.right(1)).parse(1), /promise/);
});
