import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect } from 'chai';
import openapiTS, { astToString } from 'openapi-typescript';
import { P } from 'stronger-params';
import { handler } from 'stronger-params/fetch';
import { endpoint } from 'stronger-params/http';
import { toJsonSchema } from 'stronger-params/json-schema';
import { openApi, referencePage } from 'stronger-params/openapi';
import ts from 'typescript';
import { compileSchema } from '../support/ajv.js';
import { mistake, same } from '../support/cases.js';
import { plain } from '../support/servers.js';

const MARKUP = '<script>alert("x")</script>';
const category = P.lazy(() => P.map({ name: P.string.required(), children: [category] }));
const numbers = (separator) => P.list(P.id, { separator });

const search = endpoint({
  method: 'GET',
  url: '/shops/:shop_id/:kinds',
  tags: ['search', MARKUP],
  summary: MARKUP,
  description: `First\n\n${MARKUP}`,
  operationId: 'search',
  deprecated: true,
  path: { shop_id: P.id.describe('The shop'), kinds: P.list(P.string) },
  query: {
    ids: P.array(P.id)
      .and(P.length({ min: 1 }))
      .required(),
    commas: numbers(','),
    spaces: numbers(' '),
    pipes: numbers('|'),
    semicolons: numbers(';'),
    filter: { open: P.boolean, since: P.date },
    lines: [{ sku: P.string }],
    json: P.json({ a: P.id }),
    [MARKUP]: P.enum(MARKUP, 'b').default(MARKUP).describe(MARKUP),
  },
  headers: { 'X-Ids': P.list(P.id), 'X-One': [P.id], 'X-Piped': numbers('|') },
  responses: { 200: P.array(category).describe('The categories'), 404: null },
});
const upload = endpoint({
  method: 'POST',
  url: '/uploads',
  body: {
    photo: P.file.and(P.mediaType('image/png')).required(),
    extra: [P.file],
    tags: P.list(P.string),
    meta: { size: P.id },
    note: P.nonEmptyString,
  },
});
const create = endpoint({
  method: 'PUT',
  url: '/uploads',
  query: P.record(P.float.and(P.gt(0)).and(P.lt(1)), P.string.and(P.length(2))),
  body: {
    category,
    id: P.bigid.nullable(),
    payment: P.or(P.map({ type: P.literal('card').required() }), P.map({ iban: P.regexp(/^[A-Z]{2}/) })),
    raw: P.json([P.id.or(P.nil)]),
  },
  responses: { default: { any: P.anything } },
});
const INFO = {
  title: `Shop ${MARKUP}`,
  version: '1',
  description: MARKUP,
  servers: ['https://a.example', { url: 'https://b.example', description: MARKUP }],
};
const document = openApi([search, upload, create], INFO);
const operation = document.paths['/shops/{shop_id}/{kinds}'].get;

/** The pairs of one value, by the table of style examples in the OpenAPI specification. */
function pairsOf(name, value, { style, explode, content }) {
  if (content) return [[name, JSON.stringify(value)]];
  if (style === 'deepObject' && typeof value === 'object')
    return Object.entries(value).flatMap(([key, inner]) => pairsOf(`${name}[${key}]`, inner, { style }));
  if (!Array.isArray(value)) return [[name, value]];
  return explode === false
    ? [[name, value.join({ spaceDelimited: ' ', pipeDelimited: '|' }[style] ?? ',')]]
    : value.map((item) => [name, item]);
}

