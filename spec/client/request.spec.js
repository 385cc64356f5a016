import { expect } from 'chai';
import fc from 'fast-check';
import { fieldErrors, MissingParameterError, P, ParameterError } from 'stronger-params';
import { client } from 'stronger-params/client';
import { handler } from 'stronger-params/fetch';
import { endpoint } from 'stronger-params/http';
import { mistake, same, show, thrown } from '../support/cases.js';
import { callOf, refusals, rejection } from '../support/clients.js';
import { plain } from '../support/servers.js';

/** The request of a call, and what a server reads of it. */
async function sent(declaration, parts, options, init) {
  const seen = {};
  const serve = handler(endpoint({ method: 'POST', url: '/a', ...declaration }), (params) => {
    seen.params = params;
    return new Response();
  });
  const fetch = (...given) => serve((seen.request = new Request(...given)));
  await callOf(declaration, fetch, options)(parts, init);
  return { ...seen, type: seen.request.headers.get('content-type')?.split(';')[0] };
}

const unsent = (declaration, parts) => refusals(callOf(declaration, () => expect.fail('it was sent'))(parts));

describe("a client's URL", () => {
  const shop = { url: '/shops/:slug/items', path: { slug: P.string } };
  const urlOf = (slug, options) => callOf(shop, undefined, options).url({ path: { slug } });

  for (const slug of ['a/b', '../x', '%2e', '%2E%2e', '...', ' ', 'a?b#c', '*', '\\', '$&', ':slug', 'ü\n😀'])
    it(`keeps ${show(slug)} in its segment`, async () => {
      const { params, request } = await sent(shop, { path: { slug } });
      same([params.path.slug, request.url], [slug, urlOf(slug)]);
      expect(request.url).to.match(/^http:\/\/localhost\/shops\/[^/?#]+\/items$/);
    });

  for (const slug of ['', '.', '..'])
    it(`refuses ${show(slug)} as a segment`, async () => {
      same(await unsent(shop, { path: { slug } }), ['path:slug encode']);
      expect(thrown(() => urlOf(slug))).to.be.instanceOf(ParameterError);
    });

  it('needs each path value, also one with a default', async () =>
    same(await unsent({ url: '/:id', path: { id: P.id.default(1) } }), ['path:id missing']));
  it('has a list in one segment, and no array', async () => {
    same(
      callOf({ url: '/:ids', path: { ids: P.list(P.id) } }).url({ path: { ids: [1, 2] } }),
      'http://localhost/1%2C2',
    );
    same(await unsent({ url: '/:ids', path: { ids: [P.id] } }, { path: { ids: [1, 2] } }), [
      'path:ids encode',
    ]);
  });
  it("has the client's keys", () => {
    const path = { shopId: P.bigid.sentAs('shop_id') };
    const query = P.map({ soldOn: P.date, page: P.id.default(1), tags: [P.string] }).keysSentAs('snake_case');
    same(
      callOf({ url: '/:shop_id', path, query }).url({
        path: { shopId: 7n },
        query: { soldOn: new Date(0), tags: ['a&b', 'c'], secret: 1 },
      }),
      'http://localhost/7?sold_on=1970-01-01&tags=a%26b&tags=c',
    );
  });
  it('refuses a query that would be read as another', async () =>
    same(await unsent({ query: P.record(P.id) }, { query: { 'a[b]': 1 } }), ['query:a[b] encode']));
  it('starts with the baseUrl', () =>
    same(
      ['http://a.test/v1//', new URL('http://a.test/v1'), '/api', '/', ''].map((baseUrl) =>
        urlOf('x', { baseUrl }),
      ),
      ['http://a.test/v1', 'http://a.test/v1', '/api', '', ''].map((base) => `${base}/shops/x/items`),
    ));
});

describe("a client's headers", () => {
  const note = { headers: { note: P.string.sentAs('X-Note') } };

  it('arrive as they were given, and so do cookies', async () => {
    const declared = {
      headers: { ...note.headers, 'x-ids': P.list(P.id), 'x-at': P.datetime },
      cookies: { name: P.string, ids: P.list(P.id), on: P.boolean },
    };
    const parts = {
      headers: { note: 'Zoë\t"a", b', 'x-ids': [1, 2], 'x-at': new Date(5) },
      cookies: { name: '"東京"; admin=1\r\n%41', ids: [1, 2], on: false },
    };
    same((await sent(declared, parts)).params, parts);
  });
  for (const text of ['a\r\nb: c', 'a\n', '\0', '東京', ' a', 'a\t'])
    it(`cannot have ${show(text)}`, async () =>
      same(await unsent(note, { headers: { note: text } }), ['headers:note encode']));
  it('have no array, map, bad name or second spelling', async () => {
    const shape = { a: [P.id], b: { c: P.id }, d: P.list(P.string) };
    same(await unsent({ headers: shape }, { headers: { a: [1, 2], b: { c: 1 }, d: ['a,b'] } }), [
      'headers:a encode',
      'headers:b encode',
      'headers:d encode',
    ]);
    const any = P.record(P.id);
    same(
      await unsent(
        { headers: any, cookies: any },
        { headers: { 'a\nb': 1, c: 1, C: 2 }, cookies: { 'a=1;b': 1 } },
      ),
      ['headers:a\nb encode', 'headers:C encode', 'cookies:a=1;b encode'],
    );
  });
  it('may leave a required one to the option, which is asked for each call', async () => {
    const declared = { headers: { authorization: P.string.required(), 'x-n': P.id } };
    let count = 0;
    const options = { headers: async () => ({ authorization: `token ${++count}` }) };
    same((await sent(declared, undefined, options)).params.headers, { authorization: 'token 1' });
    same((await sent(declared, { headers: { 'x-n': 1 } }, options)).params.headers, {
      authorization: 'token 2',
      'x-n': 1,
    });
    same(await refusals(sent(declared)), ['headers:authorization missing']);
    same(await unsent(declared, { headers: { 'x-n': -1 } }), ['headers:x-n id']);
  });
  it("put the declared over the call's, and those over the client's", async () => {
    const { request } = await sent(
      { headers: { a: P.id }, cookies: { x: P.id } },
      { headers: { a: 3 }, cookies: { x: 3 } },
      { headers: { A: '1', b: '1', c: '1', cookie: 'x=1; y=1', 'content-type': 'application/json' } },
      { headers: new Headers({ a: '2', B: '2' }) },
    );
    same(Object.fromEntries(request.headers), { a: '3', b: '2', c: '1', cookie: 'x=3; x=1; y=1' });
  });
});

describe("a client's body", () => {
  const png = new File(['png'], 'blob', { type: 'image/png' });
  const [JSON_TYPE, FORM, MULTIPART] = [
    'application/json',
    'application/x-www-form-urlencoded',
    'multipart/form-data',
  ];
  const upload = { logo: P.file, note: P.string, lines: [{ n: P.id }] };
  const ROWS = [
    ['a map', { id: P.bigid, note: P.string.nullable() }, { id: 2n ** 62n, note: null }, JSON_TYPE],
    ['an array', [P.date], [new Date(0)], JSON_TYPE],
    ['a number', P.id, 7, JSON_TYPE],
    ['null', P.map({ a: P.id }).nullable(), null, JSON_TYPE],
    ['a form', P.form({ name: P.text, on: P.checkbox }), { name: 'Zoë & co', on: true }, FORM],
    ['a form with no pairs', P.form({ name: P.text }), {}, JSON_TYPE],
    ['a file in a map', upload, { logo: png, lines: [{ n: 1 }] }, MULTIPART],
    ['a map without its file', upload, { note: 'a' }, MULTIPART],
    ['what multipart cannot say', upload, { note: 'a\nb' }, JSON_TYPE],
    ['a file', P.file, png, 'image/png'],
    ['text', P.string, '"a",\nü', 'text/plain'],
    ['no text', P.string, '', JSON_TYPE],
    ['text that starts like a byte order mark', P.string, '\ufeffa', JSON_TYPE],
    ['P.json', P.json({ id: P.bigid }), { id: 7n }, JSON_TYPE],
    ['P.json of a string', P.json(P.string), '7', 'text/plain'],
    ['the file of a union', P.file.or(P.map({ a: P.id })), png, 'image/png'],
    ['the map of a union', P.file.or(P.map({ a: P.id })), { a: 1 }, JSON_TYPE],
    ['the text of a union', P.file.or(P.string), 'a', 'text/plain'],
    ['an optional file that is left out', P.file.optional(), undefined, undefined],
    ['an optional map that is left out', P.map({ a: P.id.required() }).optional(), undefined, undefined],
  ];
  for (const [name, body, value, wanted] of ROWS)
    it(`sends ${name} as ${wanted}`, async () => {
      const { params, type } = await sent({ body }, { body: value }, { headers: { 'content-type': 'a/b' } });
      same([await plain(params.body), type], [await plain(value), wanted]);
    });

  it('may be left out if nothing in it is required', async () => {
    same((await sent({ body: { n: P.id.default(1) } })).params.body, { n: 1 });
    same(await unsent({ body: { n: P.id.required() } }), ['body:n missing']);
    for (const body of [P.anything, P.json({ n: P.id })]) same((await sent({ body })).params.body, {});
    same(await unsent({ body: P.file }), ['body: missing']);
  });
  it('has the type that the call names, unless it is multipart', async () => {
    const init = { headers: { 'Content-Type': 'text/csv' } };
    same((await sent({ body: P.string }, { body: 'a,b' }, {}, init)).type, 'text/csv');
    same((await sent({ body: upload }, { body: { logo: png } }, {}, init)).type, MULTIPART);
  });
  it('gives a type to a file without one', async () =>
    same((await sent({ body: P.file }, { body: new File(['a'], 'a') })).type, 'application/octet-stream'));
  it('refuses a file that would be lost or read as text', async () => {
    same(await unsent({ body: P.file.optional() }, { body: new File([], 'a') }), ['body: encode']);
    const body = new File(['a'], 'a', { type: 'text/plain' });
    same(await unsent({ body: P.file.or(P.string) }, { body }), ['body: encode']);
    same(await unsent({ body: upload }, { body: { logo: png, note: 'a\nb' } }), ['body:note encode']);
  });
});

describe('a call', () => {
  it('lists the issues of all parts under our names, also in log-only mode', async () => {
    const shape = P.map({ shopName: P.text.required(), perPage: P.id }).keysSentAs('snake_case');
    const call = callOf({ query: shape, body: shape }, () => expect.fail('it was sent'), {
      onInvalid: 'log',
    });
    const error = await rejection(call({ body: { shopName: 'a', perPage: -1 } }));
    expect(error).to.be.instanceOf(MissingParameterError);
    same(Object.keys(fieldErrors(error.issues)), ['shopName', 'perPage']);
    same(
      error.issues.map((issue) => issue.in),
      ['query', 'body'],
    );
  });
  it('brings any text to the server unchanged, or refuses it', () => {
    const shape = { a: P.string };
    const declared = { url: '/:a', path: shape, query: shape, headers: shape, cookies: shape };
    const text = fc.string({
      unit: fc.constantFrom(...'./%2e \t\n\0"+,;=&?#\\[é東\ud800\ufeff'),
      maxLength: 4,
    });
    let arrived = 0;
    const law = fc.asyncProperty(
      text,
      fc.constantFrom('path', 'query', 'headers', 'cookies', 'body'),
      async (a, part) => {
        const parts = { path: { a: 'a' }, body: 'a', [part]: part === 'body' ? a : { a } };
        const outcome = await sent({ ...declared, body: P.string }, parts).catch((error) => error);
        if (outcome instanceof ParameterError) return same(outcome.issues[0].code, 'encode');
        same(outcome.params[part], parts[part]);
        arrived++;
      },
    );
    return fc.assert(law, { seed: 1, numRuns: 500 }).then(() => expect(arrived).to.be.above(300));
  });
  it('hands its options to fetch, and passes on its errors', async () => {
    const [failure, { signal }] = [new TypeError('fetch failed'), new AbortController()];
    function fetch(url, init) {
      same(
        [this, url, init.method, init.signal, init.credentials],
        [undefined, 'http://localhost/a', 'POST', signal, 'include'],
      );
      return Promise.reject(failure);
    }
    expect(
      await rejection(callOf({}, fetch)({}, { signal, credentials: 'include', method: 'GET' })),
    ).to.equal(failure);
  });
  it('rejects with a TypeError for a wrong argument', async () => {
    const errors = await Promise.all(
      [[7], [{ params: {} }], [{}, 7]].map((given) => rejection(callOf({})(...given))),
    );
    expect(errors.join()).to.match(
      /^TypeError: The argument of call.*TypeError: .*no part "params".*TypeError: The second/,
    );
  });

  mistake(() => client([], { baseUrl: '' }), /an object of them by name/);
  mistake(() => client({ get: {} }, { baseUrl: '' }), /The endpoint get must be what endpoint\(\) returns/);
  mistake(() => client({}, {}), /baseUrl must be a URL/);
  mistake(() => client({}, { baseUrl: '/a?b' }), /without a query/);
  mistake(() => client({}, { baseUrl: '', retries: 1 }), /no option "retries"/);
  mistake(() => client({}, { baseUrl: '', fetch: 1 }), /fetch must be a function/);
  mistake(() => client({}, { baseUrl: '', headers: 'a' }), /headers must be/);
  mistake(() => client({}, { baseUrl: '', onInvalid: 'warn' }), /onInvalid must be/);
  mistake(() => client({}, { baseUrl: '', maxBodyBytes: -1 }), /maxBodyBytes must be/);
});
