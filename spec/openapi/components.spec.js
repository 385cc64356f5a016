import { Validator } from '@seriousme/openapi-schema-validator';
import { expect } from 'chai';
import { P } from 'stronger-params';
import { endpoint } from 'stronger-params/http';
import { toJsonSchema } from 'stronger-params/json-schema';
import { openApi, referencePage } from 'stronger-params/openapi';
import { compileSchema } from '../support/ajv.js';
import { mistake, same } from '../support/cases.js';

const INFO = { title: 'T', version: '1' };
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const documentOf = (declared, info) =>
  openApi([endpoint({ method: 'POST', url: '/', ...declared })], { ...INFO, ...info });
const namesIn = (declared) => Object.keys(documentOf(declared).components.schemas).slice(0, -2);
const bodyOf = (document) => document.paths['/'].post.requestBody.content['application/json'].schema;
const isValid = async (document) =>
  same(await new Validator().validate(structuredClone(document)), { valid: true });

describe('named', () => {
  const state = P.enum('open', 'sent').named('State');
  const order = P.map({ state, n: P.id.default(1) })
    .describe('An order')
    .named('Order');

  it('makes one component, with what is said of a use beside the reference', () => {
    const document = documentOf({
      body: {
        a: order.required(),
        b: [order],
        c: order.describe('Mine'),
        d: state.default('open'),
        e: order.nullable(),
      },
    });
    const { a, b, c, d, e } = bodyOf(document).properties;
    same(
      [a, b.items, c, d, e.anyOf[0]],
      [
        ref('Order'),
        ref('Order'),
        { ...ref('Order'), description: 'Mine' },
        { ...ref('State'), default: 'open' },
        ref('Order'),
      ],
    );
    same(document.components.schemas.Order.description, 'An order');
  });

  it('adds Output only where both sides are used and differ, also by what they refer to', () => {
    same(namesIn({ body: order, responses: { 200: order } }), ['Order', 'State', 'OrderOutput']);
    same(namesIn({ responses: { 200: order } }), ['Order', 'State']);
    const orders = P.array(order).named('Orders');
    same(namesIn({ body: orders, responses: { 200: orders } }), [
      'Orders',
      'Order',
      'State',
      'OrdersOutput',
      'OrderOutput',
    ]);
  });

  it('takes equal schemas for one', () =>
    same(
      namesIn({
        body: { a: P.id.named('Id'), b: P.map({ n: P.id }).named('N'), c: P.map({ n: P.id }).named('N') },
      }),
      ['Id', 'N'],
    ));

  it('is not passed on to what is made of the parser', () => {
    same(
      namesIn({
        body: {
          a: order.omit('state'),
          b: order.pick('n').partial(),
          c: P.string.named('Code').and(P.length(2)),
        },
      }),
      [],
    );
    same(toJsonSchema(P.string.named('Code').and(P.length(2))).maxLength, 2);
  });

  it('lasts inside a larger or', () =>
    same(namesIn({ body: P.or(P.id, P.nil).named('Id').or(P.boolean) }), ['Id']));

  it('names a recursive parser, wherever the name is put', () => {
    const outside = P.lazy(() => P.map({ children: [outside] })).named('Tree');
    const inside = P.lazy(() => P.map({ children: [inside] }).named('Tree'));
    const lazy = P.lazy(() => P.map({ children: [lazy] }));
    const map = P.map({ children: [P.lazy(() => map)] });
    for (const body of [outside, inside, lazy.named('Tree'), map.named('Tree')]) {
      same(namesIn({ body }), ['Tree']);
      same(documentOf({ body }).components.schemas.Tree.properties.children.items, ref('Tree'));
    }
  });

  it('keeps files, JSON parameters and styles as they are documented without it', async () => {
    const document = documentOf({
      query: { filter: P.json({ a: P.id }).named('Filter'), ids: P.list(P.id).named('Ids') },
      body: P.map({ image: P.file.named('Image') }).named('Upload'),
    });
    const { parameters, requestBody } = document.paths['/'].post;
    same(
      [Object.keys(parameters[0].content), parameters[1].explode, Object.keys(requestBody.content)],
      [['application/json'], false, ['multipart/form-data']],
    );
    await isValid(document);
  });

  it('gives definitions in a JSON Schema', () => {
    for (const target of ['draft-2020-12', 'draft-07']) {
      const fits = compileSchema(toJsonSchema(order, { target }));
      same([fits({ state: 'open' }), fits({ state: 'lost' })], [true, false]);
    }
  });

  mistake(
    () => documentOf({ body: { a: P.id.named('A'), b: P.string.named('A') } }),
    /Two different schemas are named "A"/,
  );
  mistake(() => documentOf({ body: P.array(P.id.named('A')).named('A') }), /named "A"/);
  mistake(() => documentOf({ body: P.id.named('A'), responses: { 200: P.string.named('A') } }), /named "A"/);
  mistake(
    () => documentOf({ body: { order, other: P.id.named('OrderOutput') }, responses: { 200: order } }),
    /named "OrderOutput"/,
  );
  mistake(() => documentOf({ body: P.id.named('ParameterError') }), /named "ParameterError"/);
  mistake(() => P.id.named('a/b'), /argument of named/);
});

