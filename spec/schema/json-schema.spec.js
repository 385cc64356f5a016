import { expect } from 'chai';
import * as E from 'fp-ts/lib/Either.js';
import { P } from 'stronger-params';
import { dateFormat, datetimeIn } from 'stronger-params/dates';
import { toJsonSchema } from 'stronger-params/json-schema';
import { compileSchema } from '../support/ajv.js';
import { mistake, same } from '../support/cases.js';

const SAFE = Number.MAX_SAFE_INTEGER;
const id = { type: 'integer', format: 'int32', minimum: 0, maximum: 2 ** 31 - 1 };
// The flag u, with which validators compile a pattern, refuses this escape.
// eslint-disable-next-line regexp/no-useless-escape, regexp/strict, no-useless-escape
const NOT_UNICODE = /a\-/;
const string = { type: 'string' };
const tree = P.lazy(() => P.map({ children: P.array(tree.describe('A child')) }));

function writes(make, wanted, options) {
  it(`${String(make).slice(6).replace(/\s+/g, ' ')} ${Object.values(options ?? {})}`, () => {
    const schema = toJsonSchema(make(), options);
    delete schema.$schema;
    same(schema, wanted);
  });
}

function agreesWithSchema(parser, cases) {
  const fits = compileSchema(toJsonSchema(parser));
  for (const [sent, isRead] of cases)
    same([fits(sent), parser.parse(sent)._tag === 'Right'], [isRead, isRead]);
}

