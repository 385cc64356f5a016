import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:http2';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { getRequestListener } from '@hono/node-server';
import { bodyParser } from '@koa/bodyparser';
import express5 from 'express';
import fileUpload from 'express-fileupload';
import express4 from 'express4';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { koaBody } from 'koa-body';
import multer from 'multer';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';
import * as onNode from 'stronger-params/node';
import { json, serve, UPLOAD, uploaded, uploadForm } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { plain, send } from '../../support/servers.js';

const ID = '1234567890123456789';
const shape = { body: { id: P.bigid, s: P.string } };
const typed = (type, body, more) => ({ path: '/', body, headers: { 'content-type': type, ...more } });
const form = (body) => typed('application/x-www-form-urlencoded', body);
const zipped = (text) => typed('application/json', gzipSync(text), { 'content-encoding': 'gzip' });
const outcome = (reading) => reading.then(plain, (error) => error.status ?? String(error));
const answerOf = async (app, request) => (await send(await serve(app), request)).json;
const uploadTo = async (app, init = uploadForm()) => (await fetch(await serve(app), init)).json();

const folder = mkdtempSync(join(tmpdir(), 'uploads-'));
after(() => rmSync(folder, { recursive: true }));

for (const [name, express] of [
  ['Express 4', express4],
  ['Express 5', express5],
]) {
  const answering =
    (...call) =>
    async (req, res) =>
      res.json(await outcome(onExpress.permitRequest(req, ...call)));

  describe(`a reader after permitRequest in ${name}`, () => {
    const reading = (options) => (req, _res, next) =>
      outcome(onExpress.permitRequest(req, shape, options)).then(() => next());
    const after = (...handlers) => express().use(reading(), ...handlers);
    const echo = (req, res) => res.json(req.body);
    const counting = (req, res) => {
      let size = 0;
      req.on('data', (chunk) => (size += chunk.length)).on('end', () => res.json(size));
    };

    it('parses JSON, plain, in chunks or compressed', async () => {
      for (const request of [json('{"a":1}'), { ...json('{"a":1}'), chunked: true }, zipped('{"a":1}')])
        same(await answerOf(after(express.json(), echo), request), { a: 1 });
    });
    it('parses a form', async () =>
      same(
        await answerOf(after(express.json(), express.urlencoded({ extended: true }), echo), form('a[b]=1')),
        { a: { b: '1' } },
      ));
    it('takes uploads', async () =>
      same(await uploadTo(after(multer().any(), answering(UPLOAD))), uploaded()));
    it('gets every byte and the end, at once or later', async () => {
      const later = (_req, _res, next) => setTimeout(next, 10);
      for (const app of [after(counting), after(later, counting)])
        for (const size of [0, 2, 300_000, 2 ** 21])
          for (const chunked of [false, true])
            same(await answerOf(app, { ...json(' '.repeat(size)), chunked }), size);
    });
    it('sees the request close, if nobody else reads it', async () => {
      const closed = [];
      const app = after((req, res) => closed.push(once(req, 'close')) && res.json(1));
      await answerOf(app, json('{}'));
      same(await Promise.all(closed), [[]]);
    });
    it('has its edits count in a later call, with the digits of what it left', async () => {
      const edit = (req, _res, next) => Object.assign(req.body, { s: 'ours' }) && next();
      const app = after(express.json(), express.urlencoded({ extended: true }), edit, answering(shape));
      for (const request of [json(`{"id":${ID},"s":"theirs"}`), form(`id=${ID}&s=theirs&s[]=x`)])
        same(await answerOf(app, request), { body: { id: `${ID}n`, s: 'ours' } });
    });
    it('does not give a listener before it the bytes twice', async () => {
      const app = express().use((req, res) => {
        let text = '';
        req.on('data', (chunk) => (text += chunk));
        onExpress
          .permitRequest(req, shape)
          .then(async ({ body }) => res.json([body, await pause(5).then(() => text)]));
      });
      same(await answerOf(app, json('{"s":"a"}')), [{ s: 'a' }, '{"s":"a"}']);
    });
  });

  describe(`a body that was read before permitRequest in ${name}`, () => {
    const keep = { verify: (req, _res, bytes) => (req.rawBody = bytes), limit: '5mb' };
    const HOSTS = {
      'only rawBody': [
        async (req, _res, next) => (req.rawBody = Buffer.concat(await req.toArray())) && next(),
      ],
      'Cloud Functions': [
        express.json(keep),
        express.text(keep),
        express.urlencoded({ ...keep, extended: true }),
        express.raw({ ...keep, type: '*/*' }),
      ],
      'express.raw': [express.raw({ type: '*/*' })],
    };
    for (const [host, before] of Object.entries(HOSTS)) {
      it(`follows the same rules after ${host}`, async () => {
        const url = await serve(express().use(before, answering(shape, { maxBodyBytes: 100 })));
        for (const [request, wanted] of [
          [json(`{"id":${ID}}`), { body: { id: `${ID}n` } }],
          [zipped(`{"id":${ID}}`), { body: { id: `${ID}n` } }],
          [json(Buffer.from('{"s":"\xe9"}', 'latin1')), 400],
          [form('s=%C3%A9'), { body: { s: 'é' } }],
          [form('s=%E9'), 400],
          [json(''), { body: {} }],
          [typed('text/csv', ''), { body: {} }],
          [typed('text/csv', 'a'), 415],
          [typed('text/plain', 'a'), 415],
          [{ ...json(`{"s":"${'a'.repeat(100)}"}`), chunked: true }, 413],
          [zipped(`{"s":"${'a'.repeat(100)}"}`), 413],
        ])
          same([request, (await send(url, request)).json], [request, wanted]);
        same(await uploadTo(express().use(before, answering(UPLOAD))), uploaded());
      });
    }
    it('stays empty beside rawBody, if the application has emptied it', async () => {
      const emptying = (req, _res, next) => delete req.body.s && next();
      const app = express().use(HOSTS['Cloud Functions'], emptying, answering(shape));
      for (const request of [json('{"s":"a"}'), form('s=a')])
        same(await answerOf(app, request), { body: {} });
    });
    it('can be one file of any type after express.raw', async () =>
      same(
        await answerOf(
          express().use(HOSTS['express.raw'], answering({ body: P.file })),
          typed('image/png', 'png'),
        ),
        { body: 'File blob image/png png' },
      ));
    it('has maxBodyBytes after express.json, and else only its limit', async () => {
      const text = JSON.stringify({ a: ['é'.repeat(2 ** 20)] });
      for (const request of [json(text), { ...json(text), chunked: true }, zipped(text)]) {
        same(
          await answerOf(
            express().use(express.json({ limit: '5mb' }), answering(shape, { maxBodyBytes: 2 ** 21 })),
            request,
          ),
          413,
        );
        same(await answerOf(express().use(express.json({ limit: '5mb' }), answering(shape)), request), {
          body: {},
        });
      }
    });
    it('has the uploads of express-fileupload', async () => {
      for (const options of [{}, { useTempFiles: true, tempFileDir: folder }])
        same(await uploadTo(express().use(fileUpload(options), answering(UPLOAD))), uploaded());
      same(await uploadTo(express().use(fileUpload({ limits: { fileSize: 2 } }), answering(UPLOAD))), 413);
    });
    it('has uploads without any field, and nested ones', async () => {
      const body = new FormData();
      for (const text of ['a', 'b']) body.append('user.files', new File([text], text, { type: 'a/b' }));
      for (const parseNested of [false, true])
        same(
          await uploadTo(
            express().use(fileUpload({ parseNested }), answering({ body: { user: { files: [P.file] } } })),
            { method: 'POST', body },
          ),
          { body: { user: { files: ['File a a/b a', 'File b a/b b'] } } },
        );
    });
    it("has multer's base64 part decoded", async () => {
      const text =
        '--b\r\nContent-Disposition: form-data; name=f; filename=a\r\nContent-Transfer-Encoding: base64\r\n\r\naGk=\r\n--b--';
      for (const taken of [multer(), multer({ dest: folder })])
        same(
          await answerOf(
            express().use(taken.any(), answering({ body: { f: P.file } })),
            typed('multipart/form-data; boundary=b', text),
          ),
          { body: { f: 'File a text/plain hi' } },
        );
    });
  });
}

