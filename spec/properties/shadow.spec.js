import fc from 'fast-check';
import { check, onViolation, permit } from 'stronger-params';
import { toJsonSchema } from 'stronger-params/json-schema';
import { build, holds, parserSources, SUFFIXES, withRule } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

// A schema refuses two parsers of one name, and an example that does not fit.
const cases = parserSources(SUFFIXES.filter((suffix) => !/named|example/.test(suffix))).filter(({ source }) =>
  source.includes('.shadow('),
);
const options = fc.record({ form: fc.boolean(), unknown: fc.constantFrom('strip', 'reject') });
const codes = (issues = []) => issues.map(({ code }) => code);

describe('a parser with shadows', () => {
  it('reads and is documented as its current rules', () =>
    holds(400, cases, options, ({ source, inputs }, given) => {
      const [parser, current] = [source, withRule('current', source)].map(build);
      same(toJsonSchema(parser), toJsonSchema(current));
      for (const input of inputs) same(check(input, parser, given), check(input, current, given));
    }));

  it('speaks exactly if the call passes and the next shape refuses', () => {
    let spoken = 0;
    holds(800, cases, options, ({ source, inputs }, given) => {
      const [parser, next] = [source, withRule('next', source)].map((text) => build(`P.map({ v: ${text} })`));
      for (const input of [...inputs.map((v) => ({ v })), {}]) {
        const heard = [];
        const stop = onViolation(({ shadow, issues }) => shadow && heard.push(...issues));
        const passes = check(input, parser, given)._tag === 'Right';
        try {
          permit(input, parser, { ...given, logger: { warn() {} } });
        } catch (error) {
          if (passes) throw error;
        } finally {
          stop();
        }
        same(codes(heard), passes ? codes(check(input, next, given).left) : []);
        spoken += Math.sign(heard.length);
      }
    });
    same(spoken > 100, true);
  });
});
