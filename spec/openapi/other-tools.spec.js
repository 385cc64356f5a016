import { expect } from 'chai';
import { RE2JS } from 're2js';
import { P } from 'stronger-params';
import { endpoint, group, stream, withHeaders } from 'stronger-params/http';
import { toJsonSchema } from 'stronger-params/json-schema';
import { openApi, referencePage } from 'stronger-params/openapi';
import { build, scalarSources } from '../support/arbitraries.js';
import { mistake, same } from '../support/cases.js';

const get = (more, url = '/') => endpoint({ method: 'GET', url, ...more });
const documentOf = (api, info) => openApi(api, { title: 'T', version: '1', ...info });
const operationOf = (more, info) => documentOf([get(more)], info).paths['/'].get;
const inPlace = (parser) => toJsonSchema(parser, { target: 'openapi-3.0' });

describe('meta', () => {
  const ip = P.string.meta({ format: 'ipv4' });
  it('stays on its own parser, through later methods', () => {
    same(
      inPlace(
        ip
          .meta({ title: 'IP' })
          .and(P.length({ max: 15 }))
          .nullable(),
      ),
      { type: 'string', format: 'ipv4', title: 'IP', maxLength: 15, nullable: true },
    );
    same(inPlace(ip.or(P.boolean)).anyOf, [{ type: 'string', format: 'ipv4' }, { type: 'boolean' }]);
    same(inPlace(P.map({}).meta({ title: 'A' }).and(P.map({}))).title, 'A');
  });
  it('is in a component if it came before the name', () => {
    const { properties, $defs } = toJsonSchema({ a: ip.named('Ip').meta({ deprecated: true }) });
    same(
      [properties.a, $defs.Ip],
      [
        { $ref: '#/$defs/Ip', deprecated: true },
        { type: 'string', format: 'ipv4' },
      ],
    );
  });
  it('deprecates a parameter', () =>
    same(operationOf({ query: { a: P.id.meta({ deprecated: true }) } }).parameters[0].deprecated, true));
  mistake(() => P.id.meta('a'), 'The argument of meta');
});

