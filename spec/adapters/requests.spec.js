import { connect } from 'node:net';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { onViolation, P } from 'stronger-params';
import { same } from '../support/cases.js';
import { BUN_SERVERS, FRAMEWORKS, LAMBDAS, listen, OLDEST, plain, send } from '../support/servers.js';

const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';
const typed = (type, body, headers) => ({ body, headers: { 'content-type': type, ...headers } });
const json = (body, headers) => typed(JSON_TYPE, body, headers);
const query = (text) => ({ path: `/shops/1?${text}` });
const part = (disposition, content, type) =>
  `--b\r\nContent-Disposition: form-data; ${disposition}\r\n${type ? `Content-Type: ${type}\r\n` : ''}\r\n${content}\r\n`;
const multipart = (...parts) => typed('multipart/form-data; boundary=b', `${parts.join('')}--b--\r\n`);
const latin1 = ({ body, headers }) => ({ headers, body: Buffer.from(body, 'latin1') });

const SHAPE = {
  path: { shop_id: P.id.required() },
  query: {
    ids: [P.id],
    q: P.string,
    n: P.id,
    filter: { since: P.datetime },
    any: P.anything,
    counts: P.record(P.id),
  },
  headers: { 'X-Count': P.id, 'no such name': P.id },
  body: {
    name: P.string,
    n: P.id,
    ids: [P.id],
    user: { name: P.string, photo: P.file },
    file: P.file,
    files: [P.file],
  },
};

const rows = [];
/** `only: 'read'` marks a row whose answer a framework's own body parser may change. */
const row = (name, request, expected, more) => rows.push({ name, request, expected, ...more });
const gives = (parts) => ({
  status: 200,
  body: { path: { shop_id: 1 }, query: {}, headers: {}, body: {}, ...parts },
});
const fails = (status, ...errors) => ({ status, errors });
const READ = { only: 'read' };
const NAME = gives({ body: { name: '€é' } });

row('no parameters', {}, gives());
row(
  'brackets and repeats',
  query('ids[]=1&ids=2&filter[since]=2020-03-04T16:49:50+01:00&other=1'),
  gives({ query: { ids: [1, 2], filter: { since: '2020-03-04T15:49:50.000Z' } } }),
);
row(
  '1,200 pairs',
  query(Array(1200).fill('ids[]=1').join('&')),
  gives({ query: { ids: Array(1200).fill(1) } }),
);
row('10,001 pairs', query(Array(10_001).fill('a').join('&')), fails(400, /^query {2}limit/));
row('a stray percent sign', query('q=100%&n='), gives({ query: { q: '100%' } }));
row(
  'a bad escape in an undeclared key',
  query('other=%FF&%FF=1&filter[x]=%E9'),
  gives({ query: { filter: {} } }),
);
row(
  'a bad escape in a declared key',
  query('q=%E9&ids=1&ids=%FF&any[a][]=%FF'),
  fails(400, /^query ids\/1 invalid .*UTF-8/, /^query q invalid .*UTF-8/, /^query any\/a\/0 invalid .*UTF-8/),
);
row(
  "a bad escape in a record's key",
  query('counts[%E9]=1'),
  fails(400, /^query counts\/.* invalid .*UTF-8/),
);
row(
  'a header in any case',
  { headers: { 'x-COUNT': '5', 'x-other': '1' } },
  gives({ headers: { 'X-Count': 5 } }),
);
row(
  'issues in all parts',
  { ...json('{"n":"x"}', { 'x-count': 'x' }), path: '/shops/x?n=1&n=2' },
  fails(400, /^path shop_id id/, /^query n id .*one value/, /^headers X-Count id/, /^body n id/),
);

