import { expect } from 'chai';
import { check, P, permit } from 'stronger-params';
import { fromJsonSchema, toJsonSchema } from 'stronger-params/json-schema';
import { issues, same } from '../support/cases.js';

const integer = { type: 'integer' };
const object = (properties, more) => ({ type: 'object', properties, ...more });
const read = (schema, value, options) => check(value, fromJsonSchema(schema), options);
const accepted = (schema, ...values) =>
  values.filter((value) => fromJsonSchema(schema).parse(value)._tag === 'Right');
const rejecting = { unknown: 'reject' };

function logOf(value, schema) {
  const lines = [];
  permit(value, fromJsonSchema(schema), { onInvalid: 'log', logger: { warn: (line) => lines.push(line) } });
  return lines.join();
}

describe('the keys of an imported object', () => {
  const sent = { a: 1, b: 2 };
  it('are undeclared unless properties names them', () => {
    same(read(object({ a: integer }), sent).right, { a: 1 });
    same(issues(read(object({ a: integer }), sent, rejecting)), ['unrecognized b']);
    same(issues(read(object({ a: integer }, { additionalProperties: false }), sent)), ['unrecognized b']);
  });
  for (const [name, schema] of Object.entries({
    'additionalProperties: true': object({ a: integer }, { additionalProperties: true }),
    'a schema for them': object({}, { additionalProperties: integer }),
    'no properties': { type: 'object' },
    required: object({ a: integer }, { required: ['b'] }),
    allOf: { allOf: [object({ a: integer }), object({ b: integer })] },
    'the branches of anyOf that fit': { anyOf: [object({ a: integer }), object({ b: integer })] },
  }))
    it(`are kept by ${name}`, () => same(read(schema, sent, rejecting).right, sent));
  it('are stripped inside items and prefixItems', () =>
    same(read({ prefixItems: [object({ a: integer })], items: object({ b: integer }) }, [sent, sent]).right, [
      { a: 1 },
      { b: 2 },
    ]));
  it('get their defaults, which meet no required', () => {
    const page = object({ n: { $ref: '#/$defs/n' } }, { $defs: { n: { default: [1] } } });
    same(read(page, {}).right, { n: [1] });
    same(issues(read({ ...page, allOf: [{ required: ['n'] }] }, {})), ['missing n']);
  });
  it('are judged as they were sent, also in a join or after a rewrite', () => {
    const parser = fromJsonSchema(object({ aB: integer }, { maxProperties: 1 }));
    for (const made of [
      parser,
      parser.and(P.map({ c: P.id })),
      parser.keysSentAs('snake_case'),
      parser.exact(),
    ])
      same(issues(made.parse({ aB: 1, c: 1 })), ['incorrect']);
  });
});

describe('an imported union of objects', () => {
  const pet = (more) => object({ kind: { type: 'string' }, ...more }, { required: Object.keys(more) });
  const $defs = { Cat: pet({ lives: integer }), Dog: pet({ bark: integer }) };
  const oneOf = [{ $ref: '#/$defs/Cat' }, { $ref: '#/$defs/Dog' }];
  const byConstant = {
    oneOf: ['cat', 'dog'].map((tag, index) => ({ allOf: [oneOf[index], object({ kind: { const: tag } })] })),
    $defs,
  };
  const byName = { oneOf, discriminator: { propertyName: 'kind', mapping: { dog: '#/$defs/Dog' } }, $defs };

  it('has the issues of the tagged branch', () => {
    for (const schema of [byConstant, byName]) {
      same(issues(read(schema, { kind: 'dog', lives: 'x' })), ['missing bark']);
      same(issues(read(schema, { kind: 'fish' })), ['incorrect kind']);
    }
    same(issues(read(byName, { kind: 'Cat', bark: 'x' })), ['missing lives']);
  });
  it('or else those of the nearest', () =>
    same(issues(read({ oneOf, $defs }, { kind: 1, bark: 1 })), ['invalid kind']));
  it('may be what its branches extend', () => {
    const extending = (own) => ({ allOf: [{ $ref: '#' }, own] });
    same(accepted({ oneOf: [extending($defs.Cat), extending($defs.Dog)] }, { lives: 1 }, {}), [{ lives: 1 }]);
  });
  it('reads each level of a deep value a few times, and refuses one that is too deep', () => {
    let reads = 0;
    const link = (key) => object({ next: { $ref: '#' } }, { required: [key], minProperties: 1 });
    const nested = (depth, last) =>
      depth === 0
        ? last
        : Object.defineProperty({ next: nested(depth - 1, last) }, 'a', {
            enumerable: true,
            get: () => ++reads,
          });
    const schema = { oneOf: [link('a'), link('b')], not: { required: ['c'] } };
    same([read(schema, nested(100, { b: 1 }))._tag, read(schema, nested(100, {}))._tag], ['Right', 'Left']);
    expect(reads).to.be.below(5000);
    same(
      read(
        { not: { $ref: '#/$defs/a' }, $defs: { a: { items: { $ref: '#/$defs/a' } } } },
        JSON.parse('['.repeat(999) + ']'.repeat(999)),
      ).left[0].kind,
      'limit',
    );
    same(read(schema, nested(1000, {})).left[0].kind, 'limit');
  });
});

