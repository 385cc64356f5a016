import { gzipSync, createGunzip } from 'node:zlib';
import Fastify from 'fastify';
import OldestFastify from 'fastify-oldest';
import { P } from 'stronger-params';
import { errorHandler, permitRequest, plugin } from 'stronger-params/fastify';
import { json, serve, uploadForm } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { plain, send } from '../../support/servers.js';

const ID = '1234567890123456789';
const shape = { body: { id: P.bigid, shop: P.id, ids: [P.bigid], s: P.string } };
const typed = (type, body, more) => ({ path: '/', body, headers: { 'content-type': type, ...more } });
const form = (body) => typed('application/x-www-form-urlencoded', body);
const zipped = (text) => typed('application/json', gzipSync(text), { 'content-encoding': 'gzip' });
const REFUSED = [
  json('{'),
  json(''),
  json('{"__proto__":{}}'),
  json(`"${'a'.repeat(200)}"`),
  { ...json(`"${'a'.repeat(200)}"`), chunked: true },
  form('a=1'),
  typed('text/csv', 'a'),
  zipped('{}'),
  { path: '/', body: 'a' },
];

for (const [name, create] of [
  ['Fastify', Fastify],
  ['Fastify 5.0.0', OldestFastify],
]) {
  describe(`the plugin in ${name}`, () => {
    const using = (app, options) =>
      app
        .setErrorHandler(errorHandler())
        .post('/', (request) => permitRequest(request, shape, options).then(plain));
    const answers = async (app, requests) => {
      const url = await serve(app);
      return Promise.all(
        requests.map((request) => send(url, request).then(({ status, json: body }) => body?.body ?? status)),
      );
    };

    const OTHER_ROUTES = {
      'ignores the body': (app) => app.post('/', async () => 'ok'),
      'reads the body': (app) => app.post('/', async (request) => String(request.body?.a)),
      'reads it later': (app) =>
        app.post('/', (request) => Promise.resolve().then(() => String(request.body.a))),
      'refuses no body': (app) =>
        app.post(
          '/',
          (request, reply) => void setImmediate(() => reply.code(request.body ? 200 : 400).send()),
        ),
      redirects: (app) => app.post('/', (_request, reply) => reply.redirect('/next')),
      'has a schema': (app) => app.post('/', { schema: { body: { type: 'object' } } }, async () => 'ok'),
      'has hooks': (app) =>
        app.post('/', { preHandler: async (request) => void request.body }, async () => 'ok'),
      'does not exist': (app) => app,
    };
    for (const [what, route] of Object.entries(OTHER_ROUTES)) {
      it(`leaves its status to a route that ${what}`, async () => {
        const requests = [json('{"a":1}'), typed('text/plain', 'a'), ...REFUSED];
        same(
          await answers(route(create({ bodyLimit: 100 }).register(plugin)), requests),
          await answers(route(create({ bodyLimit: 100 })), requests),
        );
      });
    }
    it('stops a handler that reads a body that Fastify would have refused', async () => {
      const saved = [];
      const app = create({ bodyLimit: 100 })
        .register(plugin)
        .addHook('preHandler', async () => {});
      await answers(
        app.post('/', async (request) => saved.push(request.body)),
        REFUSED,
      );
      same(saved, []);
    });
    it('lets hooks, loggers and error handlers read the body', async () => {
      const thrown = [];
      const look = (request) => {
        try {
          return { body: request.body };
        } catch (error) {
          return thrown.push(error);
        }
      };
      const app = create({
        logger: { stream: { write() {} }, serializers: { req: look, res: (reply) => look(reply.request) } },
      }).register(plugin);
      for (const hook of [
        'preValidation',
        'preHandler',
        'preSerialization',
        'onSend',
        'onError',
        'onResponse',
      ])
        app.addHook(hook, async (request) => void look(request));
      app.setErrorHandler((error, request, reply) => look(request) && errorHandler()(error, request, reply));
      app.post('/', (request) => {
        request.log.info({ req: request });
        return permitRequest(request, shape);
      });
      same(
        [await answers(app, [json('{'), form('shop=1'), typed('text/csv', 'a')]), thrown],
        [[400, { shop: 1 }, 415], []],
      );
    });
    it('lets a route turn a form away before it comes to permitRequest', async () => {
      const early = create()
        .register(plugin)
        .addHook('preHandler', async (_request, reply) => reply.redirect('/login'));
      same(await answers(using(early), [form('a=1')]), [302]);
      same(
        await answers(
          create()
            .register(plugin)
            .post('/', (_request, reply) => reply.code(404).send()),
          [form('a=1')],
        ),
        [404],
      );
    });

    for (const hook of ['preValidation', 'preHandler']) {
      it(`counts what a ${hook} hook sets, in any kind of body`, async () => {
        const app = create()
          .register(plugin)
          .addHook(hook, async (request) => void (request.body && (request.body.shop = 1)));
        const text = `{"id":${ID},"shop":9}`;
        const requests = [
          json(text),
          zipped(text),
          json(`\ufeff${text}`),
          json(Buffer.from(text, 'utf16le')),
          json(text.replace('{', '{"__proto__":{},')),
          typed('application/vnd.api+json', text),
          form(`id=${ID}&shop=9&shop[]=9`),
          typed(
            'multipart/form-data; boundary=b',
            `--b\r\nContent-Disposition: form-data; name=id\r\n\r\n${ID}\r\n--b--`,
          ),
        ];
        same(
          await answers(using(app), requests),
          requests.map(() => ({ id: `${ID}n`, shop: 1 })),
        );
      });
    }
    it('counts a body that a hook has replaced', async () => {
      const app = create()
        .register(plugin)
        .addHook('preHandler', async (request) => void (request.body = { shop: 1 }));
      const requests = [
        json('{"s":"a"}'),
        json('{'),
        form('s=a'),
        typed('text/plain', 'a'),
        { method: 'POST', path: '/' },
      ];
      same(
        await answers(using(app), requests),
        requests.map(() => ({ shop: 1 })),
      );
    });
    it('gives no item the digits of one that a hook has removed', async () => {
      const app = create()
        .register(plugin)
        .addHook('preHandler', async (request) => void request.body.ids.shift());
      same(await answers(using(app), [json(`{"ids":[${ID},1234567890123456790]}`)]), [400]);
    });
    it('takes bodyLimit as the default for all but multipart', async () => {
      const [text, pairs] = [`{"a":"${'a'.repeat(200)}"}`, `a=${'a'.repeat(200)}`];
      const requests = [json(text), { ...json(text), chunked: true }, zipped(text), form(pairs)];
      const limited = (options) => using(create({ bodyLimit: 100 }).register(plugin), options);
      same(await answers(limited(), requests), [413, 413, 413, 413]);
      same(await answers(limited({ maxBodyBytes: 1000 }), requests), [{}, {}, {}, {}]);
      same((await fetch(await serve(limited()), uploadForm())).status, 200);
      same(
        await answers(using(create({ bodyLimit: 2 ** 22 }).register(plugin)), [
          json('{}'.padEnd(2 ** 21)),
          form('a'.repeat(2 ** 21)),
        ]),
        [{}, {}],
      );
    });
    for (const type of ['*', 'application/json', 'text/plain']) {
      it(`leaves the application's parser of ${type}, added before it, after it or in a scope`, async () => {
        const own = (app) =>
          app.addContentTypeParser(type, { parseAs: 'string' }, async (_request, s) => ({ s }));
        const apps = [
          using(own(create()).register(plugin)),
          using(own(await create().register(plugin))),
          create()
            .register(plugin)
            .register(async (scope) => void using(own(scope).register(plugin))),
        ];
        for (const app of apps)
          same(await answers(app, [typed(type.replace('*', 'text/csv'), 'x')]), [{ s: 'x' }]);
      });
    }
    it('reads what a preParsing hook has inflated', async () => {
      const app = create()
        .register(plugin)
        .addHook('preParsing', async (request, _reply, payload) =>
          Object.assign(payload.pipe(createGunzip()), {
            receivedEncodedLength: Number(request.headers['content-length']),
          }),
        );
      const pairs = { ...zipped('s=a'), headers: { ...form('').headers, 'content-encoding': 'gzip' } };
      same(await answers(using(app), [zipped('{"s":"a"}'), pairs]), [{ s: 'a' }, { s: 'a' }]);
    });
    it('reads the rawBody of a host', async () => {
      const app = await using(create().register(plugin)).ready();
      const host = async (req, res) =>
        app.routing(Object.assign(req, { rawBody: Buffer.concat(await req.toArray()) }), res);
      same(await answers(host, [json(`{"id":${ID}}`), form('s=a'), json('{')]), [
        { id: `${ID}n` },
        { s: 'a' },
        400,
      ]);
    });
    it('works with inject, and sets the warning header there', async () => {
      const app = using(create().register(plugin), { onInvalid: () => 'ignore', warningHeader: 'x-warning' });
      for (const { body, headers } of [json('{"shop":"x"}'), form('shop=x')])
        same(
          (await app.inject({ method: 'POST', url: '/', body, headers })).headers['x-warning'],
          'body:shop must be an integer',
        );
    });
  });
}
