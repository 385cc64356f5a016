// A small API with its client, its OpenAPI document at /openapi.json and its reference page at /docs.
// In an application the endpoints have a file of their own, which both the server and the client import.
import express, { type Request } from 'express';
import { P, type Infer } from 'stronger-params';
import { client } from 'stronger-params/client';
import { errorHandler, mount } from 'stronger-params/express';
import { endpoint, group, refusal, stream, withHeaders, type Handlers } from 'stronger-params/http';
import { openApi, referencePage } from 'stronger-params/openapi';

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

const orders = group(
  { url: '/orders', tags: ['Orders'] },
  {
    list: endpoint({
      method: 'GET',
      url: '/',
      operationId: 'listOrders',
      summary: 'List orders',
      query: {
        state: P.list(state).describe('Only orders in these states'),
        placed: { since: P.datetime, until: P.datetime },
        limit: P.integer.and(P.between(1, 100)).default(20),
      },
      returns: {
        200: withHeaders(P.array(order).describe('The orders, newest first'), {
          total: P.id.required().sentAs('x-total-count'),
        }),
      },
    }),
    create: endpoint({
      method: 'POST',
      url: '/',
      operationId: 'createOrder',
      summary: 'Place an order',
      body: {
        lines: P.array(line)
          .and(P.length({ min: 1, max: 50 }))
          .and(P.uniqueBy('sku'))
          .required(),
        payment,
        email: P.email.describe('Where the receipt goes'),
      },
      returns: { 201: order.describe('The new order') },
    }),
    export: endpoint({
      method: 'GET',
      url: '/export',
      operationId: 'exportOrders',
      summary: 'Export all orders',
      returns: { 200: stream(order) },
    }),
  },
);

const setLogo = endpoint({
  method: 'PUT',
  url: '/logo',
  operationId: 'setLogo',
  summary: 'Replace the logo',
  tags: ['Shops'],
  body: {
    image: P.file
      .and(P.mediaType('image/png'))
      .and(P.byteLength({ max: 500_000 }))
      .required(),
  },
  returns: { 204: null },
});

const endpoints = group(
  {
    url: '/shops/:shop_id',
    path: { shopId: P.id.sentAs('shop_id').describe('The shop') },
    returns: { 401: { reason: P.string.required() } },
  },
  { orders, setLogo },
);

export const document = openApi(endpoints, {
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
const rows: (Infer<typeof order> & { shopId: number; placedBy: string })[] = [];
const rowsOf = (shopId: number) => rows.filter((row) => row.shopId === shopId);

const handlers: Handlers<typeof endpoints, { user: string }> = {
  orders: {
    list({ path, query: { state, placed, limit } }) {
      const found = rowsOf(path.shopId)
        .filter((row) => state?.includes(row.state) ?? true)
        .filter(
          ({ placedAt }) =>
            placedAt >= (placed?.since ?? placedAt) && placedAt <= (placed?.until ?? placedAt),
        );
      return { status: 200, body: found.slice(0, limit), headers: { total: found.length } };
    },
    create({ path: { shopId }, body: { lines }, context }) {
      const gone = lines.findIndex(({ sku }) => sku.startsWith('OLD'));
      if (gone >= 0)
        throw refusal(orders.create, ['body', 'lines', gone, 'sku'], 'is sold out', { code: 'soldOut' });
      const id = BigInt(rows.length + 1);
      const row = { id, state: 'open' as const, placedAt: new Date(), lines, shopId, placedBy: context.user };
      rows.unshift(row);
      return { status: 201, body: row };
    },
    // Any async iterable will do, such as a database's cursor.
    export: ({ path }) => ({ status: 200, body: rowsOf(path.shopId) }),
  },
  setLogo: () => ({ status: 204 }),
};

const userOf = (req: Request) => (req.get('authorization') === 'Bearer example' ? 'Zoë' : undefined);

export const app = express();
mount(app, endpoints, handlers, {
  before(req) {
    const user = userOf(req);
    return user ? { context: { user } } : { status: 401, body: { reason: 'Sign in first.' } };
  },
});
app.get('/openapi.json', (_req, res) => res.json(document));
app.get('/docs', (_req, res) => res.type('html').send(page));
app.use(errorHandler());

/** Places an order, and reads the export of all. */
export async function placeAndExport(baseUrl: string): Promise<Infer<typeof order>[]> {
  const api = client(endpoints, {
    baseUrl,
    headers: { authorization: 'Bearer example' },
    throwOnError: true,
  });
  const path = { shopId: 7 };
  await api.orders.create({ path, body: { lines: [{ sku: 'ABC-1234' }], email: 'a@example.com' } });
  const all = [];
  for await (const one of (await api.orders.export({ path })).body) all.push(one);
  return all;
}

if (process.argv.includes('--serve')) {
  const baseUrl = 'http://127.0.0.1:3000';
  app.listen(3000, '127.0.0.1', async () => console.log(await placeAndExport(baseUrl), `${baseUrl}/docs`));
}
