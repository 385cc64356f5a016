// A client that knows nothing but the document must be understood.
import { deepStrictEqual } from 'node:assert';
import { once } from 'node:events';
import express from 'express';
import { P } from 'stronger-params';
import { errorHandler, mount } from 'stronger-params/express';
import { endpoint } from 'stronger-params/http';
import { openApi } from 'stronger-params/openapi';
import SwaggerClient from 'swagger-client';

const png = new File([Uint8Array.of(137, 0, 255)], 'a.png', { type: 'image/png' });
const image = P.file.and(P.mediaType('image/png', 'image/jpeg'));
const nested = {
  owner: { name: P.string, address: { city: P.string }, ids: [P.id] },
  rooms: [{ beds: P.id.required(), view: P.boolean }],
  prices: P.record(P.id),
  tags: [P.string],
  grid: [[P.id]],
};
const nestedValue = {
  owner: { name: 'Zoë', address: { city: 'Bonn' }, ids: [1, 2] },
  rooms: [{ beds: 1, view: true }, { beds: 2 }],
  prices: { may: 90 },
  tags: ['a', 'b'],
  grid: [[1, 2], [3]],
};

// The body's parser, what the client is given, and the type that it must choose.
const CASES = [
  [image, png, 'image/png'],
  [P.file, png, 'application/octet-stream'],
  [P.string, 'é,b\n1,2\n', 'text/plain'],
  [P.json({ id: P.id.required() }), { id: 7 }, 'application/json'],
  [P.map({ id: P.id.required() }).optional(), undefined, undefined],
  [
    P.form({ code: P.string, scopes: [P.string], list: P.list(P.id), client: { id: P.id } }),
    { code: 'a b&é', scopes: ['x', 'y'], list: [1, 2], client: { id: 7 } },
    'application/x-www-form-urlencoded',
  ],
  [P.form(nested), nestedValue, 'application/json'],
  [
    { logo: image, more: [image], ...nested },
    { logo: png, more: [png, png], ...nestedValue },
    'multipart/form-data',
  ],
  [{ logo: image, rooms: nested.rooms }, { logo: png, rooms: [{ beds: 1 }] }, 'multipart/form-data'],
  [{ logo: image, meta: P.json({ id: P.id }) }, { logo: png, meta: { id: 7 } }, 'multipart/form-data'],
];

async function withBytes(value) {
  if (value instanceof Blob) return new Uint8Array(await value.arrayBuffer());
  if (typeof value !== 'object') return value;
  return Promise.all(Object.entries(value).map(async ([key, inner]) => [key, await withBytes(inner)]));
}

const app = express();
let received;
const endpoints = CASES.map(([body], index) =>
  endpoint({
    method: 'POST',
    url: `/${index}`,
    operationId: `send${index}`,
    body,
    responses: { 200: image },
  }),
);
for (const declared of endpoints)
  mount(app, declared, async ({ body }, req, res) => {
    received = { body, type: req.headers['content-type']?.split(';')[0] };
    res.type(req.accepts('png')).send(Buffer.from(await png.arrayBuffer()));
  });
const server = app.use(errorHandler()).listen(0, '127.0.0.1');
await once(server, 'listening');
const spec = openApi(endpoints, {
  title: 'Bodies',
  version: '1',
  servers: [`http://127.0.0.1:${server.address().port}`],
});

try {
  for (const [index, [, requestBody, type]] of CASES.entries()) {
    const { data } = await SwaggerClient.execute({ spec, operationId: `send${index}`, requestBody }).catch(
      (error) => {
        throw new Error(`Case ${index}: ${error.response?.text ?? error}`);
      },
    );
    deepStrictEqual(
      [index, received.type, await withBytes(received.body)],
      [index, type, await withBytes(requestBody)],
    );
    deepStrictEqual(await withBytes(data), await withBytes(png));
  }
} finally {
  server.close();
}
