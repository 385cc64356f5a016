import fc from 'fast-check';
import { check } from 'stronger-params';
import { build, buildWith, FEW_SCALARS, grammar, holds, withInputs } from '../support/arbitraries.js';
import { same } from '../support/cases.js';
import { members, readByManual } from '../support/reference.js';

const { parser, object } = grammar({
  suffixes: [
    '.required()',
    '.nullable()',
    '.optional()',
    '.default(null)',
    '.exact()',
    '.refine((value) => value !== null, "no")',
  ],
  scalars: FEW_SCALARS,
  more: [],
  without: ['form', 'partial'],
});
const distinct = (paths) => [...new Set(paths.map((path) => path.join('/')))].sort();

describe('the engine and the reference reader', () => {
  for (const form of [false, true]) {
    it(`agree on ${form ? 'forms' : 'JSON'}`, () => {
      const seen = { accepted: 0, refused: 0 };
      holds(800, withInputs(fc.oneof(parser, object)), ({ source, inputs }) => {
        const shape = `P.map({ it: ${source} })`;
        const [engine, reference] = [build(shape), buildWith(members, shape)];
        for (const it of inputs) {
          const { left, right } = check({ it }, engine, { form });
          const { value, paths } = readByManual(reference, { it }, form);
          same([it, right], [it, value]);
          seen[left ? 'refused' : 'accepted']++;
          // Which issues a union reports is not the reference's business.
          if (left && !/P\.(?:or|tagged)\(/.test(source))
            same(distinct(left.map(({ path }) => path)), distinct(paths));
        }
      });
      same([seen.accepted > 800, seen.refused > 800], [true, true]);
    });
  }
});
