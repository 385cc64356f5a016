// A small API with its client, its OpenAPI document at /openapi.json and its reference page at /docs.
// In an application the endpoints have a file of their own, which both the server and the client import.
import express from 'express';
import { P, type Infer } from 'stronger-params';
import { client } from 'stronger-params/client';
import { errorHandler, mount } from 'stronger-params/express';
import { endpoint } from 'stronger-params/http';
import { openApi, referencePage } from 'stronger-params/openapi';

const shop = { shopId: P.id.sentAs('shop_id').describe('The shop') };
const state = P.enum('open', 'packed', 'sent').named('State');
const line = P.map({
  sku: P.regexp(/^[A-Z]{3}-\d{4}$/)
    .required()
    .describe('The article, as printed on its label'),
  quantity: P.integer.and(P.between(1, 99)).default(1),
}).named('Line');
const order = P.map({
  id: P.bigid.required(),
  state: state.required(),
  placedAt: P.datetime.required().sentAs('placed_at'),
  lines: P.array(line).required(),
}).named('Order');
const payment = P.tagged('type', {
  card: { token: P.string.required() },
  invoice: { due: P.plainDate },
}).named('Payment');

const listOrders = endpoint({
  method: 'GET',
  url: '/shops/:shop_id/orders',
  operationId: 'listOrders',
  summary: 'List orders',
  tags: ['Orders'],
  path: shop,
  query: {
    state: P.list(state).describe('Only orders in these states'),
    placed: { since: P.datetime, until: P.datetime },
    limit: P.integer.and(P.between(1, 100)).default(20),
  },
  returns: { 200: P.array(order).describe('The orders, newest first') },
});

const createOrder = endpoint({
  method: 'POST',
  url: '/shops/:shop_id/orders',
  operationId: 'createOrder',
  summary: 'Place an order',
  tags: ['Orders'],
  path: shop,
  body: {
    lines: P.array(line)
      .and(P.length({ min: 1, max: 50 }))
      .and(P.uniqueBy('sku'))
      .required(),
    payment,
    email: P.email.describe('Where the receipt goes'),
  },
  returns: { 201: order.describe('The new order') },
});

const setLogo = endpoint({
  method: 'PUT',
  url: '/shops/:shop_id/logo',
  operationId: 'setLogo',
  summary: 'Replace the logo',
  tags: ['Shops'],
  path: shop,
  body: {
    image: P.file
      .and(P.mediaType('image/png'))
      .and(P.byteLength({ max: 500_000 }))
      .required(),
  },
  returns: { 204: null },
});

const endpoints = { listOrders, createOrder, setLogo };

export const document = openApi(Object.values(endpoints), {
  title: 'Shop API',
  version: '1.0',
  description: 'Orders and settings of a shop.',
  servers: ['/'],
  license: { name: 'MIT', identifier: 'MIT' },
  securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
  security: [{ bearer: [] }],
});
const page = referencePage(document);

// A row has more than `order` declares. The rest never leaves the server.
const rows: (Infer<typeof order> & { shopId: number; email: string | undefined })[] = [];

export const app = express();
mount(app, listOrders, ({ path, query: { state, placed, limit } }) => {
  const found = rows
    .filter((row) => row.shopId === path.shopId && (state?.includes(row.state) ?? true))
    .filter(
      ({ placedAt }) => placedAt >= (placed?.since ?? placedAt) && placedAt <= (placed?.until ?? placedAt),
    );
  return { status: 200, body: found.slice(0, limit) };
});
mount(app, createOrder, ({ path: { shopId }, body: { lines, email } }) => {
  const row = {
    id: BigInt(rows.length + 1),
    state: 'open' as const,
    placedAt: new Date(),
    lines,
    shopId,
    email,
  };
  rows.unshift(row);
  return { status: 201, body: row };
});
mount(app, setLogo, () => ({ status: 204 }));
app.get('/openapi.json', (_req, res) => res.json(document));
app.get('/docs', (_req, res) => res.type('html').send(page));
app.use(errorHandler());

/** Places an order, and lists those from its time on. */
export async function placeAndList(baseUrl: string): Promise<Infer<typeof order>[]> {
  const api = client(endpoints, { baseUrl, headers: () => ({ authorization: 'Bearer example' }) });
  const path = { shopId: 7 };
  const placed = await api.createOrder({
    path,
    body: { lines: [{ sku: 'ABC-1234' }], email: 'a@example.com' },
  });
  const listed = await api.listOrders({ path, query: { placed: { since: placed.body.placedAt } } });
  return listed.body;
}

if (process.argv.includes('--serve')) {
  const baseUrl = 'http://127.0.0.1:3000';
  app.listen(3000, '127.0.0.1', async () => console.log(await placeAndList(baseUrl), `${baseUrl}/docs`));
}
