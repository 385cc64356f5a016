import { P } from '../../dist/index.js';
import { ordersShape, queryShape } from '../subjects/stronger-params.js';
import { fieldsOf, SKU, STATES, TOOLS } from '../workloads.js';

const text = P.string.required();
const float = P.float.required();

/** Plain objects that are built once, as an application would write them. */
export const SHAPES = {
  query: queryShape(),
  orders: ordersShape(),
  coordinates: { id: P.id.required(), points: P.array({ lat: float, lng: float }).required() },
  form: fieldsOf(text, P.id.required()),
  upload: { a: text, b: text, c: text, d: text, e: text, file: P.file.required() },
};

const object = (properties, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  required,
  additionalProperties: false,
});
const id = { type: 'integer', minimum: 0, maximum: 2 ** 31 - 1 };

/** For Fastify's own validator. */
export const JSON_SCHEMAS = {
  query: object(
    {
      when: { type: 'string', format: 'date-time' },
      crew: { type: 'integer', minimum: 0, maximum: 500 },
      tools: { type: 'string', pattern: `^(?:${TOOLS.join('|')})(?:,(?:${TOOLS.join('|')}))*$` },
      quiet: { type: 'boolean' },
      note: { type: 'string' },
      page: { ...id, default: 1 },
    },
    ['when', 'crew'],
  ),
  orders: object({
    lines: {
      type: 'array',
      items: object({
        id,
        sku: { type: 'string', pattern: SKU.source },
        quantity: { type: 'integer', minimum: 1, maximum: 99 },
        price: { type: 'string', pattern: '^-?\\d{1,6}\\.\\d\\d$' },
        state: { enum: STATES },
        gift: { type: 'boolean' },
      }),
    },
  }),
  coordinates: object({
    id,
    points: { type: 'array', items: object({ lat: { type: 'number' }, lng: { type: 'number' } }) },
  }),
};

const { properties, required } = JSON_SCHEMAS.query;
const parameters = Object.entries({
  ...properties,
  tools: { type: 'array', items: { type: 'string', enum: TOOLS } },
  utm: { type: 'string' },
}).map(([name, schema]) => ({
  name,
  in: 'query',
  allowReserved: true,
  schema,
  required: required.includes(name),
  explode: name !== 'tools',
}));
const responses = { 200: { description: 'OK' } };

/** The workloads `query` and `orders` as a contract. */
export const DOCUMENT = {
  openapi: '3.0.3',
  info: { title: 'Bench', version: '1' },
  paths: {
    '/': {
      get: { parameters, responses },
      post: {
        requestBody: { required: true, content: { 'application/json': { schema: JSON_SCHEMAS.orders } } },
        responses,
      },
    },
  },
};
