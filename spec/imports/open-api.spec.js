import { type } from 'arktype';
import { expect } from 'chai';
import express from 'express';
import { P, permit } from 'stronger-params';
import { errorHandler, guard, guardAll } from 'stronger-params/express';
import { fromOpenApi } from 'stronger-params/openapi';
import { mergeReports } from 'stronger-params/report';
import * as v from 'valibot';
import { z } from 'zod';
import { json, serve } from '../support/apps.js';
import { same } from '../support/cases.js';
import { reported } from '../support/reports.js';
import { send } from '../support/servers.js';

const logger = { warn() {} };
const integer = { type: 'integer' };
const numbers = { type: 'array', items: integer };
const point = { type: 'object', properties: { x: integer, y: integer }, required: ['x'] };
const documentOf = (post, more, path = '/a/{id}') => ({
  openapi: '3.1.0',
  paths: { [path]: { post } },
  ...more,
});

/** Gives a function that sends a request, and gives what the handler has got, or else the status and issues. */
async function serving(document, options) {
  const guards = guardAll(fromOpenApi(document, options), { mode: 'replace', unknown: 'reject', logger });
  const shown = (_, value) => (value instanceof File ? `file ${value.size}` : value);
  const app = express().set('json replacer', shown).use(guards);
  app
    .post('/a/:id', ({ params, query, body }, res) => res.json({ path: params, query, body }))
    .use(errorHandler());
  guards.verify(app);
  const url = await serve(app);
  return async (path, init) => {
    const response = await fetch(url + path, { method: 'POST', ...init });
    const answer = await response.json();
    return response.ok
      ? answer
      : `${response.status} ${answer.errors.map((one) => `${one.path}:${one.code}`)}`;
  };
}

describe('a parameter of an imported document', () => {
  const XY = { x: 1, y: 2 };
  for (const [place, style, explode, schema, sent, wanted] of [
    ['path', undefined, undefined, integer, '7', 7],
    ['path', 'simple', false, numbers, '1,2', [1, 2]],
    ['path', 'simple', false, point, 'x,1,y,2', XY],
    ['path', 'simple', true, point, 'x=1,y=2', XY],
    ['path', 'label', false, integer, '.7', 7],
    ['path', 'label', false, numbers, '.1,2', [1, 2]],
    ['path', 'label', true, numbers, '.1.2', [1, 2]],
    ['path', 'label', true, point, '.x=1.y=2', XY],
    ['path', 'matrix', false, integer, ';id=7', 7],
    ['path', 'matrix', false, point, ';id=x,1,y,2', XY],
    ['path', 'matrix', true, numbers, ';id=1;id=2', [1, 2]],
    ['path', 'matrix', true, point, ';x=1;y=2', XY],
    ['path', undefined, undefined, { oneOf: [integer, { type: 'string', maxLength: 1 }] }, '1', 1],
    ['query', undefined, undefined, numbers, 'id=1&id=2', [1, 2]],
    ['query', undefined, undefined, numbers, 'id=1', [1]],
    ['query', 'form', false, numbers, 'id=1,2', [1, 2]],
    ['query', 'form', false, point, 'id=x,1,y,2', XY],
    ['query', 'spaceDelimited', undefined, numbers, 'id=1%202', [1, 2]],
    ['query', 'pipeDelimited', undefined, numbers, 'id=1|2', [1, 2]],
    ['query', 'deepObject', true, point, 'id[x]=1&id[y]=2', XY],
  ])
    it(`in the ${place} is read from ${sent}`, async () => {
      const ask = await serving(
        documentOf({ parameters: [{ name: 'id', in: place, style, explode, schema }] }),
      );
      const pathOf = (text) => (place === 'path' ? `/a/${text}` : `/a/1?${text}`);
      same((await ask(pathOf(sent)))[place].id, wanted);
      expect(await ask(pathOf(sent.replace(/\d/, 'no')))).to.match(/^400 id/);
    });

  it('may be an exploded object, JSON, or have a default', async () => {
    const parameters = [
      { name: 'at', in: 'query', schema: point },
      { name: 'ids', in: 'query', content: { 'application/json': { schema: numbers } } },
      { $ref: '#/components/parameters/page' },
    ];
    const components = {
      parameters: { page: { name: 'page', in: 'query', schema: { ...integer, default: 1 } } },
    };
    const ask = await serving(documentOf({ parameters }, { components }));
    same((await ask('/a/1?x=2&ids=[1]')).query, { x: 2, ids: [1], page: 1 });
    same(await ask('/a/1?ids=["1"]&z=1'), '400 ids/0:exact,z:unrecognized');
  });
  it('keeps the rules of an exploded object as a whole', async () => {
    const asking = (schema) => serving(documentOf({ parameters: [{ name: 'at', in: 'query', schema }] }));
    const ask = await asking({ ...point, maxProperties: 1 });
    same(await Promise.all(['', 'y=', 'y=1', 'x=1&y=1'].map(async (query) => ask(`/a/1?${query}`))), [
      { path: { id: '1' }, query: {} },
      { path: { id: '1' }, query: {} },
      '400 x:missing',
      '400 :maxProperties',
    ]);
    same((await (await asking({ oneOf: [point, integer] }))('/a/1?at=1')).query, { at: 1 });
  });
  it('keeps an exploded object secret', async () => {
    const [parameters, lines] = [[{ name: 'at', in: 'query', schema: { ...point, writeOnly: true } }], []];
    const { query } = fromOpenApi(documentOf({ parameters }))['POST /a/:id'];
    permit(new URLSearchParams('x=hunter'), query, {
      onInvalid: 'log',
      logger: { warn: (...all) => lines.push(all) },
    });
    expect(JSON.stringify(lines)).to.contain('redacted').and.not.to.contain('hunter');
  });
  it("may be a header or cookie, and an operation's replaces its path's", async () => {
    const own = [
      { name: 'X-Ids', in: 'header', required: true, schema: numbers },
      { name: 'Accept', in: 'header', schema: integer },
      { name: 'n', in: 'cookie', schema: integer },
    ];
    const document = documentOf({ parameters: own });
    document.paths['/a/{id}'].parameters = [{ name: 'x-ids', in: 'header', schema: false }];
    const ask = await serving(document);
    same((await ask('/a/1', { headers: { 'x-ids': '1, 2', cookie: 'n=1' } })).query, {});
    same(await ask('/a/1', { headers: { cookie: 'n=x' } }), '400 X-Ids:missing,n:integer');
  });
  it('is declared by a security scheme', async () => {
    const components = { securitySchemes: { key: { type: 'apiKey', in: 'query', name: 'k' } } };
    const more = { components, security: [{ key: [] }] };
    same((await (await serving(documentOf({}, more)))('/a/1?k=a')).query, { k: 'a' });
    same(await (await serving(documentOf({ security: [] }, more)))('/a/1?k=a'), '400 k:unrecognized');
  });
});