row('JSON', json('{"name":"€é","admin":true}'), NAME);
row('JSON in chunks', { ...json('{"name":"€é"}'), chunked: true }, NAME);
row('JSON on DELETE', { ...json('{"name":"€é"}'), method: 'DELETE' }, NAME);
row('a type without a body on GET', { headers: { 'content-type': JSON_TYPE } }, gives(), READ);
row('JSON, which has no blanks', json('{"n":"","ids":1}'), fails(400, /^body n id/, /^body ids array/));
row('JSON of the wrong type', json('[1]'), fails(400, /^body {2}map/));
row(
  'a +json type in capitals',
  typed('Application/Vnd.API+JSON; Charset="UTF-8"', '{"name":"€é"}'),
  NAME,
  READ,
);
row('JSON with a BOM and CRLF', json('\ufeff{\r\n"name":"€é"\r\n}\r\n'), NAME, READ);
row('JSON in UTF-16LE with a BOM', json(Buffer.from('\ufeff{"name":"€é"}', 'utf16le')), NAME, READ);
row('JSON in UTF-16LE', json(Buffer.from('{"name":"€é"}', 'utf16le')), NAME, READ);
row('JSON in UTF-16BE with a BOM', json(Buffer.from('\ufeff{"name":"€é"}', 'utf16le').swap16()), NAME, READ);
row(
  'JSON in UTF-16BE',
  typed(`${JSON_TYPE}; charset=utf-16`, Buffer.from('{"name":"€é"}', 'utf16le').swap16()),
  NAME,
  READ,
);
row(
  'JSON in windows-1252',
  latin1(typed(`${JSON_TYPE}; charset=windows-1252`, '{"name":"\x80\xe9"}')),
  NAME,
  READ,
);
row(
  'JSON in an undeclared windows-1252',
  latin1(json('{"name":"\x80\xe9"}')),
  fails(400, /malformed .*UTF-8.*charset/),
  READ,
);
row('JSON in UTF-32', json(Buffer.from([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0])), fails(415, /UTF-32/), READ);
row(
  'a form that is not the UTF-16 it declares',
  typed(`${FORM}; charset=utf-16`, 'name=abc'),
  fails(400, /is not UTF-16/),
  READ,
);
row(
  'an unknown charset',
  typed(`${JSON_TYPE}; charset=klingon`, '{}'),
  fails(415, /malformed .*charset/),
  READ,
);
row(
  'JSON that is cut short',
  json('{"name":"hunter2'),
  fails(400, /^body {2}malformed is not valid JSON: it ends too early$/),
  READ,
);
row(
  'JSON with a last comma',
  json('{"name":"a",}'),
  fails(400, /unexpected character at position 12$/),
  READ,
);
row(
  'JSON with a bare word',
  json('{"name":hunter2}'),
  fails(400, /unexpected character(?: at position 8)?$/),
  READ,
);
row('a form sent as JSON', json('name=a'), fails(400, /looks like a form/), READ);
for (const type of [JSON_TYPE, FORM, 'text/plain', 'multipart/form-data'])
  row(`an empty ${type}`, typed(type, ''), gives(), READ);
row('an empty body in chunks', { ...typed('text/csv', ''), chunked: true }, gives(), READ);
row('a newline as JSON', json('\n'), gives(), READ);

row(
  'a form',
  typed(FORM, 'name=%E2%82%AC%C3%A9&n=&ids[]=1&user[name]=a+b'),
  gives({ body: { name: '€é', ids: [1], user: { name: 'a b' } } }),
);
row('a form with a BOM and a last newline', typed(FORM, '\ufeffname=€é\r\n'), NAME, READ);
row('a form in UTF-16', typed(FORM, Buffer.from('\ufeffname=€%C3%A9\n', 'utf16le')), NAME, READ);
row('a form in windows-1252', latin1(typed(`${FORM}; charset=ISO-8859-1`, 'name=%80\xe9')), NAME, READ);
row(
  'a form in an undeclared windows-1252',
  typed(FORM, 'name=%E9&other=%E9'),
  fails(400, /^body name invalid .*UTF-8/),
  READ,
);
row(
  'JSON sent as a form',
  typed(FORM, '{"name":"a"}'),
  fails(400, /malformed is JSON, but was sent as a form/),
);
row('a JSON array sent as a form', typed(FORM, '[1, 2]'), fails(400, /is JSON/), READ);

