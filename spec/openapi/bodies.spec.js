import { Validator } from '@seriousme/openapi-schema-validator';
import { expect } from 'chai';
import { P } from 'stronger-params';
import { permitRequest } from 'stronger-params/fetch';
import { endpoint } from 'stronger-params/http';
import { openApi, referencePage } from 'stronger-params/openapi';
import { z } from 'zod';
import { same } from '../support/cases.js';

const documentOf = (declared) =>
  openApi([endpoint({ method: 'POST', url: '/', ...declared })], { title: 'Shop', version: '1' });
const operationOf = (declared) => documentOf(declared).paths['/'].post;
const contentOf = (body) => operationOf({ body }).requestBody.content;

const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data';
const BYTES = 'application/octet-stream';
const ID = { id: P.id.required() };
const png = P.file.and(P.mediaType('image/png'));
const images = P.file.and(P.mediaType('image/png', 'image/jpeg'));

// The name, the body, its types, and whether it is required.
const BODIES = [
  ['a map', ID, [JSON_TYPE], true],
  ['a map that may be empty', { id: P.id }, [JSON_TYPE], false],
  ['a record', P.record(P.id), [JSON_TYPE], false],
  ['joined maps', P.map(ID).and(P.map({ n: P.id })), [JSON_TYPE], true],
  ['an optional map', P.map(ID).optional(), [JSON_TYPE], false],
  ['an array', [P.id], [JSON_TYPE], true],
  ['an array with a default', P.array(P.id).default([]), [JSON_TYPE], false],
  ['a file', P.file, [BYTES], true],
  ['an optional file', png.optional(), ['image/png'], false],
  ['a file of two types', images, ['image/png', 'image/jpeg'], true],
  [
    'a file that is checked twice',
    P.file.and(P.mediaType('image/*', 'text/csv')).and(P.mediaType('image/png', 'a/b')),
    ['image/png'],
    true,
  ],
  ['a named file that is transformed', png.named('Logo').transform((file) => file.size), ['image/png'], true],
  ['a file that may be null', png.nullable().describe('A logo'), ['image/png'], true],
  ['a file or a map', png.or(P.map(ID)), ['image/png', JSON_TYPE], true],
  ['text', P.string.transform((text) => text.split('\n')), ['text/plain', JSON_TYPE], true],
  ['text or an array', P.string.or(P.array(P.id)), ['text/plain', JSON_TYPE], true],
  ['JSON text', P.json(ID), [JSON_TYPE, 'text/plain'], true],
  ['a form', P.form(ID), [FORM, JSON_TYPE], true],
  ['a form that is nested deeply', P.form({ lines: [ID] }), [JSON_TYPE, FORM], false],
  ['a form with a file', P.form({ logo: png }), [MULTIPART], false],
  ['a map with a transformed file', { logo: png.transform((file) => file.size) }, [MULTIPART], false],
  ["another library's object with a file", P.from(z.object({ logo: z.file() })), [MULTIPART], true],
];

describe('the document of a body', () => {
  for (const [name, body, types, required] of BODIES)
    it(`says how ${name} is sent, and whether it must be`, async () => {
      const document = documentOf({ body });
      const { requestBody } = document.paths['/'].post;
      same([Object.keys(requestBody.content), requestBody.required], [types, required]);
      same(await new Validator().validate(document), { valid: true });
      const none = permitRequest(new Request('http://localhost/', { method: 'POST' }), { body });
      same(
        await none.then(
          () => false,
          () => true,
        ),
        required,
      );
    });

  it('asks for a body that is declared as required', () =>
    same(operationOf({ body: P.map({ id: P.id }).required() }).requestBody.required, true));

  it('has what JSON text holds under the type of JSON', () => {
    const content = contentOf(P.json(ID));
    same(content[JSON_TYPE], contentOf(ID)[JSON_TYPE]);
    same(content['text/plain'].schema.contentSchema, content[JSON_TYPE].schema);
  });

  it('keeps each alternative under its own type', () => {
    const content = contentOf(P.or(png, P.string, P.map(ID)));
    same(
      [
        content['image/png'].schema.format,
        content['text/plain'].schema,
        content[JSON_TYPE].schema.anyOf.map(({ type }) => type),
      ],
      ['binary', { type: 'string' }, ['string', 'object']],
    );
  });

  it('says how each field of a form is written', () => {
    const fields = { tags: [P.string], owner: ID, lines: [ID], other: P.from(z.object({})) };
    const brackets = { style: 'deepObject', explode: true };
    const encoding = {
      tags: { style: 'form', explode: true },
      owner: brackets,
      lines: brackets,
      other: brackets,
    };
    same(contentOf(P.form(fields))[FORM].encoding, encoding);
    same(contentOf({ ...fields, logo: images })[MULTIPART].encoding, {
      ...encoding,
      lines: { contentType: JSON_TYPE },
      logo: { contentType: 'image/png, image/jpeg' },
    });
  });

  it('has a file as a response under its own types', () => {
    const responses = { 200: images, 201: P.file.or(P.map(ID)), 202: P.string, 203: png.named('Logo') };
    const written = operationOf({ responses }).responses;
    same(
      Object.keys(responses).map((status) => Object.keys(written[status].content)),
      [['image/png', 'image/jpeg'], [BYTES, JSON_TYPE], [JSON_TYPE], ['image/png']],
    );
  });

  it("has another library's object in the query", () => {
    const filter = P.from(z.object({ q: z.string() }));
    const styleOf = (query) =>
      operationOf({ query }).parameters.map(({ style, schema }) => [style, schema.required]);
    same([styleOf({ filter }), styleOf(filter)], [[['deepObject', ['q']]], [['form', ['q']]]]);
  });
});

describe('the reference page of a body', () => {
  const textOf = (declared) =>
    referencePage(documentOf(declared))
      .replace(/<[^>]*>/g, '')
      .replace(/\s+/g, ' ');

  it('has its types, and whether it is required', () => {
    expect(textOf({ body: images, responses: { 200: png } }))
      .to.contain('Body file, as image/png or image/jpeg required')
      .and.contain('Success file, as image/png');
    expect(textOf({ body: png.optional() })).not.to.contain('image/png required');
  });

  it('names a 64-bit id, and leaves out its pattern', () =>
    expect(
      textOf({ body: { a: P.bigid, b: [P.ubigid], c: P.integer64 }, responses: { 200: { a: P.bigid } } }),
    )
      .to.contain('a 64-bit id')
      .and.contain('each: a 64-bit id, unsigned')
      .and.contain('a 64-bit integer')
      .and.not.contain('[0-9]'));
});