describe('P.tagged in a document', () => {
  const card = P.map({ number: P.string }).named('Card');
  const payment = P.tagged('type', { card, bank_transfer: { iban: P.string } });

  it('has a discriminator, whose branches are components', async () => {
    const document = documentOf({ body: payment.named('Payment') });
    const { Payment, Card } = document.components.schemas;
    const branches = [ref('Card'), ref('PaymentBankTransfer')];
    same(Payment, {
      type: 'object',
      oneOf: branches,
      discriminator: {
        propertyName: 'type',
        mapping: { card: branches[0].$ref, bank_transfer: branches[1].$ref },
      },
    });
    same([Card.properties.type.const, Card.required], ['card', ['type']]);
    expect(referencePage(document)).to.contain('chosen by').and.contain('iban');
    await isValid(document);
  });

  it('lets the name of a branch give way', () =>
    same(namesIn({ body: { payment, card, other: P.tagged('kind', { bank_transfer: {} }) } }), [
      'Card',
      'Card2',
      'BankTransfer',
      'BankTransfer2',
    ]));

  it('tells two uses of one named branch apart by their tags, on both sides', () => {
    const pay = P.tagged('type', { credit: card, debit: card }).named('Pay');
    same(namesIn({ body: pay, responses: { 200: pay } }), [
      'Pay',
      'PayOutput',
      'Card',
      'PayDebit',
      'CardOutput',
      'PayDebitOutput',
    ]);
  });

  it('may contain itself', () => {
    const term = P.tagged('op', { not: { of: P.lazy(() => term) }, yes: {} });
    same(namesIn({ body: term }), ['Not', 'Yes']);
    const fits = compileSchema(toJsonSchema(term));
    same([fits({ op: 'not', of: { op: 'yes' } }), fits({ op: 'not', of: { op: 'no' } })], [true, false]);
  });
});

describe('rest in a document', () => {
  it('is one more parameter of a query, and shows in the page', async () => {
    const document = documentOf({ query: P.map({ q: P.string }).rest(P.boolean, P.regexp(/_set$/)) });
    const [, { explode, schema }] = document.paths['/'].post.parameters;
    same([explode, schema.patternProperties], [true, { _set$: { type: 'boolean' } }]);
    expect(referencePage(document)).to.contain('any key that matches');
    await isValid(document);
  });

  it('is a parameter for each key of an enum', () => {
    const query = P.map({ q: P.string }).rest(P.id.required(), P.enum('q', 'n_gte', 'n_lte'));
    same(
      documentOf({ query }).paths['/'].post.parameters.map(({ name, required }) => [name, required]),
      [
        ['q', false],
        ['n_gte', false],
        ['n_lte', false],
      ],
    );
  });

  it('is any further key in OpenAPI 3.0', () =>
    same(
      toJsonSchema(P.map({}).rest(P.boolean, P.regexp(/_set$/)), { target: 'openapi-3.0' })
        .additionalProperties,
      { type: 'boolean' },
    ));
});

describe('what a published document says', () => {
  const MARKUP = '<script>';
  const info = {
    license: { name: 'MIT', url: 'javascript:alert(1)' },
    contact: { name: MARKUP, url: 'https://example.com', email: 'api@example.com' },
    securitySchemes: {
      bearer: { type: 'http', scheme: 'bearer', description: MARKUP },
      key: { type: 'apiKey', in: 'header', name: 'X-Key' },
      oauth: {
        type: 'oauth2',
        flows: { clientCredentials: { tokenUrl: 'https://example.com', scopes: { write: 'Writes' } } },
      },
      oidc: { type: 'openIdConnect', openIdConnectUrl: 'https://example.com' },
      tls: { type: 'mutualTLS' },
    },
    security: [{ bearer: [] }, { key: [], oauth: ['write'] }],
  };

  it('is in the document and the page', async () => {
    const document = documentOf({}, info);
    same(
      [document.info.license, document.info.contact, document.security, document.components.securitySchemes],
      [info.license, info.contact, info.security, info.securitySchemes],
    );
    await isValid(document);
    const page = referencePage(document);
    for (const text of ['MIT', 'mailto:api@example.com', 'X-Key', '(write)', 'clientCredentials'])
      expect(page).to.contain(text);
    expect(page).not.to.contain(MARKUP).and.not.contain('javascript:');
  });

  it("has an endpoint's own security in place of the document's", () => {
    const document = documentOf({ security: [] }, info);
    same(document.paths['/'].post.security, []);
    expect(referencePage(document)).to.contain('none').and.not.contain('(write)');
  });

  it('has errorStatus, and 400 only for a body', () => {
    const statuses = (declared) =>
      Object.keys(
        documentOf({ ...declared, responses: { 204: null } }, { errorStatus: 422 }).paths['/'].post.responses,
      );
    same(
      [statuses({}), statuses({ body: {} })],
      [
        ['204', '422'],
        ['204', '400', '413', '415', '422'],
      ],
    );
  });

  mistake(() => documentOf({ security: [{ bearer: [] }] }), /"bearer", which is not in securitySchemes/);
  mistake(() => documentOf({ security: ['bearer'] }), /security/);
  mistake(() => documentOf({}, { securitySchemes: { a: { type: 'http' } } }), /needs "scheme"/);
  mistake(() => documentOf({}, { securitySchemes: { a: 'bearer' } }), /type of the security scheme/);
  mistake(() => documentOf({}, { license: { url: 'a' } }), /name of the license/);
  mistake(() => documentOf({}, { license: { name: 'a', url: 'a', identifier: 'a' } }), /not both/);
  mistake(() => documentOf({}, { errorStatus: 500 }), /errorStatus/);
});
