import { Validator } from '@seriousme/openapi-schema-validator';
import { expect } from 'chai';
import { encode, P } from 'stronger-params';
import { endpoint } from 'stronger-params/http';
import { openApi, referencePage } from 'stronger-params/openapi';
import { z } from 'zod';
import { compileSchema } from '../support/ajv.js';
import { build, holds, parserSources } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

const documentOf = (declaration) =>
  openApi([endpoint({ method: 'POST', url: '/', ...declaration })], { title: 'Shop', version: '1' });
const responsesOf = (declaration) => documentOf(declaration).paths['/'].post.responses;
const schemaOf = (shape) => responsesOf({ returns: { 200: shape } })[200].content['application/json'].schema;

describe('returns in OpenAPI', () => {
  it('is described as it is sent', () => {
    const { properties, required, additionalProperties } = schemaOf(
      P.map({
        shopId: P.bigid.and(P.gte(1n)).required(),
        soldOn: P.date,
        seenAt: P.unixTime,
        pageSize: P.id.default(20),
        euros: P.id.transform((cents) => cents / 100),
        filter: P.json({ a: P.id }),
        size: P.from(z.string().transform((text) => text.length)),
      }).keysSentAs('snake_case'),
    );
    same(
      Object.entries(properties).map(([key, { type }]) => `${key} ${type}`),
      [
        'shop_id string',
        'sold_on string',
        'seen_at integer',
        'page_size integer',
        'euros integer',
        'filter string',
        'size string',
      ],
    );
    same([properties.sold_on.format, required, additionalProperties], ['date', ['shop_id'], undefined]);
  });

  it('stands beside responses and the errors, under one status too', async () => {
    const shop = P.map({ shopName: P.text.sentAs('shop_name'), id: P.bigid }).named('Shop');
    const document = documentOf({
      body: shop,
      returns: { 200: shop, 201: P.file.and(P.mediaType('image/png')), 400: { why: P.string }, 404: null },
      responses: { 401: shop },
    });
    same(await new Validator().validate(structuredClone(document)), { valid: true });
    const { responses } = document.paths['/'].post;
    const json = (status) => responses[status].content['application/json'].schema;
    same(Object.keys(responses), ['200', '201', '400', '401', '404', '413', '415']);
    same(
      [json(200).$ref, json(401).$ref].map((ref) => ref.split('/').at(-1)),
      ['ShopOutput', 'ShopResult'],
    );
    same(
      [Object.keys(responses[201].content), json(400).anyOf.length, responses[404].content],
      [['image/png'], 2, undefined],
    );
    same(responsesOf({ returns: { 204: null } }).default, undefined);
  });

  it("has the client's keys in a discriminator, in examples and on the reference page", () => {
    const card = P.tagged('payKind', { card: { lastFour: P.string } }).keysSentAs('snake_case');
    same(schemaOf(card).discriminator.propertyName, 'pay_kind');
    const shop = P.map({ shopId: P.bigid.sentAs('shop_id') }).example({ shopId: 7n });
    same(schemaOf(shop).examples, [{ shop_id: '7' }]);
    expect(referencePage(documentOf({ returns: { 200: shop } })))
      .to.include('shop_id')
      .and.not.include('shopId');
  });

  it('allows all that generated parsers send', () => {
    const suffixes = [
      '.required()',
      '.nullable()',
      '.optional()',
      '.default(null)',
      '.exact()',
      '.keysSentAs((name) => `${name}_`)',
    ];
    let sent = 0;
    holds(500, parserSources(suffixes, [], ['refine']), ({ source, inputs }) => {
      const shape = { it: build(source) };
      const document = documentOf({ returns: { 200: shape } });
      const { schema } = document.paths['/'].post.responses[200].content['application/json'];
      const text = JSON.stringify({ ...schema, $defs: document.components.schemas }, (key, value) =>
        key === 'discriminator' ? undefined : value,
      );
      const fits = compileSchema({
        $schema: 'https://json-schema.org/draft/2020-12/schema',
        ...JSON.parse(text.replaceAll('#/components/schemas/', '#/$defs/')),
      });
      for (const it of inputs) {
        const wire = encode(P.map(shape).parse({ it }).right ?? { it }, shape).right;
        if (wire !== undefined && ++sent) same([wire, fits(wire)], [wire, true]);
      }
    });
    same(sent > 300, true);
  });
});