describe('the body of an imported document', () => {
  const typed = (contentType, body) => ({ body, headers: { 'content-type': contentType } });
  const withBody = (content, required) => documentOf({ requestBody: { content, required } });
  const user = {
    type: 'object',
    required: ['id'],
    properties: { id: { ...integer, readOnly: true }, n: integer, ids: numbers },
  };

  it('is read by its media type', async () => {
    const upload = { type: 'object', properties: { photo: { type: 'string', format: 'binary' }, at: point } };
    const ask = await serving(
      withBody({
        'application/json': { schema: user },
        'application/x-www-form-urlencoded': { schema: user, encoding: { ids: { explode: false } } },
        'multipart/form-data': { schema: upload },
        'text/plain': { schema: { type: 'string', maxLength: 2 } },
        'image/*': {},
      }),
    );
    const form = new FormData();
    form.set('photo', new File(['ab'], 'a.png'));
    form.set('at', '{"x":1}');
    const bodies = [
      typed('application/json', '{"n":1}'),
      { body: new URLSearchParams('n=1&ids=1,2') },
      { body: form },
      { body: 'ab' },
      typed('image/png', 'a'),
      {},
    ];
    same(await Promise.all(bodies.map(async (init) => (await ask('/a/1', init)).body)), [
      { n: 1 },
      { n: 1, ids: [1, 2] },
      { photo: 'file 2', at: { x: 1 } },
      'ab',
      'file 1',
      undefined,
    ]);
    form.set('photo', 'text');
    same(await ask('/a/1', { body: form }), '400 photo:file');
    same(await ask('/a/1', typed('application/json', '{"n":"1","id":1}')), '400 n:exact,id:unrecognized');
    same(await ask('/a/1', { body: 'abc' }), '400 :length');
  });
  it('must be sent if it is required, and in one of its types', async () => {
    const ask = await serving(withBody({ 'application/json': { schema: user } }, true));
    same(await ask('/a/1'), '400 :missing');
    expect(await ask('/a/1', { body: new URLSearchParams('n=1') })).to.match(/^415/);
    same(await ask('/a/1', typed('application/json', 'null')), '400 :map');
  });
  const FORM = 'application/x-www-form-urlencoded';
  const text = { type: 'string' };
  const objectOf = (properties, more) => ({ type: 'object', properties, ...more });
  const either = objectOf({ a: text, b: integer }, { oneOf: [{ required: ['a'] }, { required: ['b'] }] });
  const readings = { anyOf: [objectOf({ a: integer }), objectOf({ a: text })] };
  const nullableId = { anyOf: [{ ...integer, readOnly: true }, { type: 'null' }] };
  const asJson = { at: { contentType: 'application/json' } };
  for (const [declared, media, type, sent, wanted] of [
    [FORM, { schema: either }, FORM, 'b=1', { b: 1 }],
    [FORM, { schema: either }, FORM, 'a=1&b=1', '400 :oneOf'],
    [FORM, { schema: readings }, FORM, 'a=1', { a: 1 }],
    [FORM, { schema: objectOf({ at: point }), encoding: asJson }, FORM, 'at={"x":1}', { at: { x: 1 } }],
    ['text/plain', { schema: { ...integer, maximum: 3 } }, 'text/plain', '3', 3],
    ['text/plain', { schema: { ...integer, maximum: 3 } }, 'text/plain', '4', '400 :lte'],
    ['text/plain', { schema: { maxLength: 2 } }, 'text/plain', 'abc', '400 :length'],
    ['application/yaml', { schema: { ...text, maxLength: 2 } }, 'application/yaml', 'abc', '400 :length'],
    ['*/*', { schema: {} }, 'application/json', '{"a":1}', { a: 1 }],
    ['*/*', {}, 'image/png', 'ab', 'file 2'],
    ['application/*+json', { schema: point }, 'application/geo+json', '{"x":1}', { x: 1 }],
    [
      'application/json',
      { schema: objectOf({ id: nullableId }, { required: ['id'] }) },
      'application/json',
      '{}',
      {},
    ],
  ])
    it(`reads ${sent} for ${declared} ${JSON.stringify(media)}`, async () => {
      const answer = await (await serving(withBody({ [declared]: media })))('/a/1', typed(type, sent));
      same(answer.body ?? answer, wanted);
    });
  it('takes each version of a type', async () => {
    const content = {
      'application/json; v=1': { schema: point },
      'application/json; v=2': { schema: numbers },
    };
    const ask = await serving(withBody(content));
    for (const body of [{ x: 1 }, [1]]) same((await ask('/a/1', json(JSON.stringify(body)))).body, body);
  });
  for (const contentMediaType of [
    'text/csv',
    'image/svg+xml',
    'application/vnd.openxmlformats-officedocument',
  ])
    it(`takes a file of ${contentMediaType}`, async () => {
      const schema = objectOf({ sheet: { ...text, contentMediaType } });
      const body = new FormData();
      body.set('sheet', new File(['ab'], 'a', { type: contentMediaType }));
      const ask = await serving(withBody({ 'multipart/form-data': { schema } }));
      same((await ask('/a/1', { body })).body, { sheet: 'file 2' });
    });
  it('names what it cannot follow, and then refuses nothing', async () => {
    for (const [content, sent, pointer] of [
      [
        { [FORM]: { schema: objectOf({ at: point }), encoding: { at: { explode: true } } } },
        typed(FORM, 'x=1'),
        'encoding/at',
      ],
      [
        { 'application/pdf': { schema: { ...text, maxLength: 1 } } },
        typed('application/pdf', 'ab'),
        'application~1pdf',
      ],
    ]) {
      expect(() => fromOpenApi(withBody(content))).to.throw(TypeError, pointer);
      expect(await (await serving(withBody(content), { onUnsupported() {} }))('/a/1', sent)).to.have.property(
        'body',
      );
    }
    const parameters = [{ name: 'a', in: 'query', style: 'tabDelimited', schema: numbers }];
    expect(() => fromOpenApi(documentOf({ parameters }))).to.throw(TypeError, 'parameters/0/style');
  });
  it('never passes as XML unless the application knows', async () => {
    const [xml, sent, told] = [{ 'application/xml': { schema: user } }, typed('application/xml', '<a/>'), []];
    expect(() => fromOpenApi(withBody(xml))).to.throw(
      TypeError,
      '#/paths/~1a~1{id}/post/requestBody/content/application~1xml',
    );
    const both = withBody({ ...xml, 'application/json': { schema: user } });
    expect(await (await serving(both))('/a/1', sent)).to.match(/^415/);
    same(
      (await (await serving(both, { onUnsupported: (one) => told.push(one) }))('/a/1', sent)).body,
      'file 4',
    );
    same(told.length, 1);
  });
});