describe('openApi', () => {
  it('gives plain JSON that a validator accepts', async () => {
    same(document, JSON.parse(JSON.stringify(document)));
    same(await new Validator().validate(structuredClone(document)), { valid: true });
  });

  it('has schemas for OpenAPI 3.0 that a validator accepts', async () => {
    const parsers = [
      P.nil,
      P.id.and(P.gt(1)).nullable(),
      P.literal(1),
      P.file,
      P.json(),
      P.record(P.id, P.id),
      P.bigid.nullable(),
      P.string.and(P.byteLength({ max: 8 })),
    ];
    const schemas = Object.fromEntries(
      parsers.map((parser, index) => [`S${index}`, toJsonSchema(parser, { target: 'openapi-3.0' })]),
    );
    same(
      await new Validator().validate({
        openapi: '3.0.3',
        info: { title: 'a', version: '1' },
        paths: {},
        components: { schemas },
      }),
      { valid: true },
    );
  });

  it('gives types through openapi-typescript, which compile', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'types-'));
    const use = `
      const query: operations['search']['parameters']['query'] = { ids: [1], filter: { open: true } };
      // @ts-expect-error ids are numbers
      const wrong: typeof query = { ids: ['1'] };
      const tree: operations['search']['responses'][200]['content']['application/json'] = [{ name: 'a', children: [{ name: 'b' }] }];`;
    try {
      writeFileSync(join(folder, 'api.ts'), astToString(await openapiTS(structuredClone(document))) + use);
      const program = ts.createProgram([join(folder, 'api.ts')], {
        strict: true,
        types: [],
        lib: ['lib.es2020.d.ts'],
      });
      same(
        ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText),
        [],
      );
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  it('has styles by which a request is accepted', async () => {
    const lists = Object.fromEntries(
      ['ids', 'commas', 'spaces', 'pipes', 'semicolons'].map((name) => [name, [1, 2]]),
    );
    const values = {
      path: { shop_id: 7, kinds: ['a', 'b'] },
      query: {
        ...lists,
        filter: { open: true },
        lines: [{ sku: 'a' }, { sku: 'b' }],
        json: { a: 1 },
        [MARKUP]: 'b',
      },
      header: { 'X-Ids': [1, 2], 'X-One': [1], 'X-Piped': '1|2' },
    };
    const pairsIn = (place) =>
      operation.parameters
        .filter((parameter) => parameter.in === place)
        .flatMap((parameter) => {
          const value = values[place][parameter.name];
          same(compileSchema(parameter.schema ?? parameter.content['application/json'].schema)(value), true);
          return pairsOf(parameter.name, value, parameter);
        });
    const url = `http://localhost/shops/${pairsIn('path')
      .map(([, text]) => text)
      .join('/')}?${new URLSearchParams(pairsIn('query'))}`;
    const response = await handler(search, (params) => Response.json(params))(
      new Request(url, { headers: pairsIn('header') }),
    );
    same(await response.json(), {
      path: values.path,
      query: values.query,
      headers: { ...values.header, 'X-Piped': [1, 2] },
    });
  });

  it('has multipart where there is a file, with encodings by which it is accepted', async () => {
    const { required, content } = document.paths['/uploads'].post.requestBody;
    const { encoding } = content['multipart/form-data'];
    same(
      [required, Object.keys(content), encoding.photo],
      [true, ['multipart/form-data'], { contentType: 'image/png' }],
    );
    const photo = new File(['a'], 'a.png', { type: 'image/png' });
    const values = { photo, extra: [photo, photo], tags: ['a', 'b'], meta: { size: 1 }, note: 'a' };
    const body = new FormData();
    for (const [name, value] of Object.entries(values))
      pairsOf(name, value, encoding[name] ?? {}).forEach((pair) => body.append(...pair));
    const response = await handler(upload, async (params) => Response.json(await plain(params.body)))(
      new Request('http://localhost/uploads', { method: 'POST', body }),
    );
    same(await response.json(), await plain(values));
  });

  it('describes the error that is really sent', async () => {
    for (const [type, { schema }] of Object.entries(operation.responses[400].content)) {
      const response = await handler(search, () => Response.json({}))(
        new Request('http://localhost/shops/x/a', { headers: { accept: type } }),
      );
      same(
        compileSchema(document.components.schemas[schema.$ref.split('/').at(-1)])(await response.json()),
        true,
      );
    }
    same(Object.keys(document.paths['/uploads'].put.responses), ['400', '413', '415', 'default']);
  });

  it('requires path fields, and of an or only what every branch does', () => {
    same(
      operation.parameters.filter(({ required }) => required).map(({ name }) => name),
      ['shop_id', 'kinds', 'ids'],
    );
    const query = P.or(P.map({ a: P.id.required(), b: P.id.required() }), P.map({ a: P.string.required() }));
    const { parameters } = openApi([endpoint({ method: 'GET', url: '/', query })], INFO).paths['/'].get;
    same(
      parameters.map(({ name, required }) => [name, required]),
      [
        ['a', true],
        ['b', false],
      ],
    );
    same(document.paths['/uploads'].put.requestBody.required, false);
  });

  const at = (method, name) => endpoint({ method, url: `/:${name}`, path: { [name]: P.id } });
  mistake(() => openApi([upload, upload], INFO), /POST \/uploads/);
  mistake(() => openApi([at('GET', 'a'), at('GET', 'b')], INFO), /Two endpoints/);
  mistake(() => openApi([at('GET', 'a'), at('PUT', 'b')], INFO), /same names/);
  mistake(
    () => openApi([search, endpoint({ method: 'GET', url: '/', operationId: 'search' })], INFO),
    /operationId/,
  );
  mistake(() => openApi([endpoint({ method: 'GET', url: '/', headers: { a: { b: P.id } } })], INFO), /"a"/);
  mistake(() => openApi([{}], INFO), /endpoint/);
  mistake(() => openApi(search, INFO), /array/);
  mistake(() => openApi([], { title: 'a' }), /version/);
  mistake(() => openApi([], { ...INFO, servers: 'https://a.example' }), /servers/);
});

