import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { check, permit } from 'stronger-params';
import { fromJsonSchema } from 'stronger-params/json-schema';
import { holds } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

const key = fc.constantFrom('a', 'b', 'c');
const scalar = fc.constantFrom(null, true, false, 0, 1, 2, 1.5, -1, 1e20, '', 'a', '2', 'ab', '😀', 'true');
const plain = { noNullPrototype: true };
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(key, tie('value'), plain),
    fc.constant({ 0: 1 }),
  ),
}));
const type = fc.constantFrom('object', 'object', 'array', 'integer', 'number', 'string', 'boolean', 'null');
const count = fc.nat(2);
const some = (arbitrary) => fc.array(arbitrary, { minLength: 1, maxLength: 3 });
const one = (keyword, arbitrary) => arbitrary.map((given) => ({ [keyword]: given }));

function schemas(isDraft7, more = () => []) {
  return fc.letrec((tie) => {
    const inner = fc.oneof(
      { maxDepth: 3, depthIdentifier: 'schema' },
      fc.oneof(fc.boolean(), one('type', type)),
      tie('schema'),
      tie('schema'),
    );
    // A reference stands only below a container, where it cannot lead round for ever.
    const part = fc.oneof({ arbitrary: inner, weight: 6 }, fc.constant({ $ref: '#' }));
    const keywords = [
      one('type', type),
      one('type', fc.uniqueArray(type, { minLength: 1, maxLength: 3 })),
      type.map((name) => ({ type: name, nullable: true })),
      one('enum', fc.uniqueArray(value, { minLength: 1, maxLength: 3, selector: JSON.stringify })),
      one('const', value),
      one('default', value),
      ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'].map((name) => one(name, count)),
      ...['Length', 'Items', 'Properties'].flatMap((name) => [
        one(`min${name}`, count),
        one(`max${name}`, count),
      ]),
      one('multipleOf', fc.constantFrom(2, 0.5)),
      one('pattern', fc.constantFrom('^a', '^.$')),
      one('uniqueItems', fc.boolean()),
      { arbitrary: one('properties', fc.dictionary(key, part, plain)), weight: 6 },
      { arbitrary: one('properties', one('a', one('const', scalar))), weight: 2 },
      { arbitrary: one('required', fc.uniqueArray(key)), weight: 2 },
      { arbitrary: one('additionalProperties', part), weight: 3 },
      one('propertyNames', inner),
      { arbitrary: one('items', part), weight: 2 },
      isDraft7
        ? fc.record({ items: some(part), additionalItems: part }, plain)
        : one('prefixItems', some(part)),
      ...['allOf', 'anyOf', 'oneOf'].map((name) => ({ arbitrary: one(name, some(inner)), weight: 3 })),
      one('not', inner),
      ...more(inner),
    ];
    return { schema: some(fc.oneof(...keywords)).map((parts) => Object.assign({}, ...parts)) };
  }).schema;
}

const values = fc.array(value, { minLength: 12, maxLength: 12 });
const options = { strict: false, validateSchema: false, ownProperties: true };

function validatorOf(ajv, schema) {
  const validate = ajv.compile(schema);
  ajv.removeSchema(schema);
  return (input) => {
    try {
      return validate(input);
    } catch {
      // Ajv's code for 2020-12 loses track of its own variables in a few schemas.
      return fc.pre(false);
    }
  };
}

describe('the verdict of fromJsonSchema', () => {
  for (const [name, ajv] of Object.entries({ 'draft 7': new Ajv(options), '2020-12': new Ajv2020(options) }))
    it(`is Ajv's in ${name}, and log-only mode logs just what it refuses`, () => {
      const verdicts = { true: 0, false: 0 };
      holds(600, schemas(name === 'draft 7'), values, (schema, inputs) => {
        const [parser, validate] = [fromJsonSchema(schema), validatorOf(ajv, schema)];
        for (const input of inputs) {
          const isValid = validate(input);
          let isLogged = false;
          permit({ input }, { input: parser }, { onInvalid: () => ((isLogged = true), 'ignore') });
          same([input, parser.parse(input)._tag === 'Right', !isLogged], [input, isValid, isValid]);
          verdicts[isValid]++;
        }
      });
      same(Math.min(verdicts.true, verdicts.false) > 1000, true);
    });

  it('refuses no valid value for what it leaves unchecked, and finds none of its keys undeclared', () => {
    const ajv = new Ajv2020(options);
    const unsupported = (inner) => [
      { arbitrary: fc.record({ if: inner, then: inner }, plain), weight: 3 },
      { arbitrary: one('patternProperties', one('^a', inner)), weight: 3 },
      { arbitrary: one('dependentRequired', one('a', fc.constant(['b']))), weight: 3 },
    ];
    holds(400, schemas(false, unsupported), values, (schema, inputs) => {
      const [parser, validate] = [fromJsonSchema(schema, { onUnsupported() {} }), validatorOf(ajv, schema)];
      for (const input of inputs.filter((given) => validate(given)))
        same([input, parser.parse(input)._tag], [input, 'Right']);
    });
    const patterned = { properties: { b: {} }, patternProperties: { '^a': {} }, additionalProperties: false };
    same(check({ a: 1 }, fromJsonSchema(patterned, { onUnsupported() {} }), { unknown: 'reject' }).right, {
      a: 1,
    });
  });
});