row(
  'multipart',
  multipart(
    part('name="name"', '€é'),
    part('name="n"', ''),
    part('name="user[name]"', 'a'),
    part('name="user[photo]"; filename="naïve 写真.png"', 'png', 'image/png'),
    part('name="file"; filename=""', '', 'application/octet-stream'),
    part('name="files"; filename="a.txt"', 'a', 'text/plain'),
    part('name="files"; filename="b.txt"', 'two', 'text/plain'),
  ),
  gives({
    body: {
      name: '€é',
      user: { name: 'a', photo: 'File naïve 写真.png image/png png' },
      files: ['File a.txt text/plain a', 'File b.txt text/plain two'],
    },
  }),
);
row(
  'text that looks like an upload',
  multipart(part('name="file[path]"', 'package.json'), part('name="file[fieldname]"', 'file')),
  fails(400, /^body file file/),
);
row(
  'JSON that looks like an upload',
  json('{"file":{"type":"file","fieldname":"file","path":"package.json","filepath":"package.json"}}'),
  fails(400, /^body file file/),
);
row(
  'an extended file name',
  multipart(part(`name=file; filename=x; filename*=UTF-8''na%C3%AFve`, 'a', 'a/b')),
  gives({ body: { file: 'File naïve a/b a' } }),
  READ,
);
row(
  'bytes without a file name',
  multipart(part('name=file', 'a', 'application/octet-stream')),
  gives({ body: { file: 'File blob application/octet-stream a' } }),
  READ,
);
row(
  'a part in windows-1252',
  latin1(multipart(part('name="name"', '\x80\xe9', 'text/plain; charset=windows-1252'))),
  NAME,
  READ,
);
row(
  'a part that is not UTF-8',
  latin1(multipart(part('name="name"', '\xe9'), part('name="other"', '\xe9'))),
  fails(400, /^body name invalid .*UTF-8/),
  READ,
);
row(
  'a file name that is not UTF-8',
  latin1(multipart(part('name="file"; filename="\xe9"', 'a'))),
  fails(400, /^body file malformed has a file name .*UTF-8/),
  READ,
);
row('a part without a name', multipart(part('filename="a"', 'a')), fails(400, /no name/), READ);
row(
  'a part with long headers',
  multipart(part(`name="${'a'.repeat(9000)}"`, 'a')),
  fails(400, /too long/),
  READ,
);
row(
  'multipart with a BOM and a last newline',
  typed('multipart/form-data; boundary=b', `\ufeff${part('name="name"', '€é')}--b--\n`),
  NAME,
  READ,
);
row(
  'multipart that is cut short',
  typed('multipart/form-data; boundary=b', part('name="name"', 'a')),
  fails(400, /cut short/),
  READ,
);
row('multipart without a boundary', typed('multipart/form-data', 'a'), fails(400, /boundary/), READ);
row('10,001 parts', multipart(part('name="a"', '').repeat(10_001)), fails(400, /^body {2}limit/), READ);
row(
  'a field whose name is not ASCII',
  multipart(part('name="é"', '1')),
  { status: 200, body: { body: { é: 1 } } },
  { calls: [[{ body: { é: P.id } }]] },
);
row('2 MiB of multipart', multipart(part('name="other"; filename="a"', 'a'.repeat(2 ** 21))), gives(), READ);