describe('fromOpenApi', () => {
  it('writes labels as routers do', () => {
    const labels = (path, prefix) => Object.keys(fromOpenApi(documentOf({}, {}, path), { prefix }));
    same(
      [labels('/', '/v1/'), labels('/'), labels('/{team-id}/{name}.json'), labels('/{id}:cancel')].flat(),
      ['POST /v1', 'POST /', 'POST /:team_id/:name.json', 'POST /:id\\:cancel'],
    );
  });
  it('leaves it to verify to name a route that nearly matches', async () =>
    expect((await serving(documentOf({}, {}, '/a/{key}')).catch((error) => error)).message).to.contain(
      'nearly POST /a/:id',
    ));
  it('says what is no document of its versions', () => {
    expect(() => fromOpenApi({ swagger: '2.0' })).to.throw(TypeError, 'Swagger 2');
    expect(() => fromOpenApi({})).to.throw(TypeError, '3.0 or 3.1');
    expect(() => fromOpenApi('openapi: 3.0.0')).to.throw(TypeError, 'YAML');
    const circle = { components: { parameters: { a: { $ref: '#/components/parameters/a' } } } };
    expect(() => fromOpenApi(documentOf({ parameters: [circle.components.parameters.a] }, circle))).to.throw(
      TypeError,
      'back to itself',
    );
  });
});

