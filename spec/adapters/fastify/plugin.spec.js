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
const MODES = [Fastify, OldestFastify].flatMap((create) => [
  [create, { routes: 'marked' }],
  [create, {}],
]);
for (const [create, mode] of MODES) {
  describe(`the plugin in Fastify ${create().version} with ${JSON.stringify(mode)}`, () => {
    const marks = { config: { permit: mode.routes === 'marked' } };
    const using = (app, options) =>
      app
        .setErrorHandler(errorHandler())
        .post('/', marks, (request) => permitRequest(request, shape, options).then(plain));
    const answers = async (app, requests) => {
      const url = await serve(app);
      return Promise.all(
        requests.map((request) => send(url, request).then(({ status, json: body }) => body?.body ?? status)),
      );
    };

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
      }).register(plugin, mode);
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
      app.post('/', marks, (request) => {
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
        .register(plugin, mode)
        .addHook('preHandler', async (_request, reply) => reply.redirect('/login'));
      same(await answers(using(early), [form('a=1')]), [302]);
      same(
        await answers(
          create()
            .register(plugin, mode)
            .post('/', marks, (_request, reply) => reply.code(404).send()),
          [form('a=1')],
        ),
        [404],
      );
    });

    for (const hook of ['preValidation', 'preHandler']) {
      it(`counts what a ${hook} hook sets, in any kind of body`, async () => {
        const app = create()
          .register(plugin, mode)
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
        .register(plugin, mode)
        .addHook('preHandler', async (request) => void (request.body = { shop: 1 }));
      const requests = [
        json('{"s":"a"}'),
        form('s=a'),
        typed('text/plain', 'a'),
        { method: 'POST', path: '/' },
      ];
      same(
        await answers(using(app), requests),
        requests.map(() => ({ shop: 1 })),
      );
    });
    it('shows hooks no more than bodyLimit, and still counts their edits', async () => {
      const big = `s=a&id=1&shop=9&pad=${'a'.repeat(500)}`;
      const bomb = typed(
        'multipart/form-data; boundary=b',
        gzipSync(`--b\r\nContent-Disposition: form-data; name=pad\r\n\r\n${'a'.repeat(5000)}\r\n--b--`),
        { 'content-encoding': 'gzip' },
      );
      const seen = [];
      const edited = (edit) => {
        const app = create({ bodyLimit: 200 }).register(plugin, mode);
        app.addHook(
          'preHandler',
          async (request) => void (seen.push(...Object.keys(request.body)), edit(request)),
        );
        return answers(using(app, { maxBodyBytes: 10_000 }), [
          form(big),
          { ...form(big), chunked: true },
          bomb,
        ]);
      };
      const inPlace = ({ body }) => [(body.shop = 1), delete body.id];
      same(await edited(inPlace), [{ shop: 1, s: 'a' }, { shop: 1, s: 'a' }, { shop: 1 }]);
      same((await edited((request) => (request.body = { ...request.body, shop: 1 })))[0], {
        id: '1n',
        shop: 1,
        s: 'a',
      });
      same(await edited((request) => (request.body = { s: request.body.s })), [413, 413, 413]);
      same(seen, []);
    });
    it('closes the connection after a 413', async () => {
      const url = await serve(using(create({ bodyLimit: 10 }).register(plugin, mode)));
      for (const request of [json('{}'.padEnd(11)), form('a'.repeat(11))]) {
        const { status, headers } = await send(url, request);
        same([status, headers.connection], [413, 'close']);
      }
    });
    it('gives no item the digits of one that a hook has removed', async () => {
      const app = create()
        .register(plugin, mode)
        .addHook('preHandler', async (request) => void request.body.ids.shift());
      same(await answers(using(app), [json(`{"ids":[${ID},1234567890123456790]}`)]), [400]);
    });
    it('takes bodyLimit as the default for all but multipart', async () => {
      const [text, pairs] = [`{"a":"${'a'.repeat(200)}"}`, `a=${'a'.repeat(200)}`];
      const requests = [json(text), { ...json(text), chunked: true }, zipped(text), form(pairs)];
      const limited = (options) => using(create({ bodyLimit: 100 }).register(plugin, mode), options);
      same(await answers(limited(), requests), [413, 413, 413, 413]);
      same(await answers(limited({ maxBodyBytes: 1000 }), requests), [{}, {}, {}, {}]);
      same(await answers(limited({ maxBodyBytes: 10 }), [{ ...json(' '.repeat(50)), chunked: true }]), [413]);
      same((await fetch(await serve(limited()), uploadForm())).status, 200);
      same(
        await answers(using(create({ bodyLimit: 2 ** 22 }).register(plugin, mode)), [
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
          using(own(create()).register(plugin, mode)),
          using(own(await create().register(plugin, mode))),
          create()
            .register(plugin, mode)
            .register(async (scope) => void using(own(scope).register(plugin, mode))),
        ];
        for (const app of apps)
          same(await answers(app, [typed(type.replace('*', 'text/csv'), 'x')]), [{ s: 'x' }]);
      });
    }
    it('reads what a preParsing hook has inflated', async () => {
      const app = create()
        .register(plugin, mode)
        .addHook('preParsing', async (request, _reply, payload) =>
          Object.assign(payload.pipe(createGunzip()), {
            receivedEncodedLength: Number(request.headers['content-length']),
          }),
        );
      const pairs = { ...zipped('s=a'), headers: { ...form('').headers, 'content-encoding': 'gzip' } };
      same(await answers(using(app), [zipped('{"s":"a"}'), pairs]), [{ s: 'a' }, { s: 'a' }]);
    });
    it('reads the rawBody of a host', async () => {
      const app = await using(create().register(plugin, mode)).ready();
      const host = async (req, res) =>
        app.routing(Object.assign(req, { rawBody: Buffer.concat(await req.toArray()) }), res);
      same(await answers(host, [json(`{"id":${ID}}`), form('s=a'), json('{')]), [
        { id: `${ID}n` },
        { s: 'a' },
        400,
      ]);
    });
    it('works with inject, and sets the warning header there', async () => {
      const app = using(create().register(plugin, mode), {
        onInvalid: () => 'ignore',
        warningHeader: 'x-warning',
      });
      for (const { body, headers } of [json('{"shop":"x"}'), form('shop=x')])
        same(
          (await app.inject({ method: 'POST', url: '/', body, headers })).headers['x-warning'],
          'body:shop must be an integer',
        );
    });
  });
}
