// Input made to be slow or large. Each case must be answered within a second, under a 512 MB heap.
// An argument is a pattern for the names of the cases to run, such as `scalars|unique`.
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { right } from 'fp-ts/lib/Either.js';
import { Hono } from 'hono';
import { errorResponse, handler, permitRequest } from '../dist/adapters/fetch/index.js';
import { guard, survey } from '../dist/adapters/hono/index.js';
import { client, ResponseError } from '../dist/client/index.js';
import { dateFormat, datetimeIn } from '../dist/dates.js';
import { endpoint } from '../dist/http/index.js';
import { P, ParameterError, permit } from '../dist/index.js';
import { draftShapes, reportPage, startReport } from '../dist/report/index.js';
import { report } from './heap.js';
import { compareCosts } from './hostile-costs.js';

const isWanted = (name) => new RegExp(process.argv[2] ?? '').test(name);
const POLICIES = [{ onInvalid: 'raise' }, { onInvalid: 'log', logger: { warn() {} } }];
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const keyed = (length, keyOf, value = '1') =>
  Object.fromEntries(times(length, (index) => [keyOf(index), value]));
const nested = (levels, open, innermost, close) =>
  JSON.parse(open.repeat(levels) + innermost + close.repeat(levels));

/** The milliseconds and megabytes of the answer, which is a value or one of our errors. */
async function cost(answer, collects = true) {
  if (collects) globalThis.gc();
  const [start, before] = [performance.now(), process.memoryUsage().heapUsed];
  try {
    await answer();
  } catch (error) {
    if (!(error instanceof ParameterError || error instanceof ResponseError)) throw error;
    JSON.stringify(error);
  }
  return { ms: performance.now() - start, mb: (process.memoryUsage().heapUsed - before) / 1e6 };
}

async function slowest(answers, collects) {
  let worst = { ms: 0 };
  for (const [name, answer] of answers) {
    for (const policy of POLICIES) {
      const { ms } = await cost(() => answer(policy), collects);
      if (ms > worst.ms) worst = { ms, name: `${name} under '${policy.onInvalid}'` };
    }
  }
  return worst;
}

const SCALARS = {
  ...Object.fromEntries(Object.entries(P).filter(([, member]) => typeof member !== 'function')),
  ...{
    decimal: P.decimal(),
    enum: P.enum('a', 1).ignoreCase(),
    regexp: P.regexp(/\d+/, { whole: true }),
    json: P.json(),
    list: P.list(P.id),
  },
  ...{
    gte: P.gte('0.1'),
    between: P.between(0, 1n),
    length: P.length({ max: 3e6 }),
    byteLength: P.byteLength({ max: 1e7 }),
    mediaType: P.mediaType('a/b'),
  },
  ...{ dateFormat: dateFormat('dd/MM/yyyy'), datetimeIn: datetimeIn('Europe/Berlin') },
};
const STARTS = ['', '0.', 'a@', 'https://', 'https://a.example/', '2020-01-01T00:00:00.', '1e', '9:05:00.'];
for (const piece of isWanted('scalars') ? ['1', '0', ' ', 'a', 'a.', '1,', 'a-', '[', '\r', '😀'] : []) {
  const texts = STARTS.flatMap((start) =>
    ['', '!'].map((end) => JSON.parse(JSON.stringify(start + piece.repeat(4e6 / piece.length) + end))),
  );
  const answers = Object.entries(SCALARS).flatMap(([name, parser]) =>
    texts.map((value) => [name, (policy) => permit({ value }, { value: parser }, { ...policy, form: true })]),
  );
  const { ms, name } = await slowest(answers, false);
  report(
    ms < 1000,
    `4 million characters of ${JSON.stringify(piece)}, for every scalar and check: at most ${Math.round(ms)} ms (${name})`,
  );
}

