import { Validator } from '@seriousme/openapi-schema-validator';
import { type } from 'arktype';
import { P } from 'stronger-params';
import { permitRequest } from 'stronger-params/fetch';
import { toJsonSchema } from 'stronger-params/json-schema';
import * as v from 'valibot';
import { z } from 'zod';
import { compileSchema } from '../support/ajv.js';
import { same } from '../support/cases.js';

const schemaOf = (parser, options) => toJsonSchema(parser, { target: 'openapi-3.0', ...options });
const offering = (offered) => ({
  '~standard': {
    version: 1,
    vendor: 'own',
    validate: (value) => ({ value }),
    jsonSchema: { input: () => offered, output: () => offered },
  },
});

const tree = z.object({
  name: z.string(),
  get children() {
    return z.array(tree).optional();
  },
});
const sku = z
  .string()
  .min(2)
  .meta({ id: 'Sku', examples: ['ab'] });

// The name, a schema, and values of which it accepts the first alone.
const SCHEMAS = [
  ['a format', z.ipv4(), ['10.0.0.1', 'x']],
  ['an object', z.strictObject({ n: z.int().min(1) }), [{ n: 1 }, { n: 0 }, {}, { n: 1, x: 1 }]],
  [
    'a schema that contains itself',
    tree,
    [
      { name: 'a', children: [{ name: 'b' }] },
      { name: 'a', children: [{ name: 1 }] },
    ],
  ],
  [
    'recursion further in',
    z.object({ tree }),
    [{ tree: { name: 'a', children: [] } }, { tree: { name: 'a', children: [{ tree: { name: 'b' } }] } }],
  ],
  [
    'a definition',
    z.object({ a: sku, b: sku.max(3) }),
    [
      { a: 'ab', b: 'ab' },
      { a: 'a', b: 'ab' },
      { a: 'ab', b: 'abcd' },
    ],
  ],
  [
    'a tuple',
    z.tuple([z.string(), sku]),
    [
      ['', 'ab'],
      ['', 'a'],
      [1, 'ab'],
    ],
  ],
  ['null beside a type', z.string().nullable(), [null, 1]],
  ['ArkType', type({ n: 'number > 1', 'tag?': "'a' | 'b'" }), [{ n: 2 }, { n: 1 }, { n: 2, tag: 'c' }]],
  ['a list of types', offering({ type: ['string', 'null'], minLength: 1 }), ['a', '', 1]],
  [
    'true and false as schemas',
    offering({ type: 'object', properties: { a: true, b: false } }),
    [{ a: 1 }, { b: 1 }],
  ],
  [
    'keywords beside a reference',
    offering({
      $ref: '#/$defs/a~1b',
      type: 'integer',
      minimum: 2,
      $defs: { 'a/b': { type: 'integer', minimum: 3 } },
    }),
    [3, 2],
  ],
];

describe('the JSON Schema of P.from', () => {
  for (const [name, schema, values] of SCHEMAS) {
    const shape = { field: P.from(schema) };
    for (const target of ['draft-2020-12', 'draft-07'])
      it(`holds for ${name} inside a map, in ${target}`, () => {
        const fits = compileSchema(toJsonSchema(shape, { target }));
        same(
          values.map((field) => fits({ field })),
          values.map((_, index) => index === 0),
        );
      });
    it(`is valid OpenAPI 3.0 for ${name}`, async () => {
      const { definitions, ...root } = JSON.parse(
        JSON.stringify(schemaOf(shape)).replaceAll('#/definitions/', '#/components/schemas/'),
      );
      const document = {
        openapi: '3.0.3',
        info: { title: '', version: '' },
        paths: {},
        components: { schemas: { root, ...definitions } },
      };
      same(await new Validator().validate(document), { valid: true });
    });
  }

  it('has a side for what is read and one for what is given', () => {
    const length = P.from(z.string().transform(Number).pipe(z.number())).and(P.gte(1));
    same(
      [schemaOf(length), schemaOf(length, { side: 'output' })],
      [{ type: 'string' }, { type: 'number', minimum: 1 }],
    );
  });

  it('takes a later check, and drops a default that an absent field never gets', () => {
    same(schemaOf(P.from(z.string()).and(P.length({ max: 3 }))), { type: 'string', maxLength: 3 });
    same(schemaOf(P.from(z.string().default('a'))), { type: 'string' });
  });

  it('is any value where none is offered', () => {
    for (const schema of [v.string(), z.date(), type('Date'), offering({ $ref: 'other.json' })])
      same(schemaOf(P.from(schema)), {});
    same(schemaOf(P.from(z.object({ at: z.date() }))).properties, { at: {} });
  });

  it('says that a body is text', async () => {
    const request = new Request('http://localhost/', { method: 'POST', body: 'a,b' });
    same(await permitRequest(request, { body: P.from(z.string()) }), { body: 'a,b' });
  });
});
