import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { configure, fieldErrors, MissingParameterError, P, ParameterError } from 'stronger-params';
import { ResponseError } from 'stronger-params/client';
import { brief, same, show } from '../support/cases.js';
import { callOf, rejection } from '../support/clients.js';
import { listen, plain } from '../support/servers.js';

const answering =
  (content, status = 200, type = 'application/json') =>
  () =>
    new Response(content, { status, headers: type ? { 'content-type': type } : {} });
const json = (value, status) => answering(JSON.stringify(value), status);
const bodyOf = async (shape, answer, options) =>
  (await callOf({ returns: { 200: shape } }, answer, options)()).body;

describe("a client's answer", () => {
  it('has the status, the parsed body and the headers', async () => {
    const returns = { 200: { soldOn: P.date.sentAs('sold_on'), page: P.id.default(1) }, 404: null };
    const { headers, ...rest } = await callOf({ returns }, json({ sold_on: '1970-01-01' }))();
    same(
      [rest, headers.get('content-type')],
      [{ status: 200, body: { soldOn: new Date(0), page: 1 } }, 'application/json'],
    );
    const { status, body } = await callOf({ returns }, answering('Not Found', 404, 'text/plain'))();
    same([status, body], [404, undefined]);
  });
  it('keeps the digits of long numbers', async () =>
    same(
      await bodyOf(
        [P.map({ id: P.bigid, sum: P.decimal(30, 2) }).strict()],
        answering('[{"id":9007199254740993,"sum":12345678901234567890.12,"new":1}]'),
      ),
      [{ id: 9007199254740993n, sum: '12345678901234567890.12' }],
    ));

  it('strips new keys, whatever strict and unknown say', async () => {
    const strict = P.map({ a: P.id }).strict();
    const tree = P.lazy(() => P.map({ kids: [tree] }).strict());
    const shape = P.map({
      joined: strict.and(P.map({ b: P.id }).strict()),
      tagged: P.tagged('t', { x: strict }),
      either: strict.or(P.map({ a: P.id, b: P.id }).strict()),
      text: P.json(strict),
      record: P.record(P.id, P.enum('a')),
      made: strict.transform(({ a }) => a),
      tree,
    }).strict();
    const one = { a: 1, b: 2, new: 3 };
    const answer = json({
      joined: one,
      tagged: { ...one, t: 'x' },
      either: one,
      record: one,
      text: JSON.stringify(one),
      made: one,
      tree: { kids: [one] },
      new: 1,
    });
    for (const unknown of ['reject', 'keep']) {
      const restore = configure({ unknown });
      same(await bodyOf(shape, answer).finally(restore), {
        joined: { a: 1, b: 2 },
        tagged: { t: 'x', a: 1 },
        either: { a: 1, b: 2 },
        text: { a: 1 },
        record: { a: 1 },
        made: 1,
        tree: { kids: [{}] },
      });
    }
  });
  it('takes the branch of a union that only strict tells apart', async () =>
    same(await bodyOf(P.array(P.map({ a: P.id }).strict()).or(P.array({ b: P.id })), json([{ b: 1 }])), [
      { b: 1 },
    ]));

  for (const [shape, answer, wanted] of [
    [P.file, answering('{}'), 'File blob application/json {}'],
    [P.file.or(P.map({ a: P.id })), answering('png', 200, 'image/png'), 'File blob image/png png'],
    [P.file.or(P.map({ a: P.id })), json({ a: 1 }), { a: 1 }],
    [P.file.nullable(), answering(null, 200, null), null],
    [P.string, json('a'), 'a'],
    [P.string, answering(Buffer.from('é', 'latin1'), 200, 'text/csv; charset=latin1'), 'é'],
    [P.id.optional(), answering(null, 200, null), undefined],
    [P.id.default(3), answering(null), 3],
    [P.id.nullable(), answering('\ufeffnull'), null],
  ])
    it(`reads ${show(wanted)} by ${show(shape)}`, async () =>
      same(await plain(await bodyOf(shape, answer)), wanted));

  it('has an unchecked body for what only responses describes', async () => {
    const declared = { returns: { 200: null }, responses: { 401: { a: P.id }, default: null } };
    const answers = [
      json({ b: 1 }, 401),
      answering('busy', 503, 'text/plain'),
      answering('a', 201, 'a/b'),
      answering(null, 204),
    ];
    const bodies = await Promise.all(answers.map(async (answer) => (await callOf(declared, answer)()).body));
    same(await plain(bodies), [{ b: 1 }, 'busy', 'File blob a/b a', undefined]);
    same(brief((await rejection(callOf(declared, answering('{', 401))())).issues), ['malformed']);
    same((await rejection(callOf(declared, () => Response.error())())).status, 0);
  });
  it('may be any success if nothing is declared', async () =>
    same(
      [(await callOf({}, json(1, 201))()).body, (await rejection(callOf({}, json(1, 404))())).name],
      [1, 'ResponseError'],
    ));
  it('has no body for HEAD', async () =>
    same((await callOf({ method: 'HEAD', returns: { 200: [P.id] } }, answering(null))()).body, undefined));
});

