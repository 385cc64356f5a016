import { deepStrictEqual } from 'node:assert';
import { inspect } from 'node:util';
import { expect } from 'chai';
import { P, permit } from 'stronger-params';

export const show = (value) =>
  inspect(value, { depth: 4, breakLength: Infinity, maxStringLength: 70 }).slice(0, 120);

/** Unlike chai's, it also compares prototypes. */
export const same = (got, wanted) => deepStrictEqual(got, wanted);

export function thrown(attempt) {
  try {
    attempt();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

export const brief = (issues) => issues.map(({ kind, path }) => `${kind} ${path.join('/')}`.trim());

/** The issues of an Either, or of what a function throws, as 'kind path'. */
export const issues = (result) =>
  brief(typeof result === 'function' ? thrown(result).issues : (result.left ?? []));

/** A table of one parser. Each case also runs as a field, where a hot map may use the parser's inline test. */
export function table(name, parser, rows) {
  const asField = P.map({ field: parser });
  describe(name, () =>
    rows({
      reads(input, ...output) {
        const wanted = output.length > 0 ? output[0] : input;
        it(`reads ${show(input)}`, () => {
          same(parser.parse(input), { _tag: 'Right', right: wanted });
          if (input !== undefined) same(asField.assert({ field: input }).field, wanted);
        });
      },
      /** `expected` is the issues as 'kind path', joined with ', '. */
      refuses(input, expected = 'invalid', message) {
        it(`refuses ${show(input)}`, () => {
          const result = parser.parse(input);
          same(issues(result).join(', '), expected);
          if (message) expect(result.left[0].message).to.match(message);
          if (input === undefined) return;
          const below = result.left.map((issue) => ({ ...issue, path: ['field', ...issue.path] }));
          same(asField.parse({ field: input }).left, below);
        });
      },
    }),
  );
}

/** A programmer's mistake, which must be a TypeError that names it. */
export function mistake(attempt, message) {
  it(`${String(attempt).replace('() => ', '').replace(/\s+/g, ' ').slice(0, 90)} is a TypeError`, () => {
    expect(attempt).to.throw(TypeError, message);
  });
}

let labels = 0;

/** `permit` in log-only mode, under a label of its own so that no line is held back. */
export function logged(params, shape, options) {
  const lines = [];
  const logger = { warn: (line) => lines.push(line) };
  const value = permit(params, shape, { onInvalid: 'log', label: `call ${++labels}`, logger, ...options });
  return { value, lines };
}

export function nest(levels, wrap, innermost) {
  let value = innermost;
  for (let level = 0; level < levels; level++) value = wrap(value);
  return value;
}
