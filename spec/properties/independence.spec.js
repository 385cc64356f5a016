import fc from 'fast-check';
import { check, encode, ParameterError, permit } from 'stronger-params';
import { toJsonSchema } from 'stronger-params/json-schema';
import { holds } from '../support/arbitraries.js';
import { same } from '../support/cases.js';
import { parsersOf, programs } from '../support/graphs.js';

const options = fc.record({ form: fc.boolean(), unknown: fc.constantFrom('strip', 'reject') });

/** What `attempt` gives, or the issues or the mistake that it throws. */
function caught(attempt) {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof ParameterError || error instanceof TypeError)) throw error;
    return { thrown: error.issues ?? error.message };
  }
}

/** All that a caller can see of how a parser reads an input: its verdict, what it logs and goes on with, and its way back. */
function readingOf(parser, input, given) {
  let logged;
  const onInvalid = ({ issues }) => (logged = issues) && 'ignore';
  const result = caught(() => check(input, parser, given));
  const salvage = caught(() => permit(input, parser, { ...given, onInvalid, logger: { warn() {} } }));
  return {
    input,
    result,
    salvage,
    logged,
    written: result.right && caught(() => encode(result.right, parser).right),
  };
}

/** The parsers, unless the program has a mistake that shows at once, such as a default that is no decimal. */
function built(source, how) {
  const parsers = caught(() => parsersOf(source, how));
  fc.pre(parsers.thrown === undefined);
  return parsers;
}

// A union that is joined to itself is read once. Its copy is a sibling, whose keys count as declared in every branch.
const mayJoinUnionToItself = (source) =>
  /^const (?:first|second).*(?:\.or\(|tagged)/m.test(source) && /shared\(.*\.and\(.*shared\(/.test(source);

const documentOf = (parser) =>
  ['input', 'output'].map((side) => caught(() => toJsonSchema(parser, { side })));

describe('a result depends on its parser, input and options alone:', () => {
  it('a used parser reads as a new one', () =>
    holds(150, programs(), options, fc.boolean(), ({ source, inputs }, given, lazies) => {
      const used = built(source, { lazies });
      for (const parser of used) {
        for (const input of inputs.flat()) readingOf(parser.exact(), input, {});
        for (const input of inputs.flat()) readingOf(parser, input, { form: !given.form });
      }
      used.forEach((parser, position) => {
        for (const input of inputs[position])
          same(readingOf(parser, input, given), readingOf(built(source, { lazies })[position], input, given));
      });
    }));

  it('a shared parser reads as its copies would', () =>
    holds(300, programs({ hasCircles: false }), options, ({ source, inputs }, given) => {
      fc.pre(!mayJoinUnionToItself(source));
      const [shared, copied] = [built(source), built(source, { copies: true })];
      for (const input of inputs[2])
        same(readingOf(shared[2], input, given), readingOf(copied[2], input, given));
    }));

  it('P.lazy(() => x) reads and logs as x', () =>
    holds(300, programs(), options, ({ source, inputs }, given) => {
      const [plain, lazy] = [built(source), built(source, { lazies: true })];
      for (const input of inputs[2]) {
        const wanted = readingOf(plain[2], input, given);
        // Each `P.lazy` counts as a level.
        if (!wanted.result.left?.some(({ kind }) => kind === 'limit'))
          same(readingOf(lazy[2], input, given), wanted);
      }
    }));

  // In a circle, a further `P.lazy` moves the place where a schema refers to itself.
  it('P.lazy(() => x) is documented as x', () =>
    holds(300, programs({ hasCircles: false }), ({ source }) => {
      const [plain, lazy] = [built(source), built(source, { lazies: true })];
      same(documentOf(lazy[2]), documentOf(plain[2]));
    }));
});