describe('a ResponseError', () => {
  const returns = { 200: { shopId: P.id.required().sentAs('shop_id') } };

  for (const [status, content, issues, message] of [
    [500, 'secret', [], 'with the status 500, which it does not declare'],
    [404, '{"error":"secret"}', [], 'with the status 404, which it does not declare'],
    [200, '{"shop_id":"secret"}', ['invalid shopId'], 'does not fit: shopId must be an integer'],
    [200, '<p>secret', ['malformed'], 'it is not valid JSON'],
    [200, '['.repeat(10_001), ['limit'], 'more than 10000 levels'],
    [200, '', ['malformed'], 'it is empty'],
    [200, Buffer.of(34, 255, 34), ['malformed'], 'it is not valid text'],
  ])
    it(`has the status and the unread Response of ${status} ${show(content)}`, async () => {
      const response = answering(content, status)();
      const error = await rejection(callOf({ returns, options: { onInvalid: 'log' } }, () => response)());
      same([error instanceof ResponseError, error instanceof ParameterError], [true, false]);
      same([error.status, error.response === response, brief(error.issues)], [status, true, issues]);
      expect(inspect(error)).to.contain('POST /a answered').and.contain(message).and.not.contain('secret');
      same(await error.response.text(), String(content));
    });

  it('is logged under onInvalid: log, but for a status or what cannot be read', async () => {
    const lines = [];
    const options = { label: 'tolerant', logger: { warn: (line) => lines.push(line) } };
    const call = (answer) => callOf({ returns, options }, answer, { onInvalid: 'log' })();
    same((await call(json({ shop_id: 'x', new: 1 }))).body, { shopId: 'x' });
    same(lines, ['stronger-params [tolerant response]: shop_id must be an integer (received "x")']);
    for (const answer of [json({}, 201), answering('{')])
      expect(await rejection(call(answer))).to.be.instanceOf(ResponseError);
  });
  it("does not hide a callback's own error", async () => {
    const failure = new RangeError('mine');
    const throwing = P.id.transform(() => {
      throw failure;
    });
    expect(await rejection(bodyOf(throwing, json(1)))).to.equal(failure);
  });
  it('can be read after a collection', () => {
    const script = `import { callOf } from './spec/support/clients.js';
      import { createServer } from 'node:http';
      import { setTimeout } from 'node:timers/promises';
      const server = createServer((_, res) => res.end('x')).listen(0, '127.0.0.1', async () => {
        const baseUrl = 'http://127.0.0.1:' + server.address().port;
        const { response } = await callOf({ returns: { 200: {} } }, undefined, { baseUrl })().catch((error) => error);
        for (const _ of [1, 2, 3]) await setTimeout(5).then(() => gc());
        console.log(await response.text());
        server.close().closeAllConnections();
      });`;
    same(String(execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', script])), 'x\n');
  });
});

describe("a server's refusal", () => {
  const line = P.map({ unitPrice: P.id }).keysSentAs('snake_case');
  const declared = {
    query: { size: P.id.sentAs('per_page') },
    body: {
      perPage: P.id.sentAs('per_page'),
      lines: [line],
      byKey: P.record(line),
      notes: P.record(P.string),
      odd: P.id.sentAs('a/b'),
    },
    returns: { 200: null, 422: { message: P.string } },
  };
  const refusing = (body, status = 400) => rejection(callOf(declared, json(body, status))());
  const entry = (path, more) => ({ path, message: 'is taken', code: 'taken', in: 'body', ...more });

  for (const [path, part, wanted] of [
    ['per_page', 'query', ['size']],
    ['per_page', 'body', ['perPage']],
    ['per_page', undefined, ['perPage']],
    ['lines/0/unit_price', 'body', ['lines', 0, 'unitPrice']],
    ['byKey/7/unit_price', 'body', ['byKey', '7', 'unitPrice']],
    ['notes/a/b', 'body', ['notes', 'a/b']],
    ['a/b', 'body', ['odd']],
    ['new/0', 'cookies', ['new', 0]],
    ['', 'body', []],
  ])
    it(`has ${part}:${path} under our names`, async () =>
      same((await refusing({ status: 'fail', errors: [entry(path, { in: part })] })).issues, [
        { kind: 'incorrect', code: 'taken', path: wanted, message: 'is taken', ...(part && { in: part }) },
      ]));

  it('keeps its status and class in the problem format, also where the status is declared', async () => {
    const error = await refusing(
      { type: 'about:blank', status: 422, errors: [entry('per_page', { code: 'missing' })] },
      422,
    );
    same([error instanceof MissingParameterError, error.status, error.issues[0].facts], [true, 422, {}]);
    same((await callOf(declared, json({ message: 'a' }, 422))()).body, { message: 'a' });
  });
  it('is a ResponseError in any other format, or with the status of no refusal', async () => {
    const others = [[], [null], [entry(1)], [entry('a'), { path: 'a' }], 'a'].map((errors) =>
      refusing({ status: 'fail', errors }),
    );
    others.push(refusing({ errors: [entry('a')] }), refusing({ status: 'fail', errors: [entry('a')] }, 500));
    for (const error of await Promise.all(others)) expect(error).to.be.instanceOf(ResponseError);
  });
  it('is cut to size, and sets no prototype', async () => {
    const forged = [
      entry('a/'.repeat(1e4), { message: 'a\r\n'.repeat(1e4), in: '__proto__' }),
      entry('__proto__', JSON.parse('{"__proto__":{"admin":true},"kind":"constructor"}')),
    ];
    const { issues, message } = await refusing({
      status: 'fail',
      errors: [...forged, ...Array(1000).fill(entry('a'))],
    });
    same(
      [issues.length, issues[0].path.length, issues[0].message.length, issues[0].in],
      [100, 500, 1000, undefined],
    );
    same([issues[1].admin, issues[1].kind, message.includes('\n')], [undefined, 'incorrect', false]);
    expect(Object.getPrototypeOf(fieldErrors(issues))).to.equal(Object.prototype);
  });
});

describe('a client over loopback', () => {
  async function calling(listener, declared, options, init) {
    const { url, close } = await listen(listener);
    return callOf(declared, undefined, { baseUrl: url, ...options })({}, init).finally(close);
  }
  const returns = { 200: P.anything };

  for (const status of [200, 400])
    it(`hangs up on an endless ${status}`, async () => {
      let closed;
      const { url, close } = await listen((_req, res) => {
        closed = once(res, 'close');
        const endless = new Readable({ read: () => endless.push(Buffer.alloc(65536, 32)) });
        endless.pipe(res.writeHead(status, { 'content-type': 'application/json' }));
      });
      const error = await rejection(callOf({ returns }, undefined, { baseUrl: url })());
      same([error.name, error.status], ['ResponseError', status]);
      if (status === 200) expect(error.message).to.contain('at most 10485760 bytes');
      else await error.response.body.cancel();
      await closed;
      await close();
    });
  it('counts inflated bytes against maxBodyBytes, in log-only mode too', async () => {
    const zipped = (_req, res) =>
      res.setHeader('content-encoding', 'gzip').end(gzipSync(`${' '.repeat(999)}7`));
    same((await calling(zipped, { returns }, { maxBodyBytes: 1000 })).body, 7);
    same(
      brief((await rejection(calling(zipped, { returns }, { maxBodyBytes: 999, onInvalid: 'log' }))).issues),
      ['limit'],
    );
  });
  it('passes on an abort and a broken connection in the middle of a body', async () => {
    const controller = new AbortController();
    const stalling = (_req, res) => res.write('[', () => setTimeout(() => controller.abort(), 20));
    same(
      (await rejection(calling(stalling, { returns }, {}, { signal: controller.signal }))).name,
      'AbortError',
    );
    same(
      (await rejection(calling((_req, res) => res.write('[', () => res.destroy()), { returns }))).name,
      'TypeError',
    );
  });
  it('follows a redirect, unless it is declared', async () => {
    const moving = (req, res) =>
      req.url === '/a' ? res.writeHead(303, { location: '/b' }).end() : res.end('7');
    same((await calling(moving, { returns })).body, 7);
    same((await calling(moving, { returns: { 303: null } })).headers.get('location'), '/b');
  });
});