describe('toJsonSchema', () => {
  writes(() => P.integer.and(P.between(1, 5)).default(1).describe('A rank'), {
    type: 'integer',
    minimum: 1,
    maximum: 5,
    default: 1,
    description: 'A rank',
  });
  writes(() => P.float.and(P.gt(0)).and(P.lt(Infinity)), { type: 'number', exclusiveMinimum: 0 });
  writes(() => P.float.and(P.lte('0.1000000000000000000001')), { type: 'number', maximum: 0.1 });
  writes(() => P.float.and(P.gte('0.1000000000000000000001')), { type: 'number', exclusiveMinimum: 0.1 });
  writes(() => P.bigid.and(P.gte(1)), { type: 'integer', format: 'int64', minimum: 1, maximum: SAFE });
  writes(() => P.string.and(P.length({ max: 5 })).nullable(), {
    anyOf: [{ ...string, maxLength: 5 }, { type: 'null' }],
  });
  writes(() => P.enum('a', 'b'), { ...string, enum: ['a', 'b'] });
  writes(() => P.literal(1.5), { type: 'number', const: 1.5 });
  writes(() => P.regexp(/a|b/, { whole: true }), { ...string, pattern: '^(?:a|b)$' });
  writes(() => P.regexp(/a/y), { ...string, pattern: '^(?:a)' });
  writes(() => P.regexp(/^[^a]/i), { ...string, description: 'Must be text that matches /^[^a]/i.' });
  writes(() => P.regexp(NOT_UNICODE), {
    ...string,
    description: 'Must be text that matches /a\\-/.',
  });
  writes(() => P.decimal(4, 2).and(P.gte(0)).describe('A price'), {
    ...string,
    pattern: '^-?[0-9]{1,2}(?:\\.[0-9]{1,2})?$',
    description: 'A price\n\nMust be at least 0.',
  });
  writes(() => P.date.and(P.lt(new Date(0))).default(new Date(0)), {
    ...string,
    format: 'date',
    default: '1970-01-01T00:00:00.000Z',
    description: 'Must be before 1970-01-01T00:00:00.000Z.',
  });
  writes(() => P.string.transform((text) => text.length).and(P.gte(5)), string);
  writes(
    () => P.string.and(P.length(4)).and(P.decimal()).and(P.gte(0)).transform(String),
    {},
    { side: 'output' },
  );
  it('says a check on text that is read as a number', () =>
    same(toJsonSchema(P.string.and(P.id).and(P.gte(5))).description, 'Must be at least 5.'));
  writes(() => P.id.and(P.file), { ...id, description: 'Must be a file.' });
  writes(() => P.id.default(() => 1).refine(Boolean, 'no'), id);
  writes(() => P.array(P.id).and(P.length({ min: 1 })), { type: 'array', items: id, minItems: 1 });
  writes(() => P.record(P.id), { type: 'object', additionalProperties: id });
  writes(() => P.record(P.id, P.unixTime), {
    type: 'object',
    additionalProperties: id,
    description: 'Each key must be whole seconds since 1970.',
  });
  writes(() => ({ a: P.id.required(), b: P.checkbox }), {
    type: 'object',
    properties: { a: id, b: { type: 'boolean', default: false } },
    required: ['a'],
  });
  writes(
    () => ({ b: P.checkbox }),
    { type: 'object', properties: { b: { type: 'boolean' } }, required: ['b'], additionalProperties: false },
    { side: 'output' },
  );
  writes(() => P.unixTime, { ...string, format: 'date-time' }, { side: 'output' });
  writes(() => P.json(P.id), id, { side: 'output' });
  writes(() => P.id.default(-1), { anyOf: [id, { const: -1 }] }, { side: 'output' });

  const treeAt = (child) => ({
    Recursive1: {
      type: 'object',
      properties: { children: { type: 'array', items: { ...child, description: 'A child' } } },
    },
  });
  const modern = { $ref: '#/$defs/Recursive1' };
  const older = { allOf: [{ $ref: '#/definitions/Recursive1' }] };
  writes(() => tree, { ...modern, $defs: treeAt(modern) });
  writes(() => tree, { ...older, definitions: treeAt(older) }, { target: 'draft-07' });

  const OPENAPI = { target: 'openapi-3.0' };
  writes(() => P.enum('a', 'b').nullable(), { ...string, enum: ['a', 'b', null], nullable: true }, OPENAPI);
  writes(
    () => P.or(P.literal('a'), P.id, P.nil),
    { anyOf: [{ ...string, enum: ['a'] }, id, { ...string, nullable: true, enum: [null] }] },
    OPENAPI,
  );
  writes(() => P.id.and(P.gt(0)).and(P.lt(2 ** 40)), { ...id, exclusiveMinimum: true }, OPENAPI);

  const every = [
    ...Object.values(P).filter((member) => typeof member !== 'function'),
    ...[
      P.decimal(),
      P.decimal(2, 0),
      P.decimal(2, 2),
      P.enum('a', 1, 2n, true, null),
      P.regexp(/a/),
      P.json({ a: P.id }),
      P.custom(E.right),
      P.from(P.id),
      tree,
    ],
    ...[
      P.lt(1),
      P.lte(1n),
      P.gt('1'),
      P.gte(new Date(0)),
      P.between(1, 2),
      P.length(1),
      P.byteLength({ min: 1 }),
      P.mediaType('image/*'),
    ],
    ...[
      P.file.and(P.mediaType('image/*', 'a/b')).and(P.byteLength({ max: 5 })),
      P.decimal().and(P.length(4)),
      P.anything.and(P.wellFormed),
    ],
    ...[P.list(P.string), P.record(P.id, P.id), dateFormat('yyyy'), datetimeIn('UTC')],
  ];
  for (const target of ['draft-2020-12', 'draft-07']) {
    for (const side of ['input', 'output']) {
      it(`gives plain JSON that Ajv compiles, for every parser's ${side} in ${target}`, () => {
        for (const parser of every) {
          const schema = toJsonSchema(parser, { target, side });
          same(schema, JSON.parse(JSON.stringify(schema)));
          same(parser['~standard'].jsonSchema[side]({ target }), schema);
          expect(compileSchema(schema)).to.be.a('function');
        }
      });
    }
  }

  it('allows all of a 64-bit range as text, and no more', () => {
    const fits = compileSchema(toJsonSchema(P.integer64));
    const edges = [
      0n,
      9n,
      10n ** 18n,
      2n ** 63n - 1n,
      -(2n ** 63n),
      2n ** 63n,
      -(2n ** 63n) - 1n,
      93n * 10n ** 17n,
    ];
    same(
      edges.map((edge) => fits(String(edge))),
      [true, true, true, true, true, false, false, false],
    );
  });

  it('keeps the schema of a union from allowing what its rest draws away from another branch', () => {
    const union = P.or(P.map({ id: P.id.required() }).rest(P.id, P.regexp(/_gte$/)), P.map({ q: P.string }));
    agreesWithSchema(union, [
      [{ n_gte: 1 }, false],
      [{ id: 1, n_gte: 1 }, true],
      [{ q: 'a', other: 1 }, true],
    ]);
  });

  it("keeps a named union's optional map from allowing what another branch refuses", () => {
    const search = P.or(P.map({ q: P.string }), P.map({ id: P.id.required() })).named('Search');
    const union = search.or(P.map({ page: P.id }));
    agreesWithSchema(union, [
      [{ page: 'x' }, false],
      [{ page: 1 }, true],
      [{ id: 1 }, true],
      [{}, true],
    ]);
  });

  const endless = () => P.map({ next: P.lazy(endless) });
  mistake(() => toJsonSchema(endless()), /same parser/);
  mistake(() => toJsonSchema(P.id, { target: 'draft-04' }), /draft-04/);
  mistake(() => toJsonSchema(P.id, { side: 'both' }), /both/);
  mistake(() => toJsonSchema(), /toJsonSchema/);
});