const tree = P.lazy(() =>
  P.or(
    P.map({ a: tree, x: P.id.required() }),
    P.map({ a: tree, y: P.id.required() }),
    P.array(tree),
    P.list(tree),
    P.nil,
  ),
);
const manyFields = keyed(500, (n) => `field${n}`, P.array(P.id));
const reading = (params, shape, more) => (policy) => permit(params, shape, { ...policy, ...more });
const posting =
  (type, body, headers, parser = { a: tree }) =>
  (policy) =>
    permitRequest(
      new Request('http://localhost/', {
        method: 'POST',
        body,
        headers: { 'content-type': type, ...headers },
      }),
      { body: parser },
      policy,
    );
const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data; boundary=b';
const partOf = (more, content) =>
  `--b\r\nContent-Disposition: form-data; name=f; ${more}\r\n\r\n${content}\r\n--b--`;
const BROTLI = { 'content-encoding': 'br' };
// With the largest window, which is what the reader must then hold.
const brotli = (bytes) =>
  brotliCompressSync(bytes, {
    params: { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_LGWIN]: 24 },
  });
const jsonParts = (count, text) =>
  `--b\r\nContent-Disposition: form-data; name=a\r\n\r\n${text}\r\n`.repeat(count) + '--b--';
const REJECT = { unknown: 'reject' };
const withHeader = (name, value) => new Request('http://localhost/', { headers: { [name]: value } });
const unique = P.array(P.anything).and(P.unique);
const uniqueTree = P.lazy(() => P.array(uniqueTree.or(P.id)).and(P.unique));
const union = P.tagged(
  'type',
  keyed(1000, (n) => `tag${n}`, { n: P.id.required() }),
);
const failingIn = (shape) => shape.refine(() => false, 'no', { path: ['b'], needs: ['b'] });

/** Sends JSON bodies to so many routes that are surveyed and watched, and gives the report. */
async function surveyed(bodies, routes = 1) {
  const app = new Hono().use(survey());
  const watching = guard({ body: { a: P.id } }, { mode: 'watch', logger: { warn() {} } });
  for (let route = 0; route < routes; route++)
    app.post(`/r${route}`, watching, async (c) => c.text(await c.req.text()));
  const running = startReport();
  for (const [index, body] of bodies.entries())
    await app.request(`/r${index % routes}`, {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json' },
    });
  running.stop();
  return running.toJSON();
}
const surveying = (bodies) => () => surveyed(bodies);
// Letters only, since keys with many digits count as data and are not kept.
const wordOf = (n) => `k${n.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit])}`;
const fullReport = (routes) =>
  surveyed(
    times(routes, () => JSON.stringify(keyed(50, wordOf, '<img>'))),
    routes,
  );

/** A client's call whose answer has this content, or what a function makes. */
const calling =
  (content, shape, status = 200) =>
  ({ onInvalid, logger }) => {
    const get = endpoint({
      method: 'POST',
      url: '/',
      body: shape,
      returns: { 200: shape },
      options: { logger },
    });
    const init = { status, headers: { 'content-type': 'application/json' } };
    const fetch = () => new Response(typeof content === 'function' ? content() : content, init);
    return client({ get }, { baseUrl: '', fetch, onInvalid }).get();
  };
const endless = (bytes) => () =>
  new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(bytes)) });
const refusing = (count, path) =>
  calling(
    `{"status":"fail","errors":[${Array(count).fill(`{"__proto__":{"a":1},"path":"${path}","message":"a","code":"a"}`)}]}`,
    tree.optional(),
    400,
  );
const ANSWER_BYTES = 1e7;

/** Each makes its answer for a size, of which 1 is the full one. */
/** Answers with the body. The error of one that does not fit is an answer too, and a stack overflow is not. */
const answering = (body, shape) => (options) =>
  handler(endpoint({ method: 'GET', url: '/', returns: { 200: shape }, options }), () => ({
    status: 200,
    body,
  }))(new Request('http://localhost/')).catch((error) => {
    if (!error.message.startsWith('Invalid answer')) throw error;
  });
const chain = P.lazy(() => P.map({ next: chain, others: [chain] }));
const fork = P.lazy(() =>
  P.map({ next: fork, a: P.id.required() }).or(P.map({ next: fork, others: [fork] })),
);