describe('referencePage', () => {
  const page = referencePage(JSON.parse(JSON.stringify(document)));
  const text = page
    .replaceAll(/<[^>]*>/g, '')
    .replaceAll('&#34;', '"')
    .replaceAll(/\s+/g, ' ');
  it('keeps every name and description text, and loads nothing', () =>
    expect(page).not.to.match(/<script|<link|<img|src=|href="[^#]|url\(/));
  it('links only to what is on the page', () => {
    const targets = [...page.matchAll(/href="#([^"]+)"/g)].map(
      ([, id]) => page.split(`id="${id}"`).length - 1,
    );
    same([targets.length > 5, new Set(targets)], [true, new Set([1])]);
  });
  for (const shown of [
    'shop_id integer required The shop 0 to 2147483647',
    'ids array of integer required at least 1 item',
    'written pipes=a|b',
    'written lines[0][key]=value',
    'since date',
    'default "&#60;script&#62;',
    'photo file required Must be of type image/png.',
    'note string at least 1 characternot blank',
    'id integer or string or null',
    'Either type string required always "card" Or iban string matches ^[A-Z]{2}',
    'keys: exactly 2 characters',
    'greater than 0less than 1',
    'children array of Input1',
    '200 The categories array of Output1',
  ]) {
    it(`shows ${shown}`, () => expect(text.replaceAll(' ', '')).to.contain(shown.replaceAll(' ', '')));
  }
  mistake(() => referencePage([search]), /openApi/);
});

describe('cookies', () => {
  const cookies = { page: P.id.required(), tags: P.list(P.string) };
  const document = openApi([endpoint({ method: 'GET', url: '/', cookies })], { title: 'T', version: '1' });

  it('are parameters in a valid document, and on its page', async () => {
    same(
      document.paths['/'].get.parameters.map(({ name, in: place, required, style }) => [
        name,
        place,
        required,
        style,
      ]),
      [
        ['page', 'cookie', true, undefined],
        ['tags', 'cookie', false, 'form'],
      ],
    );
    same(await new Validator().validate(document), { valid: true });
    expect(referencePage(document)).to.contain('<h4>Cookies</h4>');
  });
});
