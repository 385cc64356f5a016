import { once } from 'node:events';
import nodeFetch from 'node-fetch';
import { P } from 'stronger-params';
import { client } from 'stronger-params/client';
import { endpoint, stream } from 'stronger-params/http';
import { brief, same } from '../support/cases.js';
import { rejection } from '../support/clients.js';
import { listen } from '../support/servers.js';

const LONG = 'é'.repeat(300_000);
const api = {
  read: endpoint({
    method: 'GET',
    url: '/:status',
    path: { status: P.id },
    headers: { host: P.string },
    returns: { 200: { text: P.string } },
    responses: { 302: null },
  }),
};

/** As React Native's: its answers have no `body`. */
async function withoutStreams(url, init) {
  const response = await fetch(url, init);
  const { status, ok, headers } = response;
  const bytes = await response.arrayBuffer();
  const answer = { status, ok, headers, clone: () => answer, arrayBuffer: async () => bytes };
  return answer;
}

describe('the client', () => {
  let server, seen;
  before(async () => {
    server = await listen((req, res) => {
      seen = req.headers;
      res.writeHead(Number(req.url.slice(1)), {
        'content-type': 'application/json; charset=ISO-8859-1',
        location: '/200',
      });
      res.end(Buffer.from(JSON.stringify({ text: LONG })));
    });
  });
  after(() => server.close());
  const read = (status, options, parts, init) =>
    client(api, { baseUrl: server.url, ...options }).read({ path: { status }, ...parts }, init);

  for (const [name, send] of Object.entries({
    fetch,
    'node-fetch 2': nodeFetch,
    'a fetch without streams': withoutStreams,
  })) {
    it(`reads JSON as UTF-8 through ${name}, up to its limit`, async () => {
      same((await read(200, { fetch: send })).body.text === LONG, true);
      same(brief((await rejection(read(200, { fetch: send, maxBodyBytes: 1000 }))).issues), ['limit']);
    });
  }

  it('leaves the body of an undeclared answer readable under node-fetch 2', async () =>
    same((await (await rejection(read(409, { fetch: nodeFetch }))).response.json()).text === LONG, true));

  it('reads UTF-8 without a TextDecoder', async () => {
    const answer = await withoutStreams(`${server.url}/200`);
    const descriptor = Object.getOwnPropertyDescriptor(globalThis, 'TextDecoder');
    delete globalThis.TextDecoder;
    try {
      same((await read(200, { fetch: () => answer })).body.text === LONG, true);
    } finally {
      Object.defineProperty(globalThis, 'TextDecoder', descriptor);
    }
  });

  it('leaves out a header that is undefined', async () => {
    await read(
      200,
      { headers: () => ({ authorization: undefined, a: '1' }) },
      {},
      { headers: { b: undefined } },
    );
    same([seen.authorization, seen.a, seen.b], [undefined, '1', undefined]);
  });

  it('does not follow a redirect that responses declares', async () => same((await read(302)).status, 302));

  it('rejects a declared header that fetch would replace', async () =>
    same(brief((await rejection(read(200, {}, { headers: { host: 'a.example' } }))).issues), [
      'incorrect host',
    ]));
});

describe('a stream under node-fetch 2', () => {
  for (const [what, init] of [
    ['no signal', {}],
    ["the caller's signal", { signal: new AbortController().signal }],
  ])
    it(`is ended when its reader leaves, with ${what}`, async () => {
      let closed;
      const server = await listen((_req, res) => {
        closed = once(res, 'close');
        res.writeHead(200, { 'content-type': 'application/x-ndjson' }).write('1\n');
      });
      const ids = endpoint({ method: 'GET', url: '/', returns: { 200: stream(P.id) } });
      const { body } = await client({ ids }, { baseUrl: server.url, fetch: nodeFetch }).ids({}, init);
      for await (const id of body) {
        same(id, 1);
        break;
      }
      await closed.finally(server.close);
    });
});
