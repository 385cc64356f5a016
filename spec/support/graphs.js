// Programs of three parsers that nest six deep, share each other and refer to each other in circles.
import fc from 'fast-check';
import { P } from 'stronger-params';

const LEAVES = {
  'P.id': [7, '7'],
  'P.string': ['dog', ''],
  'P.decimal(4, 2)': ['1.5', 2],
  'P.checkbox': [true, 'on'],
  'P.gte(2)': [1, 3],
  "P.literal('a')": ['a'],
  'P.anything': [{ a: '7' }, 'dog'],
  'P.nil': [null],
};
const JUNK = [null, '', 'dog', 7, [], {}, ['dog'], { other: 'dog' }, undefined];

const same = (pick, input) => input();
const either = (pick, ...inputs) => pick(inputs)();
const fields = (pick, a, b) => ({ a: a(), bC: b(), b_c: b() });
const both = (pick, a, b) => {
  const [one, other] = [a(), b()];
  return one?.constructor === Object && other?.constructor === Object ? { ...one, ...other } : one;
};
const method = (text) => [(a) => `${a}.${text}`, same];

/** Each writes its source from that of its operands, and an input from theirs. */
const OPERATORS = [
  ...['required()', 'optional()', 'nullable()', 'sensitive()', 'enforce()', 'exact()'].map(method),
  ...['default(null)', 'default("3")', 'message("no")', 'describe("text")', 'example(null)'].map(method),
  ...[
    'keysSentAs("snake_case")',
    'transform((value) => [value])',
    'refine((value) => value !== 7, "no")',
  ].map(method),
  [(a, b) => `${a}.or(${b})`, either],
  [(a, b) => `${a}.and(${b})`, both],
  [(a, b) => `P.all(${a}, ${b})`, both],
];
const MAPS = [
  [(a, b) => `P.map({ a: ${a}, bC: ${b} })`, fields],
  [(a, b) => `P.form({ a: ${a}, bC: ${b} })`, fields],
  [(a, b) => `P.map({ a: ${a}, bC: ${b} }).partial({ deep: true })`, fields],
  [(a, b) => `P.map({ a: ${a} }).rest(${b})`, fields],
  [(a, b) => `P.map({ a: ${a} }).and(P.map({ a: ${b} }))`, fields],
  [(a, b) => `P.map({ a: ${a} }).refine(() => true, "never").and(P.map({ a: ${b} }))`, fields],
  [(a, b) => `P.map({ a: ${a} }).or(P.map({ a: ${b}, bC: P.id }))`, fields],
  [
    (a, b) => `P.tagged("t", { 1: maybeLazy(() => P.map({ a: ${a} })), two: { a: ${b} } })`,
    (pick, a, b) => ({ t: pick([1, '1', 'two', 'dog']), a: either(pick, a, b) }),
  ],
];
// A form's one value is an array of one, so a circle through these alone would have no end.
const WRAPPERS = [
  [(a) => `P.array(${a})`, (pick, a) => pick([() => [a()], () => [a(), a()], a])()],
  [(a) => `P.json(${a})`, (pick, a) => JSON.stringify(a())],
];

const NAMES = ['first', 'second', 'third'];

/**
 * A tree of so many levels, which may use the first `built` parsers, and inside a map the first `named`.
 * In a circle, only one side of a join does: with both, each level of the parser would be twice the one before.
 */
function treeOf(levels, { built, named, isInside = false }, pick) {
  const branch = (kinds, inside) => {
    const [write, input] = pick(kinds);
    // Only one operand goes all the way down, so that a tree stays small enough to read.
    const deepest = pick([0, write.length - 1]);
    const standsAlone = named > built && String(write).includes('.and(');
    const operands = Array.from({ length: write.length }, (_, position) =>
      position === deepest
        ? treeOf(levels - 1, { built, named, isInside: inside }, pick)
        : treeOf(
            pick([0, 0, 1, 2]) % levels,
            standsAlone ? { built: 0, named: 0 } : { built, named, isInside: inside },
            pick,
          ),
    );
    return { write, input, operands, mayBeLazy: pick([true, false, false]) };
  };
  if (levels > 0)
    return pick([true, false])
      ? branch(pick([OPERATORS, OPERATORS, WRAPPERS]), isInside)
      : branch(MAPS, true);
  const name = pick([0, 1, 2, undefined, undefined, undefined]);
  if (name < (isInside ? named : built)) return { name, isBuilt: name < built };
  const source = pick(Object.keys(LEAVES));
  return {
    write: () => source,
    input: () => pick(LEAVES[source]),
    operands: [],
    mayBeLazy: pick([true, false, false]),
  };
}

function sourceOf(tree) {
  if (tree.name !== undefined)
    return tree.isBuilt ? `shared(${NAMES[tree.name]})` : `P.lazy(() => shared(${NAMES[tree.name]}))`;
  const source = tree.write(...tree.operands.map(sourceOf));
  return tree.mayBeLazy ? `maybeLazy(() => ${source})` : source;
}

function inputOf(tree, trees, pick, turns = 0) {
  if (pick([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]) === 0 || turns > 2) return pick(JUNK);
  if (tree.name !== undefined) return inputOf(trees[tree.name], trees, pick, turns + 1);
  return tree.input(pick, ...tree.operands.map((operand) => () => inputOf(operand, trees, pick, turns)));
}

/** The source of a program, and inputs for each of its parsers. */
export const programs = ({ hasCircles = true } = {}) =>
  fc
    .tuple(fc.integer({ min: 1, max: 6 }), fc.noBias(fc.infiniteStream(fc.nat())))
    .map(([levels, numbers]) => {
      const pick = (choices) => choices[numbers.next().value % choices.length];
      const trees = NAMES.map((_, own) =>
        treeOf(
          own === 2 ? levels : Math.min(levels, 3),
          { built: own, named: hasCircles ? NAMES.length : own },
          pick,
        ),
      );
      return {
        source: trees.map((tree, own) => `const ${NAMES[own]} = () => ${sourceOf(tree)};`).join('\n'),
        inputs: trees.map((tree) => Array.from({ length: 3 }, () => inputOf(tree, trees, pick))),
      };
    });

/**
 * The parsers of a program. With `copies`, a parser is built again wherever it is used. With `lazies`, those
 * that may be are wrapped in `P.lazy`.
 */
export function parsersOf(source, { copies = false, lazies = false } = {}) {
  const built = new Map();
  const shared = (make) => (copies ? make() : (built.get(make) ?? built.set(make, make()).get(make)));
  const maybeLazy = (make) => (lazies ? P.lazy(make) : make());
  return new Function('P', 'shared', 'maybeLazy', `${source}\nreturn [${NAMES}].map(shared);`)(
    P,
    shared,
    maybeLazy,
  );
}
