import fc from 'fast-check';
import { toJsonSchema } from 'stronger-params/json-schema';
import { compileSchema } from '../support/ajv.js';
import { build, holds, parserSources } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

const asJson = (value) =>
  JSON.parse(JSON.stringify(value, (_key, inner) => (typeof inner === 'bigint' ? String(inner) : inner)));

describe('the JSON Schema of generated parsers', () => {
  after(() => delete globalThis.names);

  it('allows only input that the parser accepts, and all that it gives', () => {
    const cases = parserSources(
      [
        '.required()',
        '.nullable()',
        '.optional()',
        '.default(null)',
        '.default(-9)',
        '.exact()',
        '.describe("text")',
        '.named(`Name${globalThis.names++}`)',
      ],
      [],
      ['refine'],
    );
    globalThis.names = 0;
    let allowed = 0;
    holds(500, cases, fc.constantFrom('draft-2020-12', 'draft-07'), ({ source, inputs }, target) => {
      const parser = build(source);
      const [fitsInput, fitsOutput] = ['input', 'output'].map((side) =>
        compileSchema(toJsonSchema(parser, { target, side })),
      );
      for (const input of inputs) {
        const result = parser.parse(input);
        if (fitsInput(input) && ++allowed) same([input, result.left], [input, undefined]);
        if (result._tag === 'Right')
          same([result.right, fitsOutput(asJson(result.right))], [result.right, true]);
      }
    });
    same(allowed > 300, true);
  });
});
