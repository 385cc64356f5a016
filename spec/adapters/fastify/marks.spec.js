import { gzipSync } from 'node:zlib';
import Fastify from 'fastify';
import OldestFastify from 'fastify-oldest';
import { expect } from 'chai';
import { P } from 'stronger-params';
import { errorHandler, guard, mount, permitRequest, plugin } from 'stronger-params/fastify';
import { endpoint } from 'stronger-params/http';
import { json, serve } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { send } from '../../support/servers.js';

const MARKED = { routes: 'marked' };
const shape = { body: { n: P.id } };
const typed = (type, body, more) => ({ path: '/', body, headers: { 'content-type': type, ...more } });
const form = (body) => typed('application/x-www-form-urlencoded', body);
const LONG = `"${'a'.repeat(200)}"`;
const BODIES = [
  json('{"a":1234567890123456789}'),
  typed('text/plain', 'a'),
  typed('text/plain', LONG),
  json('{'),
  json(''),
  { ...json(''), method: 'DELETE' },
  json('{"__proto__":{}}'),
  json(LONG),
  { ...json(LONG), chunked: true },
  form('a=1'),
  form(''),
  typed('text/csv', 'a'),
  typed('application/vnd.api+json', '{}'),
  { path: '/', body: 'a' },
];

for (const create of [Fastify, OldestFastify]) {
  describe(`marked routes in Fastify ${create().version}`, () => {
    const start = async (options = MARKED) => {
      const app = create({ bodyLimit: 100 }).setErrorHandler(errorHandler());
      await app.register(plugin, options);
      return app;
    };
    const answers = async (app, requests) => {
      const url = await serve(app);
      return Promise.all(
        requests.map((request) =>
          send(url, request).then(({ status, json: body }) => (status < 300 ? body : status)),
        ),
      );
    };
    /** All that a client, a hook, a handler and an error handler can tell of each request. */
    const observed = async (app, options) => {
      const seen = [];
      app.addHook('preValidation', async ({ body }) => void seen.push(['hook', body]));
      app.setErrorHandler((error, request, reply) => {
        const type = create.errorCodes[error.code];
        seen.push([error.name, error.code, error instanceof RangeError, type && error instanceof type]);
        errorHandler()(error, request, reply);
      });
      app.all('/', options, async ({ body }) => seen.push(['handler', body]));
      const url = await serve(app);
      const zipped = typed('application/json', gzipSync('{}'), { 'content-encoding': 'gzip' });
      // Fastify 5.0 counts the bytes of the text that it has decoded.
      for (const request of [
        ...BODIES,
        ...(create === Fastify ? [zipped] : []),
        { ...form('a'), path: '/none' },
      ]) {
        const { status, headers, text } = await send(url, request);
        // Fastify 5.0 closes the connection only for a length that is announced.
        seen.push([status, create === OldestFastify && request.chunked ? '' : headers.connection, text]);
      }
      return seen;
    };

    for (const [what, options] of Object.entries({
      'no mark': {},
      'permit: false': { config: { permit: false } },
      'a watching guard': {
        preHandler: guard({ body: P.anything }, { mode: 'watch', logger: { warn() {} } }),
      },
      'a guard that does not read the body': { preHandler: guard({ query: {} }) },
    })) {
      it(`leaves a route with ${what} just as it is without the plugin`, async () =>
        same(
          await observed(await create({ bodyLimit: 100 }).register(plugin, MARKED), options),
          await observed(create({ bodyLimit: 100 }), options),
        ));
    }
    it('lets Fastify judge a marked route that has a schema for its body', async () => {
      const options = { config: { permit: true }, schema: { body: { type: 'object' } } };
      same(
        await answers(
          (await start()).post('/', options, async () => ({})),
          [form('a=1'), json('{')],
        ),
        [415, 400],
      );
    });
    it('reads what Fastify has parsed on an unmarked route', async () => {
      const app = (await start()).post('/', (request) => permitRequest(request, shape));
      app.get('/', (request) => permitRequest(request, shape));
      const requests = [json('{"n":"1"}'), form('n=1'), { ...form('n=1'), method: 'GET' }];
      same(await answers(app, requests), [{ body: { n: 1 } }, 415, { body: {} }]);
    });

    for (const options of [MARKED, {}]) {
      for (const [mark, route] of Object.entries({
        config: (app, act) =>
          app.post('/', { config: { permit: true } }, async (request) =>
            act((await permitRequest(request, shape)).body),
          ),
        mount: (app, act) =>
          mount(app, endpoint({ method: 'POST', url: '/', ...shape }), ({ body }) => act(body)),
        guard: (app, act) =>
          app.post('/', { preHandler: [async () => {}, guard(shape)] }, async ({ body }) => act(body)),
      })) {
        it(`takes bodies on a route that is marked by ${mark}, with ${JSON.stringify(options)}`, async () => {
          const app = await start(options);
          const acted = [];
          route(app, (body) => acted.push(body) && body);
          const requests = [form('n=1'), json(''), json('{'), typed('text/csv', 'a'), json(LONG)];
          same([await answers(app, requests), acted.length], [[{ n: 1 }, {}, 400, 415, 413], 2]);
        });
      }
      it(`gives the handler the body that a checking guard has passed, with ${JSON.stringify(options)}`, async () => {
        const preHandler = guard(shape, { mode: 'check', maxBodyBytes: 1000 });
        const app = (await start(options)).post('/', { preHandler }, async ({ body }) => ({ n: body.n }));
        const requests = [form('n=1'), form(`n=2&pad=${LONG}`), json(`{"n":3,"pad":${LONG}}`), form('n=x')];
        same(await answers(app, requests), [{ n: '1' }, { n: '2' }, { n: 3 }, 400]);
      });
    }
    it('marks no other route that shares the config of a guarded one', async () => {
      const config = {};
      const app = (await start()).put('/', { config, preHandler: guard(shape) }, async () => ({}));
      same(
        await answers(
          app.post('/', { config }, async () => ({})),
          [form('n=1')],
        ),
        [415],
      );
    });
    it('says once that a guard could not mark its route, and runs no handler for a form there', async () => {
      const wrapping = (route) => {
        const own = route.preHandler;
        route.preHandler = (request, reply, done) => own(request, reply, done);
      };
      for (const [begin, config, statuses, warnings] of [
        [() => ({ app: create().register(plugin, MARKED) }), {}, [415], 1],
        [
          async () => ({ app: await create().addHook('onRoute', wrapping).register(plugin, MARKED) }),
          {},
          [415],
          1,
        ],
        [() => ({ app: create().register(plugin, MARKED) }), { permit: false }, [415], 0],
        [async () => ({ app: (await start()).addHook('onRoute', wrapping) }), {}, [{ n: 1 }], 0],
      ]) {
        const lines = [];
        const preHandler = guard(shape, { logger: { warn: (line) => lines.push(line) } });
        const { app } = await begin();
        app.post('/', { config, preHandler }, async ({ body }) => body);
        const got = await answers(app, [json('{}'), json('{}'), form('n=1')]);
        same([got, lines.length], [[{}, {}, ...statuses], warnings]);
      }
    });
    it('gives each scope the mode that was registered for it', async () => {
      const route = (app) => app.post('/', (request) => permitRequest(request, shape));
      const app = route(await start()).register(async (scope) => void route(scope.register(plugin)), {
        prefix: '/old',
      });
      same(await answers(app, [form('n=1'), { ...form('n=1'), path: '/old' }]), [415, { body: { n: 1 } }]);
    });
    it('refuses another value of routes', async () =>
      expect(await start({ routes: 'all' }).catch(String)).to.match(/TypeError.*routes.*'marked'/));
  });
}
