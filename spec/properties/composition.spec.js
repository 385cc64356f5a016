import { inspect } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { check, P, permit } from 'stronger-params';
import { build, FEW_SCALARS, grammar, holds, pairsWithInputs, withInputs } from '../support/arbitraries.js';
import { logged, same } from '../support/cases.js';

const form = fc.boolean();
const pathsOf = (...results) =>
  [...new Set(results.flatMap(({ left = [] }) => left.map(({ path }) => path.join('/'))))].sort();
const brief = (result) => result.right ?? pathsOf(result);
const always = (parser) => parser.refine(() => true, 'never');

/** No defaults and no say about other keys, which are all that joined maps share. */
const apart = grammar({
  suffixes: ['.required()', '.optional()', '.nullable()'],
  scalars: FEW_SCALARS,
  more: [],
  without: ['form', 'strict', 'rest'],
});
const sharing = grammar({
  suffixes: ['.required()', '.optional()', '.nullable()', '.default(null)'],
  scalars: [...FEW_SCALARS, 'P.checkbox', 'P.literal(true)'],
  more: [],
});

describe('joined maps', () => {
  it('accept what both accept, and have the issues of both', () =>
    holds(250, pairsWithInputs(apart.object), form, ({ sources, inputs }, form) => {
      const [a, b] = sources.map(build);
      for (const input of inputs) {
        const [first, second, both] = [a, b, a.and(b)].map((parser) => check(input, parser, { form }));
        same(both._tag, first.left || second.left ? 'Left' : 'Right');
        // A union with a bad tag reads no further.
        if (!/tagged/.test(sources.join())) same(pathsOf(both), pathsOf(first, second));
        if (both.right)
          same(Object.keys(both.right).sort(), Object.keys({ ...first.right, ...second.right }).sort());
      }
    }));

  it('read alike whether they are fused or run side by side', () =>
    holds(
      400,
      pairsWithInputs(sharing.map),
      form,
      fc.constantFrom('strip', 'reject', 'keep'),
      ({ sources, inputs }, form, unknown) => {
        const [a, b] = sources.map(build);
        for (const input of inputs) {
          // Branch by branch, a tagged union takes a blank for absent even beside a union that reads text.
          if (form && /tagged/.test(sources.join()) && /" ?"/.test(JSON.stringify(input))) continue;
          const [fused, plain] = [a.and(b), always(a).and(b)].map((parser) =>
            check(input, parser, { form, unknown }),
          );
          same([input, fused.right], [input, plain.right]);
        }
      },
    ));

  it('read alike whether a tagged union is joined branch by branch or as a whole', () =>
    holds(
      150,
      pairsWithInputs(sharing.map),
      form,
      fc.constantFrom('one', 'none'),
      ({ sources, inputs }, form, type) => {
        const [a, b] = sources.map(build);
        const union = P.tagged('type', { one: a });
        for (const input of inputs)
          same(
            ...[union.and(b), always(union).and(b)].map(
              (parser) => check({ ...input, type }, parser, { form }).right,
            ),
          );
      },
    ));
});

describe('a callback', () => {
  it("gets its own parser's result, without the tag or the joined fields", () =>
    holds(150, pairsWithInputs(apart.object), form, ({ sources, inputs }, form) => {
      const [a, b] = sources.map(build);
      const seen = [];
      const watched = a.refine((value) => seen.push(value), 'never');
      for (const input of inputs) {
        const { right } = check(input, a, { form });
        for (const parser of [watched.and(b), b.and(watched), P.tagged('tag', { t: watched })]) {
          check({ ...input, tag: 't' }, parser, { form });
          // A union with a bad tag reads no further.
          if (seen.length > 0 || !/tagged/.test(sources[1])) same(seen.splice(0), right ? [right] : []);
        }
      }
    }));
});