describe('a document for other tools', () => {
  it('closes no answer, and keeps the names of its components', () => {
    const [open, strict] = [
      P.map({ a: { b: P.id } }).named('Open'),
      P.map({ a: P.id }).strict().named('Strict'),
    ];
    const body = { open, strict };
    const { components, paths } = documentOf([
      endpoint({ method: 'PUT', url: '/', body, returns: { 200: body }, responses: { 401: { a: P.id } } }),
    ]);
    const closed = Object.entries({ ...components.schemas, ...paths['/'].put.responses }).filter((entry) =>
      JSON.stringify(entry).includes('additionalProperties'),
    );
    same(
      closed.map(([name]) => name),
      ['Strict'],
    );
    expect(components.schemas).to.include.keys('Open', 'OpenOutput', 'StrictOutput');
  });
  const cents = [(n) => n / 100, (n) => n * 100];
  for (const [parser, wanted] of [
    [P.id.transform(...cents).default(5), 500],
    [P.id.default(500).transform(...cents), 500],
    [P.id.default(500).transform(cents[0]), 500],
    [P.id.transform(cents[0]).default(5), undefined],
    [P.map({ a: P.id.transform(cents[0]) }).default({ a: 5 }), undefined],
    [P.date.default(new Date(0)), '1970-01-01'],
    [P.unixTime.default(new Date(5000)), 5],
    [P.id.transform(cents[0], (n) => n.valueOf()).default(null), null],
  ])
    it(`has the default ${wanted} as it is sent`, () => same(toJsonSchema(parser).default, wanted));
  it('says what a query cannot leave empty, and names its parameters apart', () => {
    const query = P.map({ a: P.array(P.id).required(), b: [P.id], query: P.string }).rest(P.id);
    same(
      operationOf({ query }).parameters.map(({ name, schema }) => [name, schema.minItems]),
      [
        ['a', 1],
        ['b', undefined],
        ['query', undefined],
        ['query2', undefined],
      ],
    );
  });
  it('gives a tuple items', () =>
    same(
      operationOf({ returns: { 200: P.tuple(P.string, P.boolean) } }).responses[200].content[
        'application/json'
      ].schema.items,
      { anyOf: [{ type: 'string' }, { type: 'boolean' }] },
    ));
  it('has ranges, headers and streams, from a tree', () => {
    const api = {
      all: group(
        { returns: { '4XX': { why: P.string } } },
        {
          one: get({
            returns: { 200: withHeaders(stream(P.string), { n: P.boolean.required().sentAs('x-n') }) },
          }),
        },
      ),
    };
    const document = documentOf(api);
    const { 200: ok, 400: refused, '4XX': range } = document.paths['/'].get.responses;
    same(ok.headers, { 'x-n': { required: true, schema: { type: 'boolean' } } });
    same(Object.keys(ok.content), ['application/x-ndjson', 'text/event-stream']);
    same(refused.content['application/json'].schema.anyOf[1], range.content['application/json'].schema);
    expect(referencePage(document)).to.contain('a stream of').and.contain('x-n');
  });

  const ring = (count, finish) => {
    const models = Array.from({ length: count }, (_, n) =>
      finish(
        P.map({
          next: P.lazy(() => models[(n + 1) % count].nullable()),
          others: [P.lazy(() => models[(n * 7) % count])],
        }),
        n,
      ),
    );
    return models;
  };
  it('has hundreds of models that refer to each other', () => {
    const [first] = ring(600, (model, n) => model.named(`M${n}`));
    const { schemas } = documentOf([
      endpoint({ method: 'PUT', url: '/', body: first, returns: { 200: first } }),
    ]).components;
    same(
      [Object.keys(schemas).length, schemas.M599Output.properties.next.anyOf[0].$ref],
      [1202, '#/components/schemas/M0Output'],
    );
    expect(JSON.stringify(inPlace(first))).not.to.match(/\$ref|definitions/);
  });
  mistake(() => toJsonSchema(ring(100, (model) => model)[0]), 'must be named');
  const endless = () => P.map({ next: P.lazy(endless) }).named('Endless');
  mistake(() => toJsonSchema(endless()), 'the same parser at each level');

  it('has only patterns that RE2 compiles', () => {
    const more = [
      'P.decimal(1000, 0)',
      'P.decimal(1000, 1000)',
      'P.record(P.id, P.bigid)',
      'P.string.and(P.float)',
      'P.string.and(P.boolean)',
      'P.record(P.id, P.uuid)',
    ];
    const patterns = new Set();
    for (const parser of [...scalarSources, ...more].map(build))
      for (const side of ['input', 'output'])
        JSON.stringify(
          toJsonSchema(parser, { side }),
          (key, value) => (key === 'pattern' && patterns.add(value), value),
        );
    expect(patterns.size).to.be.above(20);
    for (const pattern of patterns) RE2JS.compile(pattern);
    expect(() => RE2JS.compile('(?!a)')).to.throw();
  });

  const bearer = { type: 'http', scheme: 'bearer' };
  const key = { type: 'apiKey', in: 'query', name: 'key' };
  for (const [parser, info, security] of [
    [P.string.required(), {}, [{ authorization: [] }]],
    [P.string, {}, [{ authorization: [] }, {}]],
    [P.string.required(), { securitySchemes: { bearer }, security: [{ bearer: [] }] }, undefined],
    [P.string.required(), { securitySchemes: { bearer } }, [{ bearer: [] }]],
    [
      P.string.required(),
      { securitySchemes: { key }, security: [{ key: [] }] },
      [{ key: [], authorization: [] }],
    ],
  ])
    it(`makes ${JSON.stringify(security)} of the header authorization, under ${JSON.stringify(info)}`, () => {
      const { paths, components } = documentOf([get({ headers: { Authorization: parser } })], info);
      same([paths['/'].get.security, paths['/'].get.parameters], [security, undefined]);
      expect(components.securitySchemes).to.include.keys(Object.keys(security?.[0] ?? { bearer }));
    });
});
