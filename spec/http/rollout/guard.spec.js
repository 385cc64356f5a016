import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mock } from 'node:test';
import { expect } from 'chai';
import express5 from 'express';
import fileUpload from 'express-fileupload';
import express4 from 'express4';
import Fastify from 'fastify';
import multer from 'multer';
import { configure, P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import { boom, json, serve, uploadForm } from '../../support/apps.js';
import { mistake, same } from '../../support/cases.js';
import { LEGACY_APPS } from '../../support/legacy-apps.js';
import { reported } from '../../support/reports.js';
import { listen, plain, send } from '../../support/servers.js';

const shape = {
  path: { id: P.id },
  query: { page: P.id },
  body: { n: P.id.enforce(), user: { name: P.string } },
};
const GOOD = json('{"n":"1","admin":true,"user":{"name":"a","role":"x"}}', '/users/7?page=2&x=1');
const AS_SENT = { path: { id: '7' }, query: { page: '2', x: '1' }, body: JSON.parse(GOOD.body) };
const typed = (type, body) => ({ path: '/users/7', body, headers: { 'content-type': type } });
const form = (body) => typed('application/x-www-form-urlencoded', body);
const echo = (parts) => parts;

let labels = 0;
/** Options with a label of their own, so that no line is held back. */
function logging() {
  const lines = [];
  return [lines, { label: `guard ${++labels}`, logger: { warn: (line) => lines.push(line) } }];
}

for (const [name, { adapter, create }] of Object.entries(LEGACY_APPS)) {
  const { guard, permitRequest } = adapter;
  for (const parsesFirst of /Express|Koa/.test(name) ? [true, false] : [true]) {
    describe(`a guard in ${name}${parsesFirst ? '' : ', before the body parser'}`, () => {
      const serving = (before, handle = echo) => serve(create({ before, parsesFirst }, handle));

      it('replaces the declared parts', async () => {
        const url = await serving([guard(shape)]);
        same((await send(url, GOOD)).json, {
          path: { id: 7 },
          query: { page: 2 },
          body: { n: 1, user: { name: 'a' } },
        });
        same((await send(url, form('n=1&user.name=a&admin=1'))).json.body, { n: 1, user: { name: 'a' } });
        same(
          (await send(url, json('{"n":"x"}', '/users/x'))).json.errors.map(({ path }) => path),
          ['id', 'n'],
        );
      });
      it('leaves the other parts', async () =>
        same((await send(await serving([guard({ query: shape.query })]), GOOD)).json, {
          ...AS_SENT,
          query: { page: 2 },
        }));
      it('checks, and changes nothing', async () => {
        const url = await serving([guard(shape, { mode: 'check' })]);
        same(
          [(await send(url, GOOD)).json, (await send(url, { path: '/users/7?page=x' })).status],
          [AS_SENT, 400],
        );
      });
      if (/Express|Koa/.test(name))
        it('does not let the body of a GET past', async () => {
          const get = (body) => ({ ...json(body, '/users/7'), method: 'GET' });
          const url = await serving([guard(shape)]);
          same((await send(url, get('{"n":"x"}'))).status, 400);
          same((await send(url, get('{"n":"1","admin":true}'))).json.body, { n: 1 });
        });
      it('fails the request for a callback that throws', async () => {
        const silenced = mock.method(console, 'error', () => {});
        const url = await serving([guard({ query: { page: P.id.transform(boom) } })]);
        same((await send(url, GOOD).finally(() => silenced.mock.restore())).status, 500);
      });

      it('watches without changing an answer, and logs and counts all', async () => {
        const requests = [
          [GOOD],
          [json('{"n":"x"}', '/users/7'), /body:n must be an integer/],
          [{ path: `/users/7?page=1&a${'[b]'.repeat(40)}=1` }, /query: must have at most 32 levels/],
          [{ path: '/users/x?page=0' }, /path:id must be.*a callback threw Error/],
          [typed('text/plain', 'hello'), /body: must (?:have the Content-Type|be an object)/],
          [form('{"password":"hunter2"}'), /is JSON, but was sent as a form/],
          [json(JSON.stringify({ s: 'a'.repeat(2e6) }), '/users/7'), /at most 1000 bytes/],
        ];
        const [lines, options] = logging();
        const watched = { ...shape, query: { page: P.id.refine((page) => page > 0 || boom(), 'no') } };
        const watching = guard(watched, {
          ...options,
          mode: 'watch',
          onInvalid: boom,
          maxBodyBytes: 1000,
          warningHeader: 'x-warning',
        });
        const [url, plainUrl] = [await serving([watching]), await serving([])];
        for (const [request, line] of requests) {
          const answers = [];
          const report = await reported(async () => {
            for (const target of [url, plainUrl]) {
              const { status, text, headers } = await send(target, request);
              answers.push([status, text, Object.keys(headers)]);
            }
          });
          same(answers[0], answers[1]);
          same(
            [request.path, report.labels[0].calls, report.labels[0].violations],
            [request.path, 1, line ? 1 : 0],
          );
          expect(lines.splice(0).join())
            .to.match(line ?? /^$/)
            .and.not.contain('hunter2');
        }
      });
      it('counts undeclared keys in every mode, as no violation and without a log line', async () => {
        for (const mode of ['watch', 'check', 'replace']) {
          const [lines, { logger }] = logging();
          const url = await serving([guard(shape, { mode, logger })]);
          const [{ label, violations, undeclared }] = (await reported(() => send(url, GOOD))).labels;
          same([label, violations, lines], ['POST /users/:id', 0, []]);
          same(
            undeclared,
            ['body:admin', 'body:user/role', 'query:x'].map((path) => ({ path, count: 1 })),
          );
        }
      });
      it('watches the body as the client sent it, whatever the handler makes of it', async () => {
        const watching = guard(shape, { mode: 'watch' });
        // Hono 4.0 keeps the parsed JSON, and not its text.
        const url = await serving([watching, watching], ({ body }) =>
          name === 'Hono 4.0.0' ? {} : Object.assign(body, { n: 'x', added: 1 }),
        );
        const [{ calls, violations, undeclared }] = (
          await reported(() => send(url, json('{"n":1}', '/users/7')))
        ).labels;
        same([calls, violations, undeclared], [1, 0, undefined]);
      });
      it('declares nothing for a later call while it only watches', async () => {
        const url = await serving([
          guard(shape, { mode: 'watch' }),
          guard({ query: { x: P.id }, body: P.anything }, { unknown: 'reject' }),
        ]);
        same(
          (await send(url, GOOD)).json.errors.map(({ path }) => path),
          ['page'],
        );
      });

      const rest = {
        path: { id: P.string },
        query: { page: P.string, x: P.id },
        body: { n: P.string, admin: P.boolean, user: { name: P.string, role: P.string } },
      };
      it('hides nothing from a later guard or permitRequest', async () => {
        const url = await serving(
          [guard(shape), guard({ query: { x: P.id }, body: { admin: P.boolean } })],
          async ({ query, body }, request) => ({ query, body, later: await permitRequest(request, rest) }),
        );
        same((await send(url, GOOD)).json, {
          query: { x: 1 },
          body: { admin: true },
          later: { ...AS_SENT, query: { page: '2', x: 1 } },
        });
      });
      if (name.startsWith('Hono')) return;
      it("leaves the application's later edits to count", async () => {
        const url = await serving([guard(shape)], ({ path, query, body }, request) => {
          path.id = query.page = body.user.name = 'ours';
          delete body.n;
          return permitRequest(request, rest);
        });
        same((await send(url, GOOD)).json, {
          path: { id: 'ours' },
          query: { page: 'ours', x: 1 },
          body: { admin: true, user: { name: 'ours', role: 'x' } },
        });
        same((await send(url, form('n=1&user.name=a&admin=1'))).json.body, {
          admin: true,
          user: { name: 'ours' },
        });
      });
    });
  }
}

for (const express of [express4, express5]) {
  describe('a guard in Express', () => {
    const { guard } = onExpress;
    const answering = async (req, res) => res.json(await plain(req.body));

    it('lets a later parser verify the body, and keeps the permitted values', async () => {
      const verify = (_req, _res, bytes) => String(bytes).includes('admin') || boom();
      const url = await serve(
        express()
          .set('env', 'test')
          .use(guard({ body: { n: P.id } }), express.json({ verify }), answering),
      );
      same([(await send(url, GOOD)).json, (await send(url, json('{}'))).status], [{ n: 1 }, 403]);
    });
    it('keeps them beside later upload middleware', async () => {
      for (const taking of [multer().any(), fileUpload()]) {
        const app = express().use(guard({ body: { tags: [P.string] } }), taking, (req, res) =>
          res.json([req.body, Object.keys(req.files).length]),
        );
        same(await (await fetch(await serve(app), uploadForm())).json(), [{ tags: ['x', 'y'] }, 1]);
      }
    });
    it('takes no byte while it watches, and counts a body that no parser has read', async () => {
      const app = express().use(guard(shape, { mode: 'watch' }), async (req, res) =>
        res.json([req.readableDidRead, (await req.toArray()).join('')]),
      );
      const url = await serve(app);
      const {
        labels: [{ calls, violations, unchecked }],
      } = await reported(async () => same((await send(url, GOOD)).json, [false, GOOD.body]));
      same([calls, violations, unchecked], [1, 0, 1]);
    });
    it('goes on to no handler after a callback that throws nothing', async () => {
      const page = P.id.transform(() => {
        throw undefined;
      });
      same(
        (
          await send(
            await serve(
              express()
                .set('env', 'test')
                .use(guard({ query: { page } }), answering),
            ),
            GOOD,
          )
        ).status,
        500,
      );
    });
    it('follows configure', async () => {
      const url = await serve(
        express().use(guard({ query: { x: P.nil } }), (_req, res) => res.end(), onExpress.errorHandler()),
      );
      const restore = configure({ onInvalid: () => 'ignore' });
      const lenient = await send(url, GOOD).finally(restore);
      same([lenient.status, (await send(url, GOOD)).status], [200, 400]);
    });
  });
}

describe("a guard beside Fastify's plugin", () => {
  for (const [mode, wanted] of [
    ['replace', [200, { n: 1 }]],
    ['check', [200, { n: '1', admin: '1' }]],
    ['watch', [415, undefined]],
  ]) {
    it(`in the mode ${mode} answers a form with ${wanted[0]}`, async () => {
      const app = Fastify()
        .register(onFastify.plugin)
        .post('/users/:id', { preHandler: onFastify.guard(shape, { mode }) }, async ({ body }) => ({ body }));
      const { status, json: answer } = await send(await serve(app), form('n=1&admin=1'));
      same([status, answer.body], wanted);
    });
  }
});

describe('guard', () => {
  mistake(() => onExpress.guard(shape, { mode: 'log' }), /option mode/);
  mistake(() => onExpress.guard(shape, { mdoe: 'watch' }), /guard has no option/);
  mistake(() => onExpress.guard(undefined), /shape given to guard/);
});

describe('permitRequest in log-only mode', () => {
  it('logs what still throws', async () => {
    const [lines, options] = logging();
    for (const body of ['{', '{"n":"x"}']) {
      const request = new Request('http://localhost/', { method: 'POST', body, headers: GOOD.headers });
      same(
        (
          await onFetch
            .permitRequest(request, { body: shape.body }, { ...options, onInvalid: 'log' })
            .catch((error) => error)
        ).status,
        400,
      );
    }
    expect(lines.join('\n')).to.match(/body: is not valid JSON.*\n.*body:n must be an integer/);
  });
});

describe('a watching guard before multer', () => {
  for (const [name, express] of Object.entries({ 'Express 4': express4, 'Express 5': express5 })) {
    it(`judges what the client sent in ${name}, and not what the handler makes of it`, async () => {
      const dest = mkdtempSync(join(tmpdir(), 'uploads-'));
      const [lines, options] = logging();
      const watching = onExpress.guard(
        { body: { n: P.id, f: P.file.required() } },
        { ...options, mode: 'watch' },
      );
      const app = express().post('/', watching, multer({ dest }).single('f'), (req, res) => {
        Object.assign(req.body, { n: 1, owner: 1 });
        rmSync(req.file.path);
        res.json({});
      });
      const { url, close } = await listen(app);
      const body = new FormData();
      body.set('f', new File(['a'.repeat(200_000)], 'a.txt'));
      body.set('n', 'x');
      const { labels } = await reported(() =>
        fetch(url, { method: 'POST', body }).then((response) => response.text()),
      );
      await close();
      rmSync(dest, { recursive: true });
      same(
        lines.map((line) => line.replace(/^.*?: /, '')),
        ['body:n must be an integer (received "x")'],
      );
      same([labels[0].undeclared, labels[0].unchecked], [undefined, undefined]);
    });
  }
});