describe('a union', () => {
  const unions = pairsWithInputs(sharing.map);
  const withBlanks = pairsWithInputs(apart.map);

  it('chooses alike alone, joined and under a tag', () =>
    holds(300, unions, form, ({ sources, inputs }, form) => {
      const union = build(`P.or(${sources.join()})`);
      // A `P.form` makes a form of all that is joined to it.
      fc.pre(!sources.some((source) => source.startsWith('P.form')));
      const options = { form };
      const extra = P.map({ tag: P.string });
      for (const input of inputs) {
        const alone = brief(check(input, union, options));
        for (const parser of [union.and(extra), extra.and(union), P.tagged('tag', { t: union })])
          same(
            brief(check({ ...input, tag: 't' }, parser, options)),
            Array.isArray(alone) ? alone : { ...alone, tag: 't' },
          );
      }
    }));

  it('chooses alike given URLSearchParams', () =>
    holds(300, unions, ({ sources, inputs }) => {
      const union = build(`P.or(${sources.join()})`);
      const forms = build(`P.or(${sources.map((source) => `P.form({}).and(${source})`).join()})`);
      for (const input of inputs) {
        const pairs = Object.entries(input).flatMap(([key, value]) =>
          typeof value === 'object' ? [] : [[key, String(value)]],
        );
        const wanted = brief(check(Object.fromEntries(pairs), union, { form: true }));
        same(brief(forms.parse(new URLSearchParams(pairs))), wanted);
        same(brief(check(new URLSearchParams(pairs), union)), wanted);
      }
    }));

  it('gives no vote to a blank that counts as absent', () =>
    holds(300, withBlanks, fc.boolean(), ({ sources: [a, b], inputs }, isFirst) => {
      const blanks = '.merge({ x: P.id, y: P.email, z: { n: P.id } })';
      const union = build(isFirst ? `P.or(${a}${blanks}, ${b})` : `P.or(${a}, ${b}${blanks})`);
      const read = (input) => {
        const { z, ...result } = check(input, union, { form: true }).right ?? { refused: true };
        return [result, z?.n];
      };
      for (const input of inputs) same(read({ ...input, x: '', y: ' ', z: { n: '' } }), read(input));
    }));
});

describe('a field that was dropped', () => {
  const steps = (...choices) =>
    fc.array(fc.constantFrom(...choices), { maxLength: 3 }).map((some) => some.join(''));
  const ofMaps = steps(
    '.rest(P.anything)',
    '.merge({ n: P.id })',
    '.merge(P.map({}).rest(P.anything))',
    '.and(P.map({}).rest(P.anything))',
    '.partial()',
    '.exact()',
    '.keysSentAs("kebab-case")',
    '.named("Name")',
  );
  const ofParsers = steps(
    '.nullable()',
    '.refine(() => true, "never")',
    '.and(P.map({}).rest(P.anything).refine(() => true, "never"))',
    '.and(P.lazy(() => P.map({}).rest(P.anything)))',
    '.and(P.tagged("tag", { t: P.map({}).rest(P.anything) }))',
    '.and(P.or(P.map({ n: P.id }), P.map({}).rest(P.anything)))',
  );

  it('stays out, under its name and its key', () =>
    holds(
      400,
      ofMaps,
      fc.constantFrom('.omit("role")', '.pick("id")'),
      ofMaps,
      ofParsers,
      fc.constantFrom('strip', 'keep'),
      (before, drop, after, around, unknown) => {
        const parser = build(
          `P.map({ id: P.id, role: P.string.sentAs('rank') })${before}${drop}${after}${around}`,
        );
        const result = permit({ id: 1, tag: 't', role: 'admin', rank: 'admin' }, parser, { unknown });
        same([result.id, JSON.stringify(result).includes('admin')], [1, false]);
      },
    ));

  it("leaves the map's default, which reads as that value would", () => {
    const changes = steps(
      '.merge({ n: P.id.default(5) })',
      '.merge({ a: P.id.default(6), b: P.id }).omit("b")',
      '.merge({ a: P.id }).pick("a")',
    );
    holds(100, changes, (source) => {
      const [plain, withDefault] = ['', '.default({ a: 1, c: 3 })'].map((fallback) =>
        build(`P.map({ a: P.id, c: P.id })${fallback}${source}`),
      );
      same(withDefault.assert(undefined), plain.assert({ a: 1, c: 3 }));
    });
  });
});

