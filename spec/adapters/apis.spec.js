import { expect } from 'chai';
import { P } from 'stronger-params';
import { client } from 'stronger-params/client';
import { endpoint, group, refusal, withHeaders } from 'stronger-params/http';
import { json, serve } from '../support/apps.js';
import { same } from '../support/cases.js';
import { rejection } from '../support/clients.js';
import { MOUNTED } from '../support/mounted.js';
import { reported } from '../support/reports.js';
import { send } from '../support/servers.js';

const named = { 200: { name: P.string, user: P.string } };
const get = (url, path) => endpoint({ method: 'GET', url, path, returns: named });
const counts = {
  total: P.id.required().sentAs('X-Total'),
  since: P.date,
  tags: P.list(P.id),
  'set-cookie': [P.string],
};
const api = {
  shops: group(
    {
      url: '/shops/:shop_id',
      path: { shop: P.id.sentAs('shop_id') },
      returns: { '4XX': { reason: P.string } },
    },
    {
      show: get('/tasks/:id', { id: P.string }),
      nested: {
        mine: get('/tasks/mine'),
        café: get('/tasks/café'),
        metadata: get('/tasks/$metadata'),
        me: get('/tasks/@me'),
      },
      list: endpoint({ method: 'GET', url: '/tasks', returns: { 200: withHeaders([P.id], counts) } }),
      add: endpoint({
        method: 'POST',
        url: '/tasks',
        body: P.map({ vatId: P.string }).keysSentAs('snake_case'),
        returns: named,
      }),
    },
  ),
};
const saying =
  (name) =>
  ({ context }) => ({ status: 200, body: { name, user: context?.user } });
const handlers = {
  shops: {
    show: (params) => saying(`task ${params.path.id}`)(params),
    nested: Object.fromEntries(Object.keys(api.shops.nested).map((name) => [name, saying(name)])),
    list: ({ path }) => ({
      status: 200,
      body: [],
      headers: { total: path.shop === 1 ? 7 : -1, since: new Date(0), tags: [1, 2], 'x-other': 'a' },
    }),
    add: () => {
      throw refusal(api.shops.add, ['body', 'vatId'], 'is taken', { code: 'taken' });
    },
  },
};
const userOf = (given) =>
  given.headers?.get?.('x-user') ??
  given.headers?.['x-user'] ??
  given.multiValueHeaders?.['x-user']?.[0] ??
  given.req?.header?.('x-user');
async function before(given) {
  const user = userOf(given);
  if (user === 'forgotten') return undefined;
  return user ? { context: { user } } : { status: 401, body: { reason: 'who?', secret: 1 } };
}

for (const [name, create] of Object.entries(MOUNTED)) {
  describe(`a tree of endpoints in ${name}`, () => {
    // Fastify's router has no way to match a delimiter that is escaped.
    const escaped = name.startsWith('Fastify') ? String : encodeURIComponent;
    const served = async (options) => serve(await create(api, handlers, () => {}, options));

    it('prefers a fixed segment, however it is spelled', async () => {
      const url = await served();
      const names = [];
      for (const last of [
        '7',
        'mine',
        'caf%C3%A9',
        `caf${name === 'Hono 4.0.0' ? '%C3%A9' : '%c3%a9'}`,
        '$metadata',
        escaped('$metadata'),
        '@me',
        escaped('@me'),
        'metadata',
      ])
        names.push((await send(url, { path: `/shops/1/tasks/${last}` })).json?.name);
      same(names, ['task 7', 'mine', 'café', 'café', 'metadata', 'metadata', 'me', 'me', 'task metadata']);
    });
    if (!name.startsWith('Lambda'))
      it('labels an endpoint by its own URL', async () => {
        const url = await served();
        const { labels } = await reported(async () => {
          for (const last of ['caf%C3%A9', '$metadata', escaped('$metadata')])
            await send(url, { path: `/shops/1/tasks/${last}` });
        });
        same(
          labels.map(({ label }) => label).filter((label) => !label.endsWith('response')),
          ['GET /shops/:shop_id/tasks/$metadata', 'GET /shops/:shop_id/tasks/café'],
        );
      });
    it('runs before ahead of the params, and goes on only with a context', async () => {
      const url = await served({ before });
      const as = (user) => ({ path: '/shops/1/tasks/mine', headers: { 'x-user': user } });
      same((await send(url, as('ann'))).json, { name: 'mine', user: 'ann' });
      same((await send(url, as('forgotten'))).status, 500);
      for (const request of [{ path: '/shops/x/tasks/7' }, json('{', '/shops/1/tasks')]) {
        const { status, text } = await send(url, request);
        same([status, text], [401, '{"reason":"who?"}']);
      }
    });
    it('sends declared headers, which the client parses', async () => {
      const { shops } = client(api, { baseUrl: await served() });
      const { headers, headerValues } = await shops.list({ path: { shop: 1 } });
      same([headerValues.total, headerValues.since, headerValues.tags], [7, new Date(0), [1, 2]]);
      same(
        ['x-total', 'since', 'total', 'x-other'].map((one) => headers.get(one)),
        ['7', '1970-01-01', null, 'a'],
      );
      same((await rejection(shops.list({ path: { shop: 2 } }))).status, 500);
    });
    if (!name.startsWith('Hono'))
      it("answers a refusal with the client's keys", async () => {
        const url = await served();
        expect((await send(url, json('{}', '/shops/1/tasks'))).text).to.contain('"path":"vat_id"');
        const { issues } = await rejection(client(api, { baseUrl: url }).shops.add({ path: { shop: 1 } }));
        same([issues[0].path, issues[0].code], [['vatId'], 'taken']);
      });
  });
}