function cycleOf(width) {
  const cycle = {};
  return Object.assign(cycle, { others: Array(width).fill(cycle), next: cycle });
}

const RECURSIVE = {
  'P.lazy': chain,
  'a union': fork,
  'P.anything': P.anything,
  'P.json': P.json(),
  'P.custom': P.custom(right),
};
const ANSWERS = Object.entries(RECURSIVE).flatMap(([name, shape]) => [
  [`encoding a cycle with 100,000 ways back, for ${name}`, (size) => answering(cycleOf(1e5 * size), shape)],
  [
    `encoding 100,000 levels, for ${name}`,
    (size) => answering(nested(1e5 * size, '{"next":', '{}', '}'), shape),
  ],
]);

const CASES = {
  ...Object.fromEntries(ANSWERS),
  'encoding 200 values of 250 levels, for a union': (size) =>
    answering(
      times(200 * size, () => nested(250, '{"next":', '{}', '}')),
      [fork],
    ),
  'encoding 100,000 bad rows': (size) =>
    answering(
      times(1e5 * size, () => ({ id: 'x' })),
      [{ id: P.id }],
    ),
  'a million bad items': (size) => reading(Array(1e6 * size).fill('x'), [P.id]),
  'a million bad items through or': (size) => reading(Array(1e6 * size).fill('x'), [P.id.or(P.enum('a'))]),
  'a million bad maps': (size) =>
    reading(
      times(1e6 * size, () => ({ b: 1 })),
      [{ a: P.id.required() }],
      REJECT,
    ),
  'a million bad dates': (size) => reading(Array(1e6 * size).fill('x'), [P.datetime]),
  '100,000 bad record entries': (size) =>
    reading(
      keyed(1e5 * size, (n) => `k${n}`, 'x'),
      P.record(P.id),
    ),
  '100,000 records with a large index': (size) =>
    reading(JSON.parse(`[${Array(1e5 * size).fill('{"1000":1}')}]`), [P.record(P.id)]),
  '100,000 levels of arrays': () => reading(nested(1e5, '[', '', ']'), tree),
  '100,000 levels of maps': () => reading(nested(1e5, '{"a":', '1', '}'), tree, { unknown: 'keep' }),
  '100,000 levels of brackets': () =>
    reading(new URLSearchParams([[`a${'[a]'.repeat(1e5)}`, '1']]), { a: tree }),
  '10,000 keys of 32 levels': (size) =>
    reading(new URLSearchParams(times(1e4 * size, (n) => [`k${n}${'[999]'.repeat(32)}`, '1'])), {}),
  'a huge index': () =>
    reading(new URLSearchParams(`ids[4000000000]=1&ids[${'9'.repeat(1e6)}]=x`), { ids: [P.id] }),
  'very long unknown keys': (size) =>
    reading(
      keyed(100, (n) => n + 'k'.repeat(1e5 * size)),
      manyFields,
      REJECT,
    ),
  '100,000 unknown keys against 500 fields': (size) =>
    reading(
      keyed(1e5 * size, (n) => `other${n}`),
      manyFields,
      REJECT,
    ),
  'a long record key above 100 issues': (size) =>
    reading({ ['k'.repeat(4e6 * size)]: Array(100).fill('x') }, P.record([P.id])),
  '9,000 bracket keys against 500 fields, in a form': (size) =>
    reading(
      keyed(9000 * size, (n) => `other${n}[a][]`),
      manyFields,
      { form: true },
    ),
  '9,000 bracket keys against 500 fields, in JSON': (size) =>
    reading(
      keyed(9000 * size, (n) => `other${n}[a][]`),
      manyFields,
    ),
  'recursion through or, 200 times 250 levels': (size) =>
    reading(
      times(200 * size, () => nested(250, '{"x":"bad","y":1,"a":', 'null', '}')),
      [tree],
    ),
  'recursion through or that fails at the end': (size) =>
    reading(
      times(200 * size, () => nested(250, '{"x":1,"y":1,"a":', '{}', '}')),
      [tree],
    ),
  'a body of 500,000 levels': () => posting('application/json', `{"a":${'['.repeat(5e5)}${']'.repeat(5e5)}}`),
  '1 MB of long numbers': (size) =>
    reading({ a: `[${Array(5e4 * size).fill('1234567890123456789')}]` }, { a: P.json([P.bigid]) }),
  'one number of a million digits': (size) =>
    reading({ a: `[0.${'0'.repeat(1e6 * size)}1]` }, { a: P.json([P.decimal().or(P.stringLike)]) }),
  'JSON that breaks after 500,000 items': (size) =>
    posting('application/json', `[${'1,'.repeat(5e5 * size)}x`),
  '10,000 keys of 32 dots': (size) =>
    reading(new URLSearchParams(times(1e4 * size, (n) => [`${'a.'.repeat(31)}k${n}`, '1'])), { a: tree }),
  'keys of 100 dots against records': (size) =>
    reading(new URLSearchParams(times(5e3 * size, (n) => [`a.${n}${'.b'.repeat(100)}`, '1'])), {
      a: P.record({ b: P.record({ c: P.id }) }),
    }),
  '24 MB of base64': (size) =>
    posting(MULTIPART, partOf('filename=a\r\nContent-Transfer-Encoding: base64', 'AAAA'.repeat(6e6 * size))),
  '24 MB of quoted-printable': (size) =>
    posting(
      MULTIPART,
      partOf('filename=a\r\nContent-Transfer-Encoding: quoted-printable', '=E9'.repeat(8e6 * size)),
    ),
  '24 MB under a name that is not UTF-8': (size) =>
    posting(MULTIPART, Buffer.from(partOf('filename="\xe9"', '\xe9'.repeat(24e6 * size)), 'latin1')),
  '3,000 parts with long parameters': (size) =>
    posting(
      MULTIPART,
      `--b\r\nContent-Disposition: form-data; name=a${';a=" '.repeat(1600)}\r\n\r\n\r\n`.repeat(3e3 * size) +
        '--b--',
    ),
  '100,000 cookies': (size) => {
    const request = () => withHeader('cookie', times(1e5 * size, (n) => `k${n}=%FF`).join('; '));
    return (policy) => permitRequest(request(), { cookies: { k1: P.id } }, policy);
  },
  'a cookie header of a million separators': (size) => (policy) =>
    permitRequest(withHeader('cookie', `${';'.repeat(1e6 * size)}a=1`), { cookies: P.record(P.id) }, policy),
  '50,000 languages': (size) => {
    const request = withHeader('accept-language', times(5e4 * size, (n) => `de-${n};q=0.${n}`).join());
    return () =>
      permitRequest(request, { query: { a: P.id.required() } }).catch((error) =>
        errorResponse(error, request, { translate: () => 'x' }),
      );
  },
  '100,000 decimals with huge exponents': (size) =>
    reading(
      times(1e5 * size, (n) => ['1e999999999', '0e-999999999'][n % 2]),
      [P.decimal()],
    ),
  '20,000 date-times with a critical zone': (size) =>
    reading(
      times(2e4 * size, (n) => `2021-03-01T10:00+01:00[!${n % 2 ? 'Europe/Paris' : `Zone${n}`}]`),
      [P.datetime],
    ),
  '300,000 tags against 1,000 branches': (size) =>
    reading(
      times(3e5 * size, (n) => ({ type: `tag${n % 2000}` })),
      [union],
    ),
  '300,000 distinct numbers for P.unique': (size) =>
    reading(
      times(3e5 * size, (n) => n),
      unique,
    ),
  '500,000 repeats for P.unique': (size) => reading(Array(5e5 * size).fill(1), unique),
  '100,000 bigints that share their low bits': (size) =>
    reading(
      times(1e5 * size, (n) => BigInt(n) << 64n),
      unique,
    ),
  '1,000 texts of 20,000 characters that differ at the end': (size) =>
    reading(JSON.parse(JSON.stringify(times(1e3 * size, (n) => String(n).padStart(2e4, 'a')))), unique),
  '1 MB of empty objects for P.unique': (size) =>
    reading(
      times(33e4 * size, () => ({})),
      unique,
    ),
  '100,000 maps for P.uniqueBy': (size) =>
    reading(
      times(1e5 * size, (n) => ({ id: n >> 1 })),
      P.array({ id: P.id }).and(P.uniqueBy('id')),
    ),
  'two items of 200,000 levels for P.unique': (size) =>
    reading(
      times(2, () => nested(2e5 * size, '[', '', ']')),
      unique,
    ),
  'P.unique at each of 250 levels': (size) =>
    reading(nested(250, '[[0],', `[${times(1e5 * size, (n) => n)}]`, ']'), uniqueTree),
  '100,000 keys for rest': (size) =>
    reading(
      keyed(1e5 * size, (n) => `k${n}${n % 2 ? '_gte' : ''}`, 'x'),
      P.map(manyFields).rest(P.id, P.regexp(/_gte$/)),
      REJECT,
    ),
  '100,000 maps that fail a field and a rule': (size) =>
    reading(
      times(1e5 * size, () => ({ a: 'x', b: 1 })),
      [failingIn(P.map({ a: P.id, b: P.id }))],
    ),
  'a survey of 100,000 keys': (size) => surveying([JSON.stringify(keyed(1e5 * size, wordOf, 1))]),
  'a survey of 500,000 levels': (size) => surveying(['['.repeat(5e5 * size) + ']'.repeat(5e5 * size)]),
  'a survey of 1,000 requests with new keys': (size) =>
    surveying(times(1e3 * size, (request) => JSON.stringify(keyed(20, (n) => wordOf(request * 20 + n))))),
  'the draft of 1,000 routes with 50,000 keys': async (size) => {
    const full = await fullReport(1e3 * size);
    return () => draftShapes(full);
  },
  'the page of 1,000 routes with 5,000 undeclared keys': async (size) => {
    const full = await fullReport(1e3 * size);
    return () => reportPage(full);
  },
  'the client: an endless answer': () => calling(endless(65536), tree.optional()),
  'the client: an endless file': () => calling(endless(65536), P.file.optional()),
  'the client: an endless refusal': () => calling(endless(65536), tree.optional(), 400),
  'the client: 10 MB of levels': (size) =>
    calling('['.repeat((ANSWER_BYTES / 2) * size) + ']'.repeat((ANSWER_BYTES / 2) * size), tree.optional()),
  'the client: 10 MB of open brackets': (size) => calling('['.repeat(ANSWER_BYTES * size), tree.optional()),
  'the client: 10 MB of empty objects': (size) =>
    calling(`{"a":[${Array(Math.floor((ANSWER_BYTES / 3) * size)).fill('{}')}]}`, P.map({}).optional()),
  'the client: 10 MB of long numbers': (size) =>
    calling(
      `[${Array((ANSWER_BYTES / 20) * size).fill('1234567890123456789')}]`,
      P.array(P.bigid).optional(),
    ),
  'the client: a million bad items': (size) =>
    calling(`[${Array(1e6 * size).fill('"x"')}]`, P.array(P.id).optional()),
  'the client: a refusal of 15,000 issues with __proto__': (size) => refusing(15e3 * size, '__proto__/a'),
  'the client: a refusal with 100 paths of 5,000 steps': (size) => refusing(100 * size, 'a/'.repeat(5000)),
  'a form of a million separators': (size) => posting(FORM, '&'.repeat(1e6 * size)),
  'a form of bad escapes': (size) => posting(FORM, `a=${'%FF'.repeat(30)}&`.repeat(1e4 * size)),
  'a body that inflates to 500 MB': () =>
    posting('application/json', gzipSync(Buffer.alloc(5e8)), { 'content-encoding': 'gzip' }),
  'brotli that inflates to 500 MB': () => posting('application/json', brotli(Buffer.alloc(5e8)), BROTLI),
  'one value: brotli that inflates to a file of 500 MB': () =>
    posting('image/png', brotli(Buffer.alloc(5e8)), BROTLI, P.file),
  'one value: 1 MB of brotli that inflates to nothing': (size) =>
    // Each byte 6 is an empty block of metadata.
    posting(
      'text/csv',
      Buffer.concat([Buffer.of(12), Buffer.alloc(1e6 * size, 6), Buffer.of(3)]),
      BROTLI,
      P.string.optional(),
    ),
  'one value: a file of 25 MB': (size) => posting('image/png', Buffer.alloc(25e6 * size), {}, P.file),
  'one value: a file of 25 MB that is then read as fields': (size) => {
    const init = {
      method: 'POST',
      body: '['.repeat(25e6 * size),
      headers: { 'content-type': 'application/json' },
    };
    return async (policy) => {
      const request = new Request('http://localhost/', init);
      await permitRequest(request, { body: P.file }, policy);
      await permitRequest(request, { body: { a: tree } }, policy);
    };
  },
  'one value: 1 MB of Shift JIS that breaks at the end': (size) =>
    posting('text/csv; charset=shift_jis', Buffer.alloc(1e6 * size + 1, 0x88), {}, P.string),
  'one value: an XML declaration that never ends': (size) =>
    posting('application/xml', `<?xml ${'encoding '.repeat(1e5 * size)}`, {}, P.string),
  'one value: a beacon of 500,000 levels': (size) =>
    posting('text/plain', '['.repeat(5e5 * size) + ']'.repeat(5e5 * size), {}, P.json(tree)),
  'one value: a beacon of 200,000 exponents': (size) =>
    posting('text/plain', `[${Array(2e5 * size).fill('9e99')}]`, {}, P.json([P.bigint])),
  '24 MB of JSON in one part': (size) => posting(MULTIPART, jsonParts(1, `{"a":${'['.repeat(24e6 * size)}`)),
  '24 MB of equal JSON parts': (size) =>
    posting(MULTIPART, jsonParts(240 * size, `{"b":[${Array(33e3).fill('{}')}]}`), {}, { a: [{ b: [{}] }] }),
  '10,000 broken JSON parts': (size) =>
    posting(MULTIPART, jsonParts(1e4 * size, `{"b":${' '.repeat(2000)}`), {}, { a: [{}] }),
  '24 MB of folded headers': (size) =>
    posting(
      MULTIPART,
      `--b\r\nContent-Disposition: form-data; name=a${`\r\n ${'a'.repeat(20)}`.repeat(99)}\r\n\r\n`.repeat(
        1e4 * size,
      ) + '--b--',
    ),
  '25 MB of near boundaries': (size) =>
    posting(
      `multipart/form-data; boundary=${'-'.repeat(70)}`,
      `${'-'.repeat(72)}\r\na: b\r\n\r\n${`\r\n${'-'.repeat(71)}`.repeat(34e4 * size)}`,
    ),
  '25 MB of empty files': (size) =>
    posting(
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name=a; filename=a\r\n\r\n\r\n'.repeat(4e5 * size),
    ),
};

for (const [name, make] of Object.entries(CASES).filter(([one]) => isWanted(one))) {
  const answer = await make(1);
  const { ms } = await slowest([[name, answer]]);
  let growth = '';
  if (make.length > 0) {
    const tenth = await make(0.1);
    const [small, large] = [await cost(() => tenth(POLICIES[1])), await cost(() => answer(POLICIES[1]))];
    growth = `; a tenth, then all: ${small.ms.toFixed(1)}, ${large.ms.toFixed(1)} ms and ${small.mb.toFixed(1)}, ${large.mb.toFixed(1)} MB`;
  }
  // An answer may be ten times the size of a request, and JSON.parse alone takes a second for the worst.
  const allowed = name.startsWith('the client: 10 MB') ? 3000 : 1000;
  report(ms < allowed, `${name}: ${Math.round(ms)} ms${growth}`);
}

compareCosts(isWanted);