describe('through any operators', () => {
  const WRAPS = [
    (source) => `${source}.nullable()`,
    (source) => `${source}.optional()`,
    (source) => `${source}.refine(() => true, 'never')`,
    (source) => `${source}.transform((value) => value)`,
    (source) => `P.lazy(() => ${source})`,
    (source) => `P.or(P.id, ${source})`,
    (source) => `${source}.and(P.anything)`,
    (source) => `P.anything.and(${source})`,
    (source) => `${source}.brand()`,
    (source) => `${source}.keysSentAs('snake_case')`,
    (source) => `${source}.and(P.all(P.anything))`,
  ];
  const wraps = fc.array(fc.constantFrom(...WRAPS), { maxLength: 3 });
  const around = (source, some) => some.reduce((inner, wrap) => wrap(inner), source);
  /** Each refuses the field `ours` of what it is given, and quotes it. */
  const later = fc.constantFrom(
    ".refine(() => false, 'no', { path: ['ours'] })",
    ".and(P.from({ '~standard': { validate: ({ ours }) => ({ issues: [{ message: `no ${ours}`, path: ['ours'] }] }) } }))",
    ".and(P.record(P.custom((value) => ({ _tag: 'Left', left: `no ${value}` }))))",
    '.transform((value) => value).and(P.map({ ours: P.id }))',
  );

  it("a secret stays hidden, and an issue has the client's key", () =>
    holds(400, wraps, wraps, later, (inner, outer, step) => {
      const field = `${around('P.text.sensitive()', inner)}.sentAs('theirs')`;
      const parser = build(around(`P.map({ ours: ${field} })`, outer) + step);
      const { lines } = logged({ theirs: ' dog ' }, parser);
      const { left } = parser.parse({ theirs: ' dog ' });
      same([lines.length, left.map(({ path }) => path)], [1, [['theirs']]]);
      expect(inspect([lines, left], { depth: 9 })).not.to.contain('dog');
    }));

  it('a secret of one side is hidden in the issues of the other', () =>
    holds(200, wraps, wraps, fc.boolean(), (inner, outer, isFirst) => {
      const sides = [
        `P.map({ a: { b: ${around('P.text.sensitive()', inner)} } })`,
        around('P.map({ a: { b: P.id } })', outer),
      ];
      const { lines } = logged(
        { a: { b: 'dog' } },
        build(`P.and(${(isFirst ? sides : sides.reverse()).join()})`),
      );
      same([lines.length, lines.join().includes('dog')], [1, false]);
    }));

  it('a long number keeps its digits or is refused', () => {
    const DIGITS = '0.10000000000000000001';
    const readers = fc.constantFrom(
      (map) => `P.json(${map})`,
      (map) => `P.json().and(${map})`,
      (map) => `P.json(P.record(P.anything).and(${map}))`,
      (map) => `P.json(P.map({ n: P.anything }).and(${map}))`,
    );
    holds(400, wraps, wraps, readers, (inner, outer, reader) => {
      const parser = build(reader(around(`P.map({ n: ${around('P.decimal(30, 20)', inner)} })`, outer)));
      const { left, right } = parser.parse(`{"n":${DIGITS}}`);
      same(left ? left[0].facts.cause : right.n, left ? 'inexact' : DIGITS);
    });
  });
});

describe('the generator of the laws', () => {
  it('makes every member of P and every method', () => {
    const sources = fc
      .sample(withInputs(grammar().parser), { seed: 1, numRuns: 1500 })
      .map(({ source }) => source)
      .join();
    const methodsOf = (parser) => {
      const prototype = Object.getPrototypeOf(parser);
      return prototype === Object.prototype
        ? []
        : [...Object.getOwnPropertyNames(prototype), ...methodsOf(prototype)];
    };
    // What reads a value or tells about a parser, and what TypeScript keeps private.
    const makesNoParser =
      /^(?:constructor|parse|assert|parseAsync|~standard|shape|values|node|like|changed|fields|keeping|with.*)$/;
    const methods = [P.map({}), P.enum('a')].flatMap(methodsOf).filter((name) => !makesNoParser.test(name));
    same(
      Object.keys(P).filter((name) => !new RegExp(`P\\.${name}\\b`).test(sources)),
      [],
    );
    same(
      methods.filter((name) => !new RegExp(`(?<!P)\\.${name}\\(`).test(sources)),
      [],
    );
  });
});