describe('other readers in Koa', () => {
  const answering = (declared) => async (ctx) =>
    (ctx.body = await outcome(onKoa.permitRequest(ctx, declared)));
  const reading = (ctx, next) => onKoa.permitRequest(ctx, { body: {} }).then(next);

  it('parse the body after permitRequest', async () => {
    const app = new Koa()
      .use(reading)
      .use(bodyParser())
      .use((ctx) => (ctx.body = ctx.request.body));
    for (const request of [json('{"a":"1"}'), form('a=1')]) same(await answerOf(app, request), { a: '1' });
  });
  it('hide nothing by leaving {} for multipart', async () =>
    same(await uploadTo(new Koa().use(reading).use(bodyParser()).use(answering(UPLOAD))), uploaded()));
  it('keep the digits in rawBody', async () =>
    same(await answerOf(new Koa().use(bodyParser()).use(answering(shape)), json(`{"id":${ID}}`)), {
      body: { id: `${ID}n` },
    }));
  it('leave the uploads of koa-body to join the body', async () =>
    same(
      await uploadTo(
        new Koa().use(koaBody({ multipart: true, formidable: { uploadDir: folder } })).use(answering(UPLOAD)),
      ),
      uploaded(),
    ));
});

describe('a cancelled upload of HTTP/2', () => {
  const SERVERS = {
    node: (read) => (req) => read(() => onNode.permitRequest(req, shape)),
    async Fastify(read) {
      const app = Fastify({ http2: true }).register(onFastify.plugin);
      await app.post('/', (request) => read(() => onFastify.permitRequest(request, shape))).ready();
      return app.routing;
    },
    Hono: (read) =>
      getRequestListener(new Hono().post('/', (c) => read(() => onHono.permitRequest(c, shape))).fetch, {
        overrideGlobalObjects: false,
      }),
    Fetch: (read) =>
      getRequestListener((request) => read(() => onFetch.permitRequest(request, shape)), {
        overrideGlobalObjects: false,
      }),
  };
  for (const [name, create] of Object.entries(SERVERS)) {
    for (const [when, wait] of [
      ['before', 40],
      ['while', 0],
    ]) {
      it(`is malformed in ${name}, ${when} it is read`, async () => {
        let settle;
        const settled = new Promise((resolve) => (settle = resolve));
        const read = (call) =>
          pause(wait)
            .then(call)
            .then(settle, (error) => settle(error.issues?.[0].kind ?? error))
            .then(() => new Response(''));
        const server = createServer(await create(read)).listen(0, '127.0.0.1');
        await once(server, 'listening');
        const session = connect(`http://127.0.0.1:${server.address().port}`);
        const stream = session.request({
          ':method': 'POST',
          'content-type': 'application/x-www-form-urlencoded',
        });
        stream.on('error', () => {}).write('id=12');
        await once(server, 'request');
        await pause(10);
        stream.destroy(new Error('gone'));
        const kind = await settled;
        session.destroy();
        server.close();
        same(kind, 'malformed');
      });
    }
  }
});
