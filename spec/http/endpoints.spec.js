import { expect } from 'chai';
import { P } from 'stronger-params';
import { client } from 'stronger-params/client';
import { handler } from 'stronger-params/fetch';
import { endpoint, group, refusal, stream, withHeaders } from 'stronger-params/http';
import { mount } from 'stronger-params/express';
import { brief, mistake, same } from '../support/cases.js';
import { callOf, rejection } from '../support/clients.js';

const get = (url, more) => endpoint({ method: 'GET', url, ...more });
const ask = (serve, path, init) => serve(new Request(`http://localhost${path}`, init));
const echo = (params) => Response.json(params);
const wired = (api, handlers, options) => {
  const serve = handler(api, handlers);
  return client(api, {
    baseUrl: 'http://localhost',
    fetch: (...given) => serve(new Request(...given)),
    ...options,
  });
};

describe('group', () => {
  it('keeps its field where only one branch of an endpoint has one of that name', async () => {
    const one = get('/', { query: P.tagged('by', { org: { org: P.id }, all: {} }) });
    const serve = handler(group({ query: { org: P.id.required() } }, { one }), { one: echo });
    same((await ask(serve, '/?by=all')).status, 400);
    same((await (await ask(serve, '/?by=all&org=1')).json()).query, { org: 1, by: 'all' });
  });
  it('nests, and lets an endpoint say otherwise', () => {
    const own = get('/', {
      tags: ['Own'],
      returns: { 401: null },
      options: { unknown: 'strip', redact: ['b'] },
    });
    const shared = {
      url: '/v1/',
      tags: ['All'],
      deprecated: true,
      returns: { 401: P.id, 500: null },
      options: { unknown: 'reject', maxBodyBytes: 1, redact: ['a'] },
    };
    const { inner } = group(shared, { inner: group({ url: '/tasks' }, { own }) });
    same(
      { ...inner.own },
      {
        method: 'GET',
        url: '/v1/tasks',
        tags: ['Own'],
        deprecated: true,
        returns: { 401: null, 500: null },
        options: { unknown: 'strip', maxBodyBytes: 1, redact: ['a', 'b'] },
      },
    );
  });
  const fields = { a: P.id, b: P.id.default(2) };
  for (const [name, query, wanted] of [
    ['a plain object', { b: P.string }, { a: 1, b: 'x' }],
    ['a strict map', P.map({ b: P.string }).strict(), { a: 1, b: 'x' }],
    ['a refined map', P.map({ b: P.string }).refine(() => true, 'no'), { a: 1, b: 'x' }],
    ['a field of the same key', { own: P.string.sentAs('b') }, { a: 1, own: 'x' }],
  ])
    it(`merges its fields with ${name}`, async () => {
      for (const shared of [fields, P.map(fields)]) {
        const serve = handler(group({ query: shared }, { one: get('/', { query }) }), { one: echo });
        same(await (await ask(serve, '/?a=1&b=x')).json(), { query: wanted });
      }
    });
  it('knows a header in any case', () =>
    same(
      Object.keys(
        group({ headers: { 'X-A': P.id } }, { one: get('/', { headers: { 'x-a': P.string } }) }).one.headers,
      ),
      ['x-a'],
    ));
  mistake(() => group({ query: fields }, { one: get('/', { query: P.record(P.id) }) }), 'cannot be merged');
  mistake(() => group({ url: '/:id' }, { one: get('/') }), 'has the parameters [id]');
  mistake(() => group({ method: 'GET' }, {}), 'no option "method"');
  mistake(() => group({}, { a: { b: { method: 'GET', url: '/' } } }), 'The endpoint a.b must be');
});

