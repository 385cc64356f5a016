import { brotliCompressSync, gzipSync } from 'node:zlib';
import { getRequestListener } from '@hono/node-server';
import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { onViolation, P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';
import * as onLambda from 'stronger-params/lambda';
import { serve } from '../support/apps.js';
import { same } from '../support/cases.js';
import { FRAMEWORKS, LAMBDAS, listen, OLDEST, send } from '../support/servers.js';

const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';
const MIB = 2 ** 20;
const typed = (type, body, headers) => ({ body, headers: { 'content-type': type, ...headers } });
const bytes = (text) => Buffer.from(text, 'latin1');
const NONE = { method: 'POST' };
const PNG = bytes('\x89PNG\r\n\0\0\xff');
const EVENT = '{ "id": 1234567890123456789 }\n';
const PARTS = '--b\r\nContent-Disposition: form-data; name="id"\r\n\r\n7\r\n--b--\r\n';
const FIELDS = { id: P.bigid };

/** A value as JSON can hold it, with a character for each byte of a small file. */
async function shown(value) {
  if (value instanceof File)
    return [
      value.type,
      value.size > 999 ? value.size : Buffer.from(await value.arrayBuffer()).toString('latin1'),
    ];
  if (value === undefined) return 'nothing';
  return JSON.parse(
    JSON.stringify(value, (_key, inner) => (typeof inner === 'bigint' ? `${inner}n` : inner)),
  );
}

/** What each call gives. A call is the body's parser, or that and options. */
async function readEach(calls, permitRequest) {
  const values = [];
  for (const call of calls) {
    const { body, options } = call?.options ? call : { body: call };
    values.push(await shown((await permitRequest({ body }, options)).body));
  }
  return values;
}

function expectAnswer({ status, json }, expected, server) {
  if (expected instanceof RegExp)
    expect(
      `${status} ${json?.errors?.map(({ path, message }) => `${path} ${message}`.trim())}`,
      server,
    ).to.match(expected);
  else same([server, status, json], [server, 200, expected]);
}

const asSent = (type, body) => [type, body.toString('latin1')];
const limited = (body, maxBodyBytes) => ({ body, options: { maxBodyBytes } });
const LARGE = '{"id":1}'.padEnd(MIB + 1);
const rows = P.string.transform((text) => text.split('\n'));

// The name, the request, the calls, and what they give or the error.
const CASES = [
  ['an image', typed('image/png', PNG), [P.file.and(P.mediaType('image/*'))], [asSent('image/png', PNG)]],
  ['an image in chunks', { ...typed('image/png', PNG), chunked: true }, [P.file], [asSent('image/png', PNG)]],
  [
    'an image of a wrong type',
    typed('image/gif', PNG),
    [P.file.and(P.mediaType('image/png'))],
    /^400 .*image\/png/,
  ],
  ['a file with no type', { body: PNG }, [P.file], [asSent('', PNG)]],
  ['a text file that is not UTF-8', typed('text/plain', PNG), [P.file], [asSent('text/plain', PNG)]],
  ['broken JSON as a file', typed(JSON_TYPE, '{"a'), [P.file], [[JSON_TYPE, '{"a']]],
  [
    'a gzipped file',
    typed('image/png', gzipSync(PNG), { 'content-encoding': 'gzip' }),
    [P.file],
    [asSent('image/png', PNG)],
  ],
  [
    'a file that is gzip',
    typed('application/gzip', gzipSync(PNG)),
    [P.file],
    [asSent('application/gzip', gzipSync(PNG))],
  ],
  ['a file over 1 MiB', typed('text/plain', LARGE), [P.file], [['text/plain', MIB + 1]]],
  [
    'a file over 25 MiB',
    typed('image/png', gzipSync(Buffer.alloc(25 * MIB + 1)), { 'content-encoding': 'gzip' }),
    [P.file],
    /^413 .*26214400 bytes/,
  ],
  ['a file over maxBodyBytes', typed('image/png', PNG), [limited(P.file, 8)], /^413 .*8 bytes/],
  ['no file', NONE, [P.file], /^400 must be a file/],
  ['no required file', typed('image/png', ''), [P.file.required()], /^400 is required/],

  [
    'JSON as a file and as fields',
    typed(JSON_TYPE, EVENT),
    [P.file, FIELDS],
    [[JSON_TYPE, EVENT], { id: '1234567890123456789n' }],
  ],
  [
    'JSON as fields and as a file',
    typed(JSON_TYPE, EVENT),
    [FIELDS, P.file],
    [{ id: '1234567890123456789n' }, [JSON_TYPE, EVENT]],
  ],
  [
    'JSON with a byte order mark as a file',
    typed(JSON_TYPE, '\ufeff{"id":7}'),
    [P.file, FIELDS],
    [[JSON_TYPE, '\xef\xbb\xbf{"id":7}'], { id: '7n' }],
  ],
  [
    'a form as a file and as fields',
    typed(FORM, 'id=%37'),
    [P.file, FIELDS],
    [[FORM, 'id=%37'], { id: '7n' }],
  ],
  [
    'multipart as a file and as fields',
    typed('multipart/form-data; boundary=b', PARTS),
    [P.file, FIELDS],
    [['multipart/form-data; boundary=b', PARTS], { id: '7n' }],
  ],
  ['a file and then its text', typed('text/csv', 'a,b'), [P.file, P.string], [['text/csv', 'a,b'], 'a,b']],
  ['a file that is no fields', typed('text/csv', 'a,b'), [P.file, FIELDS], /^415 .*application\/json/],
  ['a file that is broken fields', typed(JSON_TYPE, '{"a'), [P.file, FIELDS], /^400 is not valid JSON/],
  ['a file too large for fields', typed(JSON_TYPE, LARGE), [P.file, FIELDS], /^413 .*1048576/],
  ['a file too large for text', typed('text/csv', LARGE), [P.file, P.string], /^413 .*1048576/],
  [
    'a large file whose fields are allowed',
    typed(JSON_TYPE, LARGE),
    [P.file, limited(FIELDS, 2 * MIB)],
    [[JSON_TYPE, MIB + 1], { id: '1n' }],
  ],

  ['CSV', typed('text/csv', 'é,b\r\n1,2\r\n'), [P.string], ['é,b\r\n1,2\r\n']],
  ['NDJSON', typed('application/x-ndjson', '{}\n{}'), [rows], [['{}', '{}']]],
  ['plain text with a check', typed('text/plain', 'abc'), [P.string.and(P.length(2))], /^400 .*2 characters/],
  ['a number as text', typed('text/plain', '7\n'), [P.id], [7]],
  ['text in windows-1252', typed('text/plain; charset=windows-1252', bytes('\x80\xe9')), [P.string], ['€é']],
  ['text with a byte order mark', typed('text/plain', '\ufeffé'), [P.string], ['é']],
  [
    'UTF-16 with a mark',
    typed('text/csv; charset=utf-8', Buffer.from('\ufeff日本', 'utf16le')),
    [P.string],
    ['日本'],
  ],
  [
    'UTF-16 by its label',
    typed('text/csv; charset=utf-16le', Buffer.from('一本', 'utf16le')),
    [P.string],
    ['一本'],
  ],
  ['UTF-16 with no label', typed('text/csv', Buffer.from('a,é', 'utf16le')), [P.string], ['a,é']],
  [
    'XML that names its charset',
    typed('application/xml', bytes('<?xml version="1.0" encoding="ISO-8859-1"?><é/>')),
    [P.string],
    ['<?xml version="1.0" encoding="ISO-8859-1"?><é/>'],
  ],
  ['text that is not UTF-8', typed('text/plain', bytes('caf\xe9')), [P.string], /^400 .*UTF-8/i],
  ['text in an unknown charset', typed('text/plain; charset=cp850', 'a'), [P.string], /^415 .*charset/],
  [
    'text in brotli',
    typed('text/csv', brotliCompressSync('a,b'), { 'content-encoding': 'br' }),
    [P.string],
    ['a,b'],
  ],
  ['text over 1 MiB', typed('text/csv', LARGE), [P.string], /^413 .*1048576/],
  ['an image for text', typed('image/png', 'png'), [P.string], /^415 .*of text or JSON/],
  ['a JSON string for text', typed(JSON_TYPE, '"a"'), [P.string], ['a']],
  ['a JSON object for text', typed(JSON_TYPE, '{}'), [P.string], /^400 must be a string/],
  ['a form for text', typed(FORM, 'a=b'), [P.string], /^400 must be a string/],
  ['text for text or a file', typed('text/csv', 'a'), [P.file.or(P.string)], ['a']],
  ['an image for text or a file', typed('image/png', 'a'), [P.string.or(P.file)], [['image/png', 'a']]],
  ['text for fields or text', typed('text/csv', 'a'), [P.map(FIELDS).or(P.string)], ['a']],
  ['JSON for fields or a file', typed(JSON_TYPE, '{"id":7}'), [P.file.or(P.map(FIELDS))], [{ id: '7n' }]],

  ...['text/plain;charset=UTF-8', 'application/csp-report', JSON_TYPE, FORM].map((type) => [
    `P.json under ${type}`,
    typed(type, '{"id":1234567890123456789,"other":1}'),
    [P.json(FIELDS)],
    [{ id: '1234567890123456789n' }],
  ]),
  ['a bad field in P.json', typed('text/plain', '{"id":"x"}'), [P.json(FIELDS)], /^400 id must be/],
  ['broken JSON for P.json', typed('text/plain', '{"id"'), [P.json(FIELDS)], /^400 must be JSON text/],
  ['CSV for a map', typed('text/csv', 'a'), [FIELDS], /^415 /],
  ['JSON as plain text for a map', typed('text/plain', '{}'), [FIELDS], /^415 /],
  ['an image for anything', typed('image/png', PNG), [P.anything], /^415 /],

  ...[NONE, {}, typed(JSON_TYPE, ''), typed('text/plain', ''), { ...typed(FORM, ''), chunked: true }].map(
    (request) => [
      `no body in ${JSON.stringify(request)}`,
      request,
      [
        P.map({ id: P.id.required() }).optional(),
        P.array(P.id).default([1]),
        P.file.optional(),
        P.string.default('a'),
        FIELDS,
      ],
      ['nothing', [1], 'nothing', 'a', {}],
    ],
  ),
  [
    '{} for an optional body',
    typed(JSON_TYPE, '{}'),
    [P.map({ id: P.id.required() }).optional()],
    /^400 id is required/,
  ],
];

describe('a body that is one value', () => {
  describe('in every framework', () => {
    let servers, calls;
    before(async () => {
      const answer = (permitRequest) => readEach(calls, permitRequest);
      servers = await Promise.all(
        Object.entries({ ...OLDEST, ...FRAMEWORKS, ...LAMBDAS }).map(async ([name, create]) => ({
          name,
          ...(await listen(await create(answer, false))),
        })),
      );
    });
    after(() => Promise.all(servers.map(({ close }) => close())));

    for (const [name, request, given, expected] of CASES)
      it(`gives one answer to ${name}`, async () => {
        calls = given;
        for (const server of servers) expectAnswer(await send(server.url, request), expected, server.name);
      });
  });

  describe('beside other readers', () => {
    const inExpress =
      (...before) =>
      (calls) =>
        express()
          .use(...before, async (req, res) =>
            res.json(await readEach(calls, (...rest) => onExpress.permitRequest(req, ...rest))),
          )
          .use(onExpress.errorHandler());
    const inKoa = (calls) =>
      new Koa()
        .use(onKoa.errorHandler())
        .use(bodyParser({ enableTypes: ['json', 'form', 'text'] }))
        .use(
          async (ctx) => (ctx.body = await readEach(calls, (...rest) => onKoa.permitRequest(ctx, ...rest))),
        );
    const inHono = (read) => (calls) => {
      const app = new Hono().onError(onHono.errorHandler()).use((c, next) => c.req[read]().then(next));
      app.all('*', async (c) => c.json(await readEach(calls, (...rest) => onHono.permitRequest(c, ...rest))));
      return getRequestListener(app.fetch, { overrideGlobalObjects: false });
    };
    const all = { type: () => true };
    const keeping = express.json({ verify: (req, _res, raw) => (req.rawBody = raw) });
    const fileFirst = (req, _res, next) =>
      onExpress.permitRequest(req, { body: P.file }).then(() => next(), next);
    const WEBHOOK = [
      typed(JSON_TYPE, EVENT),
      [P.file, FIELDS],
      [[JSON_TYPE, EVENT], { id: '1234567890123456789n' }],
    ];
    const LATIN = typed('text/plain; charset=latin1', bytes('caf\xe9'));
    const ZIPPED = typed('text/plain; charset=latin1', gzipSync(LATIN.body), { 'content-encoding': 'gzip' });
    const BEACON = [typed('text/plain', '{"id":7}'), [P.json(FIELDS)], [{ id: '7n' }]];
    const OPTIONAL = [typed(JSON_TYPE, ''), [P.map({ id: P.id.required() }).optional()], ['nothing']];

    for (const [name, create, request, calls, expected] of [
      ['a webhook after express.raw', inExpress(express.raw(all)), ...WEBHOOK],
      ['a webhook after express.json with rawBody', inExpress(keeping), ...WEBHOOK],
      ['a webhook around express.json', inExpress(fileFirst, express.json()), ...WEBHOOK],
      ['a webhook after a guard of a file', inExpress(onExpress.guard({ body: P.file })), ...WEBHOOK],
      ['a webhook after a guard of fields', inExpress(onExpress.guard({ body: FIELDS })), ...WEBHOOK],
      ['a webhook after @koa/bodyparser', inKoa, ...WEBHOOK],
      ["a webhook after Hono's text", inHono('text'), ...WEBHOOK],
      [
        'a file that express.json has lost',
        inExpress(express.json()),
        WEBHOOK[0],
        [P.file],
        /^400 .*kept no bytes/,
      ],
      [
        'a file that express.text has decoded',
        inExpress(express.text()),
        LATIN,
        [P.file],
        /^400 .*kept no bytes/,
      ],
      [
        "a file that Hono's text has damaged",
        inHono('text'),
        { ...typed('image/png', PNG), chunked: true },
        [P.file],
        /^400 .*already read/,
      ],
      ['text after express.raw', inExpress(express.raw(all)), LATIN, [P.string], ['café']],
      ['gzipped text after express.raw', inExpress(express.raw(all)), ZIPPED, [P.string], ['café']],
      ['text after express.text', inExpress(express.text()), LATIN, [P.string], ['café']],
      ['gzipped text after express.text', inExpress(express.text()), ZIPPED, [P.string], ['café']],
      ['text that express.json skips', inExpress(express.json()), LATIN, [P.string], ['café']],
      ["text after Hono's arrayBuffer", inHono('arrayBuffer'), LATIN, [P.string], ['café']],
      ['text that @koa/bodyparser has damaged', inKoa, LATIN, [P.string], /^400 .*already read/],
      ['a beacon after express.text', inExpress(express.text()), ...BEACON],
      ['a beacon after @koa/bodyparser', inKoa, ...BEACON],
      ['no body after express.json', inExpress(express.json()), ...OPTIONAL],
      [
        'no body in chunks after express.json',
        inExpress(express.json()),
        { ...OPTIONAL[0], chunked: true },
        [FIELDS],
        [{}],
      ],
      ['no body after @koa/bodyparser', inKoa, ...OPTIONAL],
      ['no body and no type after @koa/bodyparser', inKoa, NONE, ...OPTIONAL.slice(1)],
      ['a GET after @koa/bodyparser', inKoa, {}, ...OPTIONAL.slice(1)],
    ])
      it(`reads ${name}`, async () =>
        expectAnswer(await send(await serve(create(calls)), request), expected));

    it('refuses a file that API Gateway has taken for text', async () => {
      const event = { httpMethod: 'POST', headers: { 'Content-Type': 'image/png' }, body: PNG.toString() };
      const error = await onLambda.permitRequest(event, { body: P.file }).catch((thrown) => thrown);
      expect(error.message).to.match(/already read it/);
    });

    for (const mode of ['replace', 'check'])
      it(`reaches a Fastify handler behind a guard in the mode ${mode}`, async () => {
        const app = await Fastify().register(onFastify.plugin, { routes: 'marked' });
        app.post('/file', { preHandler: onFastify.guard({ body: P.file }, { mode }) }, ({ body }) =>
          shown(body),
        );
        app.post('/text', { preHandler: onFastify.guard({ body: P.string }, { mode }) }, ({ body }) => [
          body,
        ]);
        const url = await serve(app);
        expectAnswer(
          await send(url, { ...typed('image/png', PNG), path: '/file' }),
          asSent('image/png', PNG),
        );
        expectAnswer(await send(url, { ...typed('text/csv', 'a,b'), path: '/text' }), ['a,b']);
      });

    it('is judged by a watching guard as by an enforcing one', async () => {
      const heard = [];
      const stop = onViolation(({ issues }) => heard.push(issues[0].message));
      const options = { mode: 'watch', logger: { warn() {} } };
      const watching = onExpress.guard({ body: P.file.and(P.mediaType('image/png')) }, options);
      const url = await serve(express().use(watching, express.raw(all), (_req, res) => res.end()));
      for (const type of ['image/png', 'image/gif']) same((await send(url, typed(type, PNG))).status, 200);
      stop();
      same(heard.length, 1);
      expect(heard[0]).to.match(/image\/png/);
    });
  });
});