for (const [coding, compress] of [
  ['gzip', gzipSync],
  ['GZIP', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
]) {
  row(
    `${coding} by ${compress.name}`,
    json(compress('{"name":"€é"}'), { 'content-encoding': coding }),
    NAME,
    READ,
  );
}
row(
  'gzip that is cut short',
  json(gzipSync('{"name":"a"}').subarray(0, -4), { 'content-encoding': 'gzip' }),
  fails(400, /not valid gzip/),
  READ,
);
row(
  'gzip that inflates past the limit',
  json(gzipSync(Buffer.alloc(5e7, ' ')), { 'content-encoding': 'gzip' }),
  fails(413, /limit .*1048576 bytes/),
  READ,
);
row('compress', json('x', { 'content-encoding': 'compress' }), fails(415, /br, gzip or deflate/), READ);
for (const [name, body, expected] of [
  ['is cut short', brotliCompressSync('{"name":"a"}').subarray(0, -1), fails(400, /not valid br/)],
  [
    'has more after its end',
    Buffer.concat([brotliCompressSync('{}'), Buffer.from('x')]),
    fails(400, /not valid br/),
  ],
  [
    'inflates past the limit',
    brotliCompressSync(Buffer.alloc(2 ** 20 + 1, ' ')),
    fails(413, /1048576 bytes/),
  ],
])
  row(`brotli that ${name}`, json(body, { 'content-encoding': 'br' }), expected, READ);
row('another type', typed('text/plain', '{}'), fails(415, /^body {2}malformed .*application\/json/), READ);
row(
  'another type in chunks',
  { ...typed('application/xml', '<a/>'), chunked: true },
  fails(415, /application\/json/),
  READ,
);
row('no type', { body: '{}' }, fails(415, /application\/json/), READ);
row('exactly 1 MiB', json('{}'.padEnd(2 ** 20)), gives(), READ);
row('one byte more', json('{}'.padEnd(2 ** 20 + 1)), fails(413, /limit/), READ);
row(
  'one byte more, in chunks',
  { ...json('{}'.padEnd(2 ** 20 + 1)), chunked: true },
  fails(413, /limit/),
  READ,
);
row('a higher limit', json('{}'.padEnd(2 ** 21)), gives(), { ...READ, options: { maxBodyBytes: 2 ** 21 } });
row(
  'a lower limit',
  { ...json('{"name":"a"}'), path: '/shops/x' },
  fails(413, /^body {2}limit .*5 bytes/, /^path shop_id/),
  { ...READ, options: { maxBodyBytes: 5 } },
);

const LOG = { onInvalid: 'log', logger: { warn() {} } };
const REJECT = { unknown: 'reject' };
row(
  'log-only mode',
  { ...json('{"n":"x","name":{"$ne":1}}'), path: '/shops/1?q=%E9' },
  gives({ query: { q: '\ufffd' }, body: { n: 'x' } }),
  { options: LOG },
);
row('a malformed body in log-only mode', json('{'), fails(400, /malformed/), { ...READ, options: LOG });
row(
  'undeclared keys',
  { ...json('{"nmae":1}', { 'x-other': '1' }), path: '/shops/1?x=1' },
  fails(400, /^query x unrecognized/, /^body nmae .*name\?/),
  { options: REJECT },
);
row('undeclared parts', { ...json('{"a":1}'), path: '/shops/1?x=1' }, fails(400, /^query x/, /^body a/), {
  calls: [[{}, REJECT]],
});
row(
  'a body that no shape needs',
  json('{'),
  { status: 200, body: { query: {} } },
  {
    ...READ,
    calls: [
      [
        { query: {}, body: undefined },
        { ...LOG, unknown: 'warn' },
      ],
    ],
  },
);
row(
  'several calls',
  { ...json('{"a":1,"b":2}'), path: '/shops/1?key=k' },
  { status: 200, body: { path: {}, body: { b: 2 } } },
  {
    calls: [[{ query: { key: P.string }, body: { a: P.id } }], [{ path: {}, body: { b: P.id } }, REJECT]],
  },
);
row(
  'several calls on an array',
  json('[1]'),
  { status: 200, body: {} },
  { calls: [[{ body: [P.id] }], [{}, REJECT]] },
);
row('a stricter second call', json('{"a":1}'), fails(413, /limit/), {
  ...READ,
  calls: [[{ body: {} }], [{ body: {} }, { maxBodyBytes: 2 }]],
});
row(
  'all headers',
  { headers: { 'X-A': '1' } },
  { status: 200, body: { headers: '1' } },
  { calls: [[{ headers: P.record(P.string).transform((all) => all['x-a']) }]] },
);

/** A row whose shape is one part, and whose answer is that part's value or its issues. */
function one(name, request, shape, expected, more = READ) {
  const [place] = Object.keys(shape);
  const answer =
    expected instanceof RegExp ? fails(400, expected) : { status: 200, body: { [place]: expected } };
  row(name, request, answer, { ...more, calls: [[shape, more.options]] });
}

one(
  'a bare 64-bit id',
  json('{"id":1234567890123456789}'),
  { body: { id: P.bigid } },
  { id: '1234567890123456789n' },
);
one(
  'a fraction that a double loses',
  json('{"n":4503599627370496.5}'),
  { body: { n: P.integer } },
  /^body n integer/,
);
one('JSON that breaks in line 3', json('{\n "a": 1,\n "b": NaN\n}'), { body: {} }, /line 3, column 7/);

const ORDER = { owner: { name: P.string }, items: [{ sku: P.string }], price: { '>=': P.id } };
const order = { owner: { name: 'a' }, items: [{ sku: 'c' }] };
one('dots in a query', query('owner.name=a&items[0].sku=c'), { query: ORDER }, order, {});
one('dots in a form', typed(FORM, 'owner.name=a&items.0.sku=c'), { body: ORDER }, order, {});
one(
  'dots in multipart',
  multipart(part('name="owner.name"', 'a'), part('name="items[0].sku"', 'c')),
  { body: ORDER },
  order,
  {},
);
one('an operator in brackets', query('price[>=]=23'), { query: ORDER }, { price: { '>=': 23 } }, {});
one('an unclosed bracket', query('owner[name=a'), { query: ORDER }, /^query owner invalid .*brackets/, {});

const COOKIES = { cookies: { page: P.id, name: P.string, 'a.b': P.list(P.id), blank: P.id } };
const cookie = (text) => ({ headers: { cookie: text } });
one(
  'cookies',
  cookie('_ga=%FF; page=3; name="Zo%C3%AB+1"; page=4; a.b=1,2; blank='),
  COOKIES,
  { page: 3, name: 'Zoë+1', 'a.b': [1, 2] },
  { options: REJECT },
);
one('cookies under keep', cookie('sid=1; Page=2'), COOKIES, {}, { options: { unknown: 'keep' } });
one('no cookies', {}, COOKIES, {});
one('a bad cookie', cookie('page=x'), COOKIES, /^cookies page id/);
one('a cookie with bad bytes', cookie('name=%E9'), COOKIES, /^cookies name invalid .*UTF-8/);
one('all cookies', cookie('a[b]=1; c=2'), { cookies: P.record(P.id) }, { 'a[b]': 1, c: 2 });

const FILE = { body: { f: P.file } };
const encoded = (encoding, content) =>
  multipart(part(`name="f"; filename="a"\r\nContent-Transfer-Encoding: ${encoding}`, content, 'a/b'));
one('a base64 file', encoded('BASE64', 'aGVs\r\nbG8='), FILE, { f: 'File a a/b hello' });
one('a quoted-printable file', encoded('quoted-printable', 'caf=C3= \r\n=A9='), FILE, {
  f: 'File a a/b café',
});
one('a binary file', encoded('binary', 'aGVs'), FILE, { f: 'File a a/b aGVs' });
one('bad base64', encoded('base64', 'a$'), FILE, /^body f invalid is not valid base64/);
one('bad quoted-printable', encoded('quoted-printable', '=G1'), FILE, /not valid quoted-printable/);
one('an unknown transfer encoding', encoded('x-uue', 'a'), FILE, /^body f invalid .*Transfer-Encoding/);
one('that on an undeclared part', encoded('x-uue', 'a'), { body: {} }, {});
for (const [sent, name] of [
  ['C:\\Users\\me\\a.txt', 'a.txt'],
  ['\\\\server\\share\\a.txt', 'a.txt'],
  ['/etc/passwd', 'passwd'],
  ['photos/../../a.txt', 'a.txt'],
  ['..\\a.txt', 'a.txt'],
  ['a/..', 'blob'],
  ['photos/2020/a..b.txt', 'photos/2020/a..b.txt'],
  ['a\\b.txt', 'a\\b.txt'],
  ['a\\', 'a\\'],
  ['say %22hi%22; 100%.txt', 'say "hi"; 100%.txt'],
  ['say \\"hi\\"; a\\\\b.txt', 'say "hi"; a\\b.txt'],
]) {
  one(`the file name ${sent}`, multipart(part(`filename="${sent}"; name="f"`, 'x', 'a/b')), FILE, {
    f: `File ${name} a/b x`,
  });
}
const NOTE = { body: { note: P.string, n: P.id } };
const empty = '--b\r\nContent-Disposition: form-data; name="note"\r\n\r\n';
one('a part with no content', multipart(empty, part('name="n"', '2')), NOTE, { note: '', n: 2 });
one('a last part with no content', multipart(part('name="n"', '2'), empty), NOTE, { note: '', n: 2 });
one(
  'folded headers',
  latin1(
    multipart(
      part('name="f";\r\n filename="a.bin"', 'x', 'a/b'),
      part('\r\n\tname="s"', '\xe9', 'text/plain;\r\n charset=latin1'),
    ),
  ),
  { body: { f: P.file, s: P.string } },
  { f: 'File a.bin a/b x', s: 'é' },
);
row(
  '101 lines of headers',
  multipart(part(`name="n"${'\r\n '.repeat(100)}`, '1')),
  fails(400, /too long/),
  READ,
);
const inCp850 = (name) =>
  multipart(part('name="n"', '1'), part(`name="${name}"`, 'x', 'text/plain; charset=cp850'));
one('an unknown charset on another part', inCp850('other'), NOTE, { n: 1 });
row(
  'an unknown charset on a declared part',
  inCp850('name'),
  fails(400, /^body name invalid .*charset/),
  READ,
);

const ROOMS = { body: { rooms: [{ n: P.id }], owner: { id: P.bigid, name: P.string }, tags: [P.string] } };
one(
  'objects as JSON parts',
  multipart(
    part('name="rooms"', '{"n":1,"x":1}'),
    part('name="rooms"', '{"n":2}', JSON_TYPE),
    part('name="owner"; filename="blob"', '{"id":1234567890123456789,"name":""}', JSON_TYPE),
    part('name="tags"', '[{"a":1}]'),
  ),
  ROOMS,
  { rooms: [{ n: 1 }, { n: 2 }], owner: { id: '1234567890123456789n', name: '' }, tags: ['[{"a":1}]'] },
);
one(
  'an array of objects as one part',
  multipart(part('name="rooms"', '[{"n":1}]')),
  ROOMS,
  { rooms: [{ n: 1 }] },
  {},
);
one(
  'an array of arrays as one part',
  multipart(part('name="g"', '[[1],[2,3]]')),
  { body: { g: [[P.id]] } },
  { g: [[1], [2, 3]] },
);
one(
  'JSON parts for unions and records',
  multipart(
    part('name="t"', '{"type":"b","n":1}'),
    part('name="o"', '{"y":2}'),
    part('name="r"', '{"k":3}'),
    part('name="j"', '{"x":4,"y":5}'),
  ),
  {
    body: {
      t: P.tagged('type', { a: {}, b: { n: P.id } }),
      o: P.or(P.map({ x: P.id }), P.map({ y: P.id })),
      r: P.record(P.id),
      j: P.map({ x: P.id })
        .refine(() => true, 'no')
        .and(P.map({ y: P.id })),
    },
  },
  { t: { type: 'b', n: 1 }, o: { y: 2 }, r: { k: 3 }, j: { x: 4, y: 5 } },
);
one(
  'equal JSON parts of more than 1 MiB',
  multipart(...Array(3).fill(part('name="rooms"', `{${' '.repeat(4e5)}}`))),
  ROOMS,
  /^body rooms\/2 limit/,
);
row(
  'a JSON part with a bad field',
  multipart(part('name="user"', '{"name":[]}')),
  fails(400, /^body user\/name /),
);
row(
  'a JSON part that is broken',
  multipart(part('name="user"', '{"name"')),
  fails(400, /^body user .*not valid JSON/),
);
row(
  'JSON parts of more than 1 MiB',
  multipart(part('name="user"', `{"name":"${'a'.repeat(2 ** 20)}"}`)),
  fails(400, /^body user limit/),
  READ,
);
row('JSON in a urlencoded field', typed(FORM, 'user={"name":"a"}'), fails(400, /^body user /));
one('a backslash in a name', multipart(part('name="a\\b"', '1')), { body: P.record(P.id) }, { 'a\\b': 1 });
one(
  'names that are not UTF-8 on other parts',
  latin1(multipart(part('name="\xe9"', 'a'), part('name="f"; filename="\xe9"', 'a'), part('name="n"', '1'))),
  { body: { n: P.id } },
  { n: 1 },
);
one(
  '_charset_ in multipart',
  latin1(
    multipart(
      part('name="\xe9"', '\x80'),
      part('name="f"; filename="\xe9"', 'x', 'a/b'),
      part('name="_charset_"', 'windows-1252'),
    ),
  ),
  { body: { é: P.string, f: P.file } },
  { é: '€', f: 'File é a/b x' },
  { ...READ, options: REJECT },
);
one(
  '_charset_ in a form',
  typed(FORM, 'name=%80&_charset_=windows-1252'),
  { body: { name: P.string } },
  { name: '€' },
);
one(
  'JSON as a Blob',
  multipart(part('name="meta"; filename="blob"', '{"id":1234567890123456789}', JSON_TYPE)),
  { body: { meta: P.json({ id: P.bigid }) } },
  { meta: { id: '1234567890123456789n' } },
  {},
);
one('multipart with no part', typed('multipart/form-data; boundary=b', '--b--\r\n'), { body: {} }, {}, {});

function expectAnswer({ status, json: body, headers }, { errors, ...expected }) {
  if (errors === undefined) return same({ status, body }, expected);
  const sent = body.errors.map(({ in: place, path, code, message }) => `${place} ${path} ${code} ${message}`);
  same(
    [status, sent.length, body.status, headers.vary, headers['x-content-type-options']],
    [expected.status, errors.length, 'fail', 'Accept', 'nosniff'],
  );
  errors.forEach((pattern, index) => expect(sent[index]).to.match(pattern));
}

for (const parsing of [false, true]) {
  describe(`every framework${parsing ? ' behind its body parser' : ''}`, () => {
    let servers, otherHosts, calls, outcome;
    async function answer(permitRequest) {
      let value;
      for (const call of calls) {
        const result = permitRequest(...call);
        outcome?.(result.catch((error) => error));
        value = await result;
      }
      return plain(value);
    }
    const start = (frameworks) =>
      Promise.all(
        Object.entries(frameworks).map(async ([name, create]) => ({
          name,
          ...(await listen(await create(answer, parsing))),
        })),
      );
    before(async () => {
      servers = await start({ ...OLDEST, ...FRAMEWORKS });
      otherHosts = await start({ ...BUN_SERVERS, ...(!parsing && LAMBDAS) });
    });
    after(() => Promise.all([...servers, ...otherHosts].map(({ close }) => close())));

    for (const { name, request, expected, only, options, calls: given } of rows) {
      if (parsing && only) continue;
      it(`gives one answer to ${name}`, async () => {
        calls = given ?? [[SHAPE, options]];
        // Payload 1.0 has decoded the query, and bad bytes with it.
        const all = [
          ...servers,
          ...otherHosts.filter((one) => !(one.name.endsWith('1.0') && /%E9/.test(request.path))),
        ];
        const answers = await Promise.all(all.map(({ url }) => send(url, request)));
        expectAnswer(answers[0], expected);
        all.forEach((server, index) =>
          same(
            [server.name, answers[index].status, answers[index].json],
            [server.name, answers[0].status, answers[0].json],
          ),
        );
      });
    }

    it('labels a violation with the route pattern, and reports all parts in one', async () => {
      calls = [[SHAPE]];
      const heard = [];
      const stop = onViolation(({ label, issues }) =>
        heard.push([label, ...issues.map((issue) => issue.in)]),
      );
      for (const { url } of servers) await send(url, { path: '/shops/x?n=x' });
      stop();
      same(
        heard,
        [...Array(servers.length - 2).fill('GET /shops/:shop_id'), undefined, undefined].map((label) => [
          label,
          'path',
          'query',
        ]),
      );
    });

    it('tells the client what was let through', async () => {
      calls = [[SHAPE, { ...LOG, unknown: 'warn', warningHeader: 'X-Warning' }]];
      for (const { url } of servers.filter(({ name }) => name !== 'Fetch')) {
        same(
          (await send(url, query('n=x&%0D%0A%C3%A9=1'))).headers['x-warning'],
          'query:n must be an integer; query:??? is not a known parameter',
        );
        same((await send(url)).headers['x-warning'], undefined);
        const many = Array.from({ length: 200 }, (_, n) => `${n}${'k'.repeat(300)}`).join('&');
        expect((await send(url, query(many))).headers['x-warning']).to.match(
          /^query:0k.{700,980}; and 96 more$/,
        );
      }
    });

    if (parsing) return;
    it('reads the body of a GET wherever the host hands it over', async () => {
      calls = [[{ body: { n: P.id } }]];
      for (const { name, url } of [...servers, ...otherHosts]) {
        const isWithheld = /Hono|Fetch/.test(name);
        const get = (request) => send(url, { ...request, method: 'GET' });
        const answers = [await get(json('{"n":"1"}')), await get({ ...typed(FORM, 'n=x'), chunked: true })];
        same(
          [name, answers[0].json, answers[1].status, (await get(typed('text/csv', 'a'))).status],
          isWithheld ? [name, { body: {} }, 200, 200] : [name, { body: { n: 1 } }, 400, 415],
        );
      }
    });

    it('ends the call when an upload is aborted, and answers the next request', async () => {
      calls = [[SHAPE]];
      for (const { url, server } of servers) {
        const socket = connect(new URL(url).port, '127.0.0.1');
        socket.write(
          `POST /shops/1 HTTP/1.1\r\nHost: a\r\nContent-Type: ${FORM}\r\nContent-Length: 100\r\n\r\nname=cut`,
        );
        // Fastify's plugin waits for the body before the handler begins.
        server.once('request', () => setTimeout(() => socket.destroy(), 10));
        const error = await new Promise((resolve) => (outcome = resolve));
        outcome = undefined;
        same(
          [error.status, error.message],
          [400, 'Invalid parameter: body ended before all of it had arrived'],
        );
        same((await send(url)).status, 200);
      }
    });

    it('answers 413 before an endless body ends', async () => {
      calls = [[SHAPE]];
      for (const { url } of servers) {
        const socket = connect(new URL(url).port, '127.0.0.1');
        const chunk = ' '.repeat(2 ** 21);
        socket.write(
          `POST /shops/1 HTTP/1.1\r\nHost: a\r\nContent-Type: ${JSON_TYPE}\r\nTransfer-Encoding: chunked\r\n\r\n${chunk.length.toString(16)}\r\n${chunk}\r\n`,
        );
        expect(String(await new Promise((resolve) => socket.once('data', resolve)))).to.match(
          /^HTTP\/1.1 413/,
        );
        socket.destroy();
      }
    });
  });
}