describe("a guard of another library's schema", () => {
  const guarded = (schema, options) =>
    serve(
      express()
        .post('/', guard({ body: P.from(schema) }, { logger, ...options }), (_req, res) => res.end())
        .use(errorHandler()),
    );
  const pathsOf = async (schema, body) =>
    (
      await send(await guarded(schema, { mode: 'check', unknown: 'reject' }), json(JSON.stringify(body)))
    ).json?.errors.map(({ path }) => path);
  async function rowOf(schema, body) {
    const done = (_req, res) => res.end();
    const url = await serve(
      express()
        .use(express.json())
        .post('/', guard({ body: P.from(schema) }, { mode: 'watch', logger }), done),
    );
    return String(mergeReports(await reported(() => send(url, json(JSON.stringify(body))))));
  }

  it('sees undeclared keys at every depth', async () => {
    const tree = z.object({
      name: z.string(),
      get kids() {
        return z.array(tree).optional();
      },
    });
    const pet = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('cat') }),
      z.object({ kind: z.literal('dog'), bark: z.number() }),
    ]);
    const schema = z.object({
      tree,
      pet,
      any: z.any(),
      loose: z.looseObject({}),
      byKey: z.record(z.string(), z.object({})),
    });
    const good = {
      tree: { name: 'a' },
      pet: { kind: 'dog', bark: 1 },
      any: { a: 1 },
      loose: { a: 1 },
      byKey: { a: {} },
    };
    same(await pathsOf(schema, good), undefined);
    const bad = {
      ...good,
      tree: { name: 'a', kids: [{ name: 'b', x: 1 }] },
      pet: { kind: 'cat', bark: 1 },
      byKey: { a: { x: 1 } },
      x: 1,
    };
    same(await pathsOf(schema, bad), ['tree/kids/0/x', 'pet/bark', 'byKey/a/x', 'x']);
    same(await pathsOf(type({ a: { b: 'number' } }), { a: { b: 1, c: 1 } }), ['a/c']);
    expect(await rowOf(schema, bad)).to.match(/body:tree\/kids\/\*\/x +undeclared/);
  });
  it('tells the branches of a union by their types, and follows the patterns of keys', async () => {
    const named = z.object({ a: z.string() });
    const sent = { a: 'a', admin: true };
    for (const other of [z.object({ a: z.number(), admin: z.boolean() }), z.record(z.string(), z.boolean())])
      same(await pathsOf(z.union([named, other]), sent), ['admin']);
    const coerced = z.union([z.object({ a: z.coerce.number(), admin: z.boolean() }), named]);
    same(await pathsOf(coerced, { a: '1', admin: true }), undefined);
    same(await pathsOf(z.looseRecord(z.string().regex(/^k/), named), { k: sent }), ['k/admin']);
  });
  it('leaves them to that library in permit', () =>
    same(permit({ x: 1 }, P.from(z.object({})), { unknown: 'reject' }), {}));
  it('is not ready where it cannot see them', async () => {
    expect(await rowOf(v.object({ a: v.number() }), { a: 1 })).to.contain('offers no JSON Schema');
    expect(await rowOf(z.unknown().pipe(z.object({})), { a: 1 })).to.contain('offers no JSON Schema');
    expect(await rowOf(v.array(v.number()), [1])).to.contain('needs 99 more calls');
  });
  it('names an asynchronous one as the cause', async () =>
    expect(
      await rowOf(
        z.object({}).refine(async () => true),
        {},
      ),
    ).to.match(/body: +asynchronous/));
});
