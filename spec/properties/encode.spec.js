import { inspect } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { check, configure, encode, P } from 'stronger-params';
import { permitRequest } from 'stronger-params/fetch';
import { toJsonSchema } from 'stronger-params/json-schema';
import { compileSchema } from '../support/ajv.js';
import {
  anyValue,
  build,
  grammar,
  holds,
  holdsAsync,
  scalarSources,
  UNDECLARED,
  withInputs,
} from '../support/arbitraries.js';
import { same } from '../support/cases.js';

const { parser } = grammar({
  suffixes: [
    '.required()',
    '.nullable()',
    '.optional()',
    '.default(null)',
    '.refine((value) => value !== null, "no")',
    '.sensitive()',
    '.exact()',
    '.keysSentAs((name) => `${name}_`)',
  ],
  more: [
    [(source) => `P.json(${source})`, (inputs) => inputs.map((input) => JSON.stringify(input))],
    [(source) => `${source}.transform((value) => ({ box: value }), ({ box }) => box)`, (inputs) => inputs],
  ],
});
const cases = withInputs(parser);

const post = (body, headers) => new Request('http://localhost/', { method: 'POST', body, headers });
const TRIPS = {
  json: (json, shape) =>
    permitRequest(
      post(JSON.stringify(json), { 'content-type': 'application/json' }),
      { body: shape },
      { logger: { warn() {} } },
    ),
  query: (query, shape) =>
    permitRequest(new Request(`http://localhost/?${query}`), { query: shape }, { logger: { warn() {} } }),
  form: (form, shape) => permitRequest(post(form), { body: shape }, { logger: { warn() {} } }),
};
const tripOf = async (as, sent, shape) => Object.values(await TRIPS[as](sent, shape))[0];

/** The values that a generated parser gives for its inputs. */
const valuesOf = (shape, inputs) => inputs.flatMap((it) => check({ it }, shape).right ?? []);

/** Reading may add a default, which in these parsers is `null`, or `false` for a box. */
function withoutDefaults(read, value) {
  if (Array.isArray(read)) return read.map((item, index) => withoutDefaults(item, value?.[index]));
  if (read === null || Object.getPrototypeOf(read ?? 0) !== Object.prototype) return read;
  const kept = Object.entries(read).filter(
    ([key, inner]) => Object.hasOwn(value ?? {}, key) || (inner !== null && inner !== false),
  );
  return Object.fromEntries(kept.map(([key, inner]) => [key, withoutDefaults(inner, value?.[key])]));
}

describe('what encode gives', () => {
  for (const as of Object.keys(TRIPS)) {
    it(`reads back as the same value, as ${as}`, async () => {
      const seen = { Right: 0, Left: 0 };
      await holdsAsync(500, cases, async ({ source, inputs }) => {
        const shape = build(`P.map({ it: ${source} })`);
        for (const value of valuesOf(shape, inputs)) {
          const { _tag, right } = encode(value, shape, { as });
          seen[_tag]++;
          if (_tag === 'Right') same(withoutDefaults(await tripOf(as, right, shape), value), value);
        }
      });
      expect(seen.Right).to.be.above(Math.max(500, seen.Left * (as === 'json' ? 30 : 4)));
    });

    it(`keeps any text and key or gives an issue, as ${as}`, async () => {
      const pieces = [
        'a',
        '0',
        ' ',
        ',',
        '.',
        '[',
        ']',
        '=',
        '"',
        '\\',
        ';',
        '\n',
        '\r',
        '%22',
        '\ud800',
        '\ufeff',
        '\0',
        '{}',
        'é',
        '__proto__',
      ];
      const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 3 });
      const shape = P.map({ list: P.list(P.string), array: [P.string], inner: P.record(P.string) }).rest(
        P.string.or(P.record(P.string)),
      );
      const texts = fc.array(text, { minLength: 1, maxLength: 2 });
      const entry = (values) => fc.tuple(text, values).map((pair) => Object.fromEntries([pair]));
      const values = fc.oneof(
        ...[{ list: texts }, { array: texts }, { inner: entry(text) }].map((one) =>
          fc.record(one, { noNullPrototype: true }),
        ),
        entry(fc.oneof(text, entry(text))),
      );
      let written = 0;
      await holdsAsync(600, values, async (value) => {
        const { right } = encode(value, shape, { as });
        // A `rest` leaves out what it does not read.
        if (right !== undefined && ++written && !Object.hasOwn(value, '__proto__'))
          same(await tripOf(as, right, shape), value);
      });
      expect(written).to.be.above(200);
    });
  }

  it('has no undeclared key, whatever the value is', () =>
    holds(400, withInputs(grammar().parser), ({ source, inputs }) => {
      const shape = build(`P.map({ it: ${source} })`);
      for (const it of inputs)
        expect(inspect(encode({ it }, shape).right, { depth: 20 })).not.to.match(
          new RegExp(`${UNDECLARED}"?:`),
        );
    }));

  it('is the same from generated code, issues too', () =>
    holds(400, cases, ({ source, inputs }) => {
      const outcomes = () => {
        const shape = build(`P.map({ it: ${source} })`);
        const values = [...valuesOf(shape, inputs), ...inputs.map((it) => ({ it }))];
        return inspect(
          values.map((value) => encode(value, shape)),
          { depth: 30 },
        );
      };
      const hot = outcomes();
      const restore = configure({ compile: false });
      try {
        same(outcomes(), hot);
      } finally {
        restore();
      }
    }));

  it('is, for a scalar, an issue or a value of its type that its schema knows', () => {
    const scalars = scalarSources.map(build).map((scalar) => {
      const { anyOf, ...one } = toJsonSchema(scalar);
      return {
        scalar,
        hasType: compileSchema({ anyOf: (anyOf ?? [one]).map(({ type }) => (type ? { type } : {})) }),
      };
    });
    holds(300, anyValue, (value) => {
      for (const { scalar, hasType } of scalars) {
        const { _tag, right } = encode(value, scalar);
        if (_tag === 'Left' || right === undefined) continue;
        same(typeof scalar.assert(JSON.parse(JSON.stringify(right))), typeof value);
        if (typeof value === 'number' || value instanceof Date) same([right, hasType(right)], [right, true]);
      }
    });
  });

  it('is, for a Date, what toISOString gives', () =>
    holds(
      3000,
      fc.date({
        min: new Date('0000-01-01'),
        max: new Date('9999-12-31T23:59:59.999Z'),
        noInvalidDate: true,
      }),
      (date) => same(encode(date, P.datetime).right, date.toISOString()),
    ));
});
