import { inspect } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { check, onViolation, P, ParameterError, permit } from 'stronger-params';
import { dateFormat, datetimeIn } from 'stronger-params/dates';
import { startReport } from 'stronger-params/report';
import { anyValue, build, holds, parserSources, scalarSources, UNDECLARED } from '../support/arbitraries.js';
import { logged, same } from '../support/cases.js';

const SUFFIXES = [
  '.required()',
  '.nullable()',
  '.optional()',
  '.default(null)',
  '.transform((value) => [value])',
  '.chain((value) => (value === null ? { _tag: "Left", left: "no" } : { _tag: "Right", right: value }))',
  '.refine((value) => value !== null, "no")',
];
const logger = { warn() {} };
const IGNORE = { onInvalid: () => 'ignore', logger };
const cases = parserSources(SUFFIXES);
const options = fc.record({
  unknown: fc.constantFrom('strip', 'reject'),
  allowNull: fc.boolean(),
  form: fc.boolean(),
});
const print = (value) => inspect(value, { depth: 20, maxStringLength: null, maxArrayLength: null });

function deepFreeze(value) {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

describe('every built-in parser', () => {
  const parsers = [
    ...Object.values(P).filter((member) => typeof member !== 'function'),
    ...scalarSources.map(build),
    ...[
      P.json(),
      P.list(P.id),
      P.array(P.id),
      P.record(P.id),
      P.tuple(P.id),
      P.or(P.date, P.bigid, P.file, P.list(P.id)).exact(),
      P.map({ a: P.id }),
      P.length(1),
      P.byteLength({ max: 1 }),
      P.mediaType('*/*'),
      P.uniqueBy('a'),
      P.tagged('a', { b: {} }),
      P.map({}).rest(P.id),
    ],
    ...[P.lt(new Date(0)), dateFormat('dd/MM/yyyy'), datetimeIn('Europe/Berlin')],
  ];
  it('answers any value without throwing or changing it', () =>
    holds(300, anyValue, (value) => {
      const before = print(value);
      for (const parser of parsers) {
        expect(parser.parse(value)._tag).to.be.oneOf(['Left', 'Right']);
        permit({ value }, { value: parser }, { form: true, ...IGNORE });
      }
      same(print(value), before);
    }));
});

describe('generated shapes', () => {
  it('never change their input, and let no undeclared key out under either policy', () =>
    holds(600, cases, options, ({ source, inputs }, given) => {
      const parser = build(source);
      for (const input of inputs.map(deepFreeze)) {
        expect(
          print([check(input, parser, given).right, permit(input, parser, { ...given, ...IGNORE })]),
        ).not.to.contain(UNDECLARED);
      }
    }));

  it("log exactly when 'raise' throws, and otherwise give the same value", () =>
    holds(600, cases, options, ({ source, inputs }, given) => {
      const parser = build(source);
      for (const input of inputs) {
        const strict = check(input, parser, given);
        let heard;
        const value = permit(input, parser, {
          ...given,
          logger,
          onInvalid: ({ issues }) => (heard = issues) && 'ignore',
        });
        same(
          // A listener is not shown a message that quotes a hidden key.
          heard?.map(({ kind, code, path, message }, index) => ({
            kind,
            code,
            path,
            message: message === 'is not valid' ? strict.left[index].message : message,
          })),
          strict.left,
        );
        if (strict._tag === 'Right') same(value, strict.right);
      }
    }));

  it("throw under 'log' only a ParameterError for an enforced parser, and then always", () =>
    holds(400, parserSources([...SUFFIXES, '.enforce()']), ({ source, inputs }) => {
      const parser = build(source);
      for (const input of inputs) {
        try {
          permit({ input }, { input: parser }, IGNORE);
          if (source.endsWith('.enforce()')) same(check({ input }, { input: parser })._tag, 'Right');
        } catch (error) {
          if (!(error instanceof ParameterError)) throw error;
          same([source.includes('.enforce()'), check({ input }, { input: parser })._tag], [true, 'Left']);
        }
      }
    }));

  it('show no value under a redacted key or a sensitive parser', () => {
    const SECRET = 'hunter2';
    const poisoned = (value) => {
      if (typeof value !== 'object' || value === null) return SECRET;
      return Array.isArray(value)
        ? value.map(poisoned)
        : Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, poisoned(inner)]));
    };
    holds(300, cases, fc.constantFrom('strip', 'warn', 'reject', 'keep'), ({ source, inputs }, unknown) => {
      const shape = { password: build(source), other: build(source).sensitive().or(P.nil) };
      const seen = [];
      const report = startReport();
      const stop = onViolation((violation) => seen.push(violation));
      try {
        for (const input of inputs.map(poisoned)) {
          const params = {
            password: input,
            other: Array.isArray(input) || input === SECRET ? input : { ...input, [SECRET]: SECRET },
          };
          seen.push(logged(params, shape, { unknown }).lines);
          try {
            permit(params, shape, { unknown, logger: { warn: (line) => seen.push(line) } });
          } catch (error) {
            seen.push(error, error.toJSON());
          }
        }
      } finally {
        stop();
        report.stop();
      }
      expect(print([seen, report.toJSON()])).not.to.contain(SECRET);
    });
  });
});
