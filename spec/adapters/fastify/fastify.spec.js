import multipart from '@fastify/multipart';
import Fastify from 'fastify';
import { P } from 'stronger-params';
import * as onFastify from 'stronger-params/fastify';
import { endpoint } from 'stronger-params/http';
import {
  expectMounted,
  failing,
  json,
  order,
  over,
  placed,
  serve,
  UPLOAD,
  uploaded,
  uploadForm,
} from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { plain, send } from '../../support/servers.js';

describe('Fastify', () => {
  it("answers permit's error with 400 by itself", async () =>
    same(
      (
        await Fastify()
          .get('/', (request) => failing(request.query))
          .inject('/?n=')
      ).json().message,
      'Invalid parameter: n is required',
    ));
  it('mounts an endpoint', async () => {
    const app = Fastify().setErrorHandler(onFastify.errorHandler());
    onFastify.mount(app, order, placed);
    await expectMounted(over(await serve(app)));
  });
  it('waits for a mounted handler that sends later', async () => {
    const app = Fastify();
    onFastify.mount(
      app,
      endpoint({ method: 'GET', url: '/' }),
      (_params, _request, reply) => void setTimeout(() => reply.send('late'), 5),
    );
    same((await app.inject('/')).body, 'late');
  });
  it("keeps the application's own JSON parser", async () => {
    const app = Fastify().addContentTypeParser(
      'application/json',
      { parseAs: 'string' },
      async (_request, text) => ({ n: text.length }),
    );
    app
      .register(onFastify.plugin)
      .post('/', (request) => onFastify.permitRequest(request, { body: { n: P.id } }));
    same((await send(await serve(app), json('abc'))).json, { body: { n: 3 } });
  });
  for (const [name, options, photo, first] of [
    ['untouched', {}],
    ['attached', { attachFieldsToBody: true }],
    ['attached as values', { attachFieldsToBody: 'keyValues' }, 'File blob  one'],
    ['saved', {}, undefined, (request) => request.saveRequestFiles()],
  ]) {
    it(`takes uploads that @fastify/multipart has left ${name}`, async () => {
      const app = Fastify().register(onFastify.plugin).register(multipart, options);
      app.post('/', async (request) => {
        await first?.(request);
        return plain(await onFastify.permitRequest(request, UPLOAD));
      });
      same(await (await fetch(await serve(app), uploadForm())).json(), uploaded(photo));
    });
  }
  it('refuses a field that @fastify/multipart has cut', async () => {
    const app = Fastify().register(multipart, { attachFieldsToBody: true, limits: { fieldSize: 2 } });
    const form = new FormData();
    form.append('a', 'abc');
    same(
      (
        await fetch(await serve(app.post('/', (request) => onFastify.permitRequest(request, UPLOAD))), {
          method: 'POST',
          body: form,
        })
      ).status,
      413,
    );
  });
});
