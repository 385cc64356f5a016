import fc from 'fast-check';
import { check } from 'stronger-params';
import { toJsonSchema } from 'stronger-params/json-schema';
import { build, grammar, holds, withInputs } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

const suffixes = ['.required()', '.nullable()', '.optional()', '.default(null)', '.sensitive()'];
const cases = withInputs(grammar({ suffixes, more: [], without: ['keysSentAs'] }).parser);

// Records and rests have none of these keys.
const spell = (name) => (['c', 'type', 'valueOf'].includes(name) ? name.toUpperCase() : name);
function spelled(value) {
  if (Array.isArray(value)) return value.map(spelled);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [spell(key), spelled(inner)]));
}

describe('a rewritten parser', () => {
  it('with keysSentAs reads the spelled input as the original reads the plain one', () =>
    holds(500, cases, fc.boolean(), ({ source, inputs }, form) => {
      const parser = build(source);
      for (const input of inputs) {
        const before = check(input, parser, { form });
        const after = check(spelled(input), parser.keysSentAs(spell), { form });
        same(after.right, before.right);
        same(
          after.left?.map(({ path }) => path),
          before.left?.map(({ path }) => path.map(spell)),
        );
      }
    }));

  it('with exact has the same schema, reads a form alike, and accepts no more of JSON', () =>
    holds(500, cases, ({ source, inputs }) => {
      const [parser, exact] = [build(source), build(source).exact()];
      // Two exact arrays of one field are not fused, so they say the same with `allOf`.
      if (!JSON.stringify(toJsonSchema(exact)).includes('allOf'))
        same(toJsonSchema(exact), toJsonSchema(parser));
      for (const input of inputs) {
        same(check(input, exact, { form: true }), check(input, parser, { form: true }));
        if (exact.parse(input)._tag === 'Right') same(parser.parse(input)._tag, 'Right');
      }
    }));
});
