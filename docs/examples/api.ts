// A small API with its OpenAPI document at /openapi.json and its reference page at /docs.
import express from 'express';
import { P } from 'stronger-params';
import { errorHandler, mount } from 'stronger-params/express';
import { endpoint } from 'stronger-params/http';
import { openApi, referencePage } from 'stronger-params/openapi';

const shop = { shop_id: P.id.describe('The shop') };
const state = P.enum('open', 'packed', 'sent').named('State');
const line = P.map({
  sku: P.regexp(/^[A-Z]{3}-\d{4}$/)
    .required()
    .describe('The article, as printed on its label'),
  quantity: P.integer.and(P.between(1, 99)).default(1),
}).named('Line');
const order = P.map({ id: P.id.required(), state: state.required(), lines: P.array(line).required() }).named(
  'Order',
);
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
  responses: { 200: P.array(order).describe('The orders, newest first') },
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
  responses: { 201: order.describe('The new order') },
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
  responses: { 204: null },
});

export const document = openApi([listOrders, createOrder, setLogo], {
  title: 'Shop API',
  version: '1.0',
  description: 'Orders and settings of a shop.',
  servers: ['/'],
  license: { name: 'MIT', identifier: 'MIT' },
  securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
  security: [{ bearer: [] }],
});
const page = referencePage(document);

export const app = express();
mount(app, listOrders, (_params, _req, res) => res.json([]));
mount(app, createOrder, ({ body }, _req, res) =>
  res.status(201).json({ id: 1, state: 'open', lines: body.lines }),
);
mount(app, setLogo, (_params, _req, res) => res.sendStatus(204));
app.get('/openapi.json', (_req, res) => res.json(document));
app.get('/docs', (_req, res) => res.type('html').send(page));
app.use(errorHandler());

if (process.argv.includes('--serve'))
  app.listen(3000, '127.0.0.1', () => console.log('http://127.0.0.1:3000/docs'));