describe('the keywords of an imported schema', () => {
  for (const [format, good, bad] of [
    ['date', ['2024-02-29'], ['2023-02-29', '13 May 2014']],
    ['date-time', ['2026-01-02t03:04:05+01:00'], ['2026-01-02', '2026-01-02T03:04:05']],
    ['uuid', ['3F2504E0-4F89-41D3-9A0C-0305E82C3301'], [' 3f2504e0-4f89-41d3-9a0c-0305e82c3301']],
    ['email', ['a.b@c.example', '"a b"@c.example'], ['a..b@c.example', ' a@c.example', 'a']],
    ['uri', ['urn:a:b', 'ldap://[::1]/c?d#e'], ['/a', 'https://a.example/b c', 'https://a.example/%', 'a:[']],
    ['int32', ['anything'], []],
  ])
    it(`check the format ${format}, and convert nothing`, () => {
      same(accepted({ format }, ...good, ...bad, 7), [...good, 7]);
      same(good.map(fromJsonSchema({ format }).assert), good);
    });
  it('take a multiple by its digits', () =>
    same(accepted({ multipleOf: 0.01 }, 0.07, 19.99, 0.001), [0.07, 19.99]));
  it("are also those of OpenAPI 3.0's dialect", () => {
    same(accepted({ minimum: 1, exclusiveMinimum: true, maximum: 2, exclusiveMaximum: false }, 1, 2), [2]);
    same(accepted({ nullable: true, allOf: [integer] }, null, 1, 'a'), [null, 1]);
    same(accepted({ pattern: '^a\\_' }, 'a_', 'b'), ['a_']);
  });
  it('keep a password and what is writeOnly out of the log', () => {
    const schema = object({
      a: { type: 'integer', writeOnly: true },
      b: { format: 'password', minLength: 9 },
      c: integer,
    });
    expect(logOf({ a: 'one', b: 'two', c: 'six' }, schema))
      .to.contain('six')
      .and.not.match(/one|two/);
  });
  it('read the text of a form', () => {
    const schema = object({
      n: integer,
      ids: { type: 'array', items: integer, uniqueItems: true },
      on: { enum: [true] },
    });
    same(read(schema, new URLSearchParams('n=9007199254740993&ids=1&on=true')).right, {
      n: 9007199254740993n,
      ids: [1],
      on: true,
    });
    same(issues(read(schema, new URLSearchParams('ids=1&ids=01'))), ['incorrect ids/1']);
  });
  it('can be written again', () =>
    same(
      toJsonSchema(fromJsonSchema(object({ a: { type: 'string', minLength: 2 } }, { required: ['a'] })))
        .required,
      ['a'],
    ));
});

describe('a reference', () => {
  it('may have escapes, and start from an $id', () => {
    const inner = { $id: 'https://a.example/inner', $ref: '#/$defs/a~1b%20c', $defs: { 'a/b c': integer } };
    same(
      accepted(
        { $id: 'https://a.example/root', $ref: 'https://a.example/root#/$defs/inner', $defs: { inner } },
        1,
        'a',
      ),
      [1],
    );
  });
  it('may be one of thousands in a chain', () => {
    const $defs = Array.from({ length: 3000 }, (_, index) =>
      object({ next: { $ref: `#/$defs/${(index + 1) % 3000}` }, n: integer }),
    );
    const deep = Array(100)
      .fill()
      .reduce((next) => ({ next }), { n: 'x' });
    same(read({ $ref: '#/$defs/0', $defs }, deep).left[0].path.length, 101);
  });
  it('is built once, however many ways lead to it', () => {
    const twice = (index) => ({ $ref: `#/$defs/${index}` });
    const $defs = [
      ...Array.from({ length: 60 }, (_, index) => object({ a: twice(index + 1), b: twice(index + 1) })),
      integer,
    ];
    same(issues(read({ ...twice(0), $defs }, { a: { b: 1 } })), ['invalid a/b']);
  });
});

describe('what fromJsonSchema cannot say', () => {
  const schema = object({
    'a/b': { $ref: 'other.json' },
    c: { contains: integer, minLength: -1, maxLength: 1 },
    d: 7,
  });
  const pointers = [
    '#/properties/a~1b/$ref',
    '#/properties/c/contains',
    '#/properties/c/minLength',
    '#/properties/d',
  ];

  it('is listed in one TypeError', () => {
    for (const pointer of pointers)
      expect(() => fromJsonSchema(schema)).to.throw(TypeError, `\n- ${pointer} `);
  });
  it('is told to onUnsupported, and the rest is checked', () => {
    const told = [];
    const parser = fromJsonSchema(schema, { onUnsupported: ({ pointer }) => told.push(pointer) });
    same([told, issues(parser.parse({ 'a/b': { e: 1 }, c: 'ab' }))], [pointers, ['incorrect c']]);
  });
  it('includes a schema past its limits', () => {
    expect(() =>
      fromJsonSchema(
        Array(5000)
          .fill()
          .reduce((items) => ({ items }), {}),
      ),
    ).to.throw(TypeError, 'at most 100 deep');
    const allOf = Array.from({ length: 20 }, () => ({ anyOf: [{ minimum: 1 }, { maximum: 2 }] }));
    expect(() => fromJsonSchema({ allOf })).to.throw(TypeError, 'combinations');
    expect(() => fromJsonSchema('{}')).to.throw(TypeError, 'an object or a boolean');
  });
});

describe('an imported anyOf', () => {
  it('reads a value alike, whatever it has read before', () => {
    const keys = [...'abcdefgh'];
    const parser = fromJsonSchema({
      anyOf: keys.map((key) => ({ properties: { [key]: {} }, required: [key] })),
    });
    for (let bits = 1; bits < 2 ** keys.length; bits++) {
      const value = Object.fromEntries(keys.filter((_, at) => (bits >> at) & 1).map((key) => [key, 1]));
      same(parser.assert(value), value);
    }
  });
});
