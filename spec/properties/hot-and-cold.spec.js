import { execFileSync } from 'node:child_process';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { configure, P, permit } from 'stronger-params';
import { compiler } from '../../dist/engine/compile/for-specs.js';
import { build, holds, parserSources } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

const cases = parserSources([
  '.required()',
  '.nullable()',
  '.optional()',
  '.default(null)',
  '.enforce()',
  '.sensitive()',
  '.message("no")',
  '.transform((value) => [value, globalThis.callbacks++])',
]);
const options = fc.record({
  unknown: fc.constantFrom('strip', 'warn', 'reject', 'keep'),
  allowNull: fc.boolean(),
  form: fc.boolean(),
  policy: fc.constantFrom('raise', 'ignore'),
});

/** All that a caller can see, key order and the count of callbacks included. */
function outcomes(source, inputs, { policy, ...given }) {
  const parser = build(source);
  globalThis.callbacks = 0;
  return inputs.map((input) => {
    const seen = [];
    const onInvalid = policy === 'raise' ? policy : (violation) => seen.push(violation) && policy;
    try {
      seen.push(permit(input, parser, { ...given, onInvalid, logger: { warn() {} } }));
    } catch (error) {
      seen.push(error.name, error.issues);
    }
    return inspect([seen, parser.parse(input), globalThis.callbacks], { depth: 30 });
  });
}

describe('generated code', () => {
  after(() => delete globalThis.callbacks);

  it('gives what the plain functions give', () => {
    const start = compiler.generated;
    holds(1200, cases, options, ({ source, inputs }, given) => {
      const hot = outcomes(source, inputs, given);
      const restore = configure({ compile: false });
      const generated = compiler.generated;
      try {
        same(outcomes(source, inputs, given), hot);
      } finally {
        restore();
      }
      same(compiler.generated, generated);
    });
    same(compiler.generated > start + 500, true);
  });

  it('is made for a plain shape that is reused, and not for one that is built per call', () => {
    const { hotAfter } = compiler;
    compiler.hotAfter = 100;
    try {
      const start = compiler.generated;
      const rows = Array(500).fill({ n: 1 });
      for (let call = 0; call < 300; call++) permit({ rows }, { rows: [{ n: P.id }] });
      same(compiler.generated, start);
      const shape = { n: P.id };
      for (let call = 0; call < 300; call++) permit({}, shape);
      same(compiler.generated, start + 1);
    } finally {
      compiler.hotAfter = hotAfter;
    }
  });

  it('is not needed where it is forbidden', () => {
    const script = `import { P } from 'stronger-params';
      const parser = P.map({ ids: [P.id] });
      for (let call = 0; call < 500; call++) parser.assert({ ids: [1] });
      console.log(JSON.stringify(parser.assert({ ids: ['1'], other: 1 })));`;
    same(
      String(
        execFileSync(process.execPath, [
          '--disallow-code-generation-from-strings',
          '--input-type=module',
          '-e',
          script,
        ]),
      ),
      '{"ids":[1]}\n',
    );
  });
});