describe('a tree of handlers', () => {
  const api = {
    a: { show: get('/:id', { path: { id: P.id } }), drop: endpoint({ method: 'DELETE', url: '/all' }) },
  };
  it('answers 404, and 405 with the methods of all that match', async () => {
    const serve = handler(api, { a: { show: echo, drop: echo } });
    const [unknown, other] = [await ask(serve, '/a/b'), await ask(serve, '/all', { method: 'PUT' })];
    same([unknown.status, other.status, other.headers.get('allow')], [404, 405, 'DELETE, GET, HEAD']);
  });
  it('may be an instance of a class', async () => {
    class Tasks {
      #text = 'mine';
      show() {
        return new Response(this.#text);
      }
      drop() {}
    }
    same(await (await ask(handler(api, { a: new Tasks() }), '/1')).text(), 'mine');
  });
  it('encodes an early answer by responses too, and fails on one that is not declared', async () => {
    const before = () => ({ status: 401, body: { a: 1, secret: 1 } });
    same(
      await (
        await ask(handler(get('/', { responses: { 401: { a: P.id.sentAs('b') } } }), echo, { before }), '/')
      ).text(),
      '{"a":1}',
    );
    expect((await rejection(ask(handler(get('/'), echo, { before }), '/'))).message).to.contain(
      'Invalid answer',
    );
  });
  mistake(() => handler(api, { a: { show: echo } }), 'The handler of a.drop');
  mistake(() => handler({ toString: get('/') }, {}), 'The handler of toString');
  mistake(() => handler({ a: get('/'), b: get('/') }, { a: echo, b: echo }), 'Two endpoints have');
  mistake(() => handler(get('/'), echo, { before: true }), 'The option before');
  mistake(() => mount({}, get('/'), echo, { after() {} }), 'no option "after"');
});

describe('refusal', () => {
  const shape = { query: P.map({ byName: P.record({ itemId: P.id }) }).keysSentAs('snake_case') };
  it('takes a request shape, and leaves the keys that a client has chosen', () => {
    const error = refusal(shape, ['query', 'byName', 'aB', 'itemId'], 'is gone');
    same(
      [error.status, error.toJSON().errors],
      [400, [{ path: 'by_name/aB/item_id', message: 'is gone', code: 'incorrect', in: 'query' }]],
    );
  });
  mistake(() => refusal(shape, ['body'], 'no'), 'a part that the request declares');
  mistake(() => refusal(shape, ['query', 'by_name'], 'no'), 'the name of a field');
});

describe('withHeaders', () => {
  const declared = get('/', {
    returns: {
      204: withHeaders(null, { count: P.id.required().sentAs('x-count'), 'set-cookie': [P.string] }),
    },
  });
  const answer = (headers) => wired({ declared }, { declared: () => ({ status: 204, headers }) }).declared();
  it('knows a header by its name or key, in any case, and in Headers', async () => {
    for (const headers of [{ count: 1 }, { 'X-Count': 1 }, new Headers({ 'x-count': '1' })])
      same((await answer(headers)).headerValues, { count: 1 });
    same((await answer({ count: 1, 'set-cookie': ['a=1', 'b=2'] })).headerValues['set-cookie'], [
      'a=1',
      'b=2',
    ]);
  });
  it('holds the handler to them', async () => {
    for (const headers of [undefined, { 'X-COUNT': -1 }, new Headers({ 'x-count': 'x' })])
      expect((await rejection(answer(headers))).message).to.contain('Invalid answer of GET /: count');
  });
  it('holds the server to them', async () =>
    same(
      brief(
        (await rejection(callOf({ returns: declared.returns }, () => new Response(null, { status: 204 }))()))
          .issues,
      ),
      ['missing count'],
    ));
  mistake(() => withHeaders(null, { a: [P.id] }), 'one value or a P.list');
  mistake(() => withHeaders(null, { 'a b': P.id }), 'the name of a header');
  mistake(() => withHeaders(null, P.record(P.id)), 'a parser for each header');
  mistake(() => handler(get('/', { returns: { 200: stream(P.file) } }), echo), 'has a file inside');
});

describe('the client', () => {
  const returns = { 200: P.id, 404: null, '4XX': { at: P.date } };
  it('with throwOnError rejects with the parsed body', async () => {
    const call = (status, body) =>
      wired({ one: get('/', { returns }) }, { one: () => ({ status, body }) }, { throwOnError: true }).one();
    const [ranged, exact] = [await rejection(call(409, { at: new Date(0) })), await rejection(call(404))];
    same(
      [ranged.name, ranged.status, ranged.body, exact.body],
      ['ResponseError', 409, { at: new Date(0) }, undefined],
    );
    same([(await call(200, 1)).body, Object.keys(ranged).includes('body')], [1, false]);
  });
  it('leaves a status of responses out of a range', async () =>
    same(
      (await callOf({ returns, responses: { 429: null } }, () => new Response('wait', { status: 429 }))())
        .body,
      'wait',
    ));
  it('sends a blank in a query as the server would read it', async () => {
    const query = {
      text: P.text,
      kept: P.string,
      cleared: P.text.nullable(),
      inner: { kind: P.enum('a') },
      filled: P.text.default('a'),
    };
    const { one, needed } = client(
      { one: get('/', { query }), needed: get('/n', { query: { q: P.text.required() } }) },
      { baseUrl: '' },
    );
    same(one.url({ query: { text: ' ', kept: '', cleared: '', filled: '' } }), '/?kept=&cleared=');
    expect(one.url({ query: { inner: { kind: '' } } })).to.be.oneOf(['/', '/?inner%5Bkind%5D=']);
    same(brief((await rejection(needed({ query: { q: '' } }))).issues), ['missing q']);
  });
  it('does so in records, rows and the branch that a tag chooses', () => {
    const urlOf = (query, given) =>
      client({ one: get('/', { query }) }, { baseUrl: '' }).one.url({ query: given });
    same(urlOf({ by: P.record(P.text) }, { by: { a: '' } }), '/');
    same(urlOf({ rows: [{ a: P.text, b: P.id }] }, { rows: [{ a: '', b: 1 }] }), '/?rows%5B0%5D%5Bb%5D=1');
    const tagged = P.tagged('t', { p: { a: P.text }, q: { a: P.string } });
    same(
      ['p', 'q'].map((t) => urlOf(tagged, { t, a: '' })),
      ['/?t=p', '/?t=q&a='],
    );
  });

  const read = async (type, chunks, options) => {
    const body = ReadableStream.from(chunks.map((chunk) => Buffer.from(chunk, 'latin1')));
    const answer = await callOf(
      { returns: { 200: stream(P.string) } },
      () => new Response(body, { headers: { 'content-type': type } }),
      options,
    )();
    const items = [];
    for await (const item of answer.body) items.push(item);
    return items;
  };
  it('reads items that are split anywhere', async () => {
    same(await read('application/x-ndjson', [...'"\xc3\xa9"\r\n\n"b"\n']), ['é', 'b']);
    same(
      await read('text/event-stream', [
        ...': ping\n\nid: 1\ndata:"a"\r\n\r\nevent: other\ndata: 1\n\ndata:\ndata: "b"\n\n',
      ]),
      ['a', 'b'],
    );
  });
  for (const [type, text, message] of [
    ['application/x-ndjson', '"a"\n"b"', 'broke off'],
    ['text/event-stream', 'data: "a"\n', 'broke off'],
    ['text/event-stream', 'event: error\ndata: "a"\n\n', 'broke off'],
    ['application/x-ndjson', '1\n', 'must be a string'],
    ['application/x-ndjson', `"${'a'.repeat(100)}`, 'at most 50 bytes'],
    ['text/html', '', 'must have the Content-Type'],
  ])
    it(`rejects ${JSON.stringify(text.slice(0, 30))} as ${type}`, async () => {
      const { name, message: told } = await rejection(read(type, [text], { maxBodyBytes: 50 }));
      same([name, told.includes(message)], ['ResponseError', true]);
    });
});
