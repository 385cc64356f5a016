import fc from 'fast-check';
import { P } from 'stronger-params';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const scale = Number(process.env.FUZZ_SCALE ?? 1);

/** Checks a property with a fixed seed. `npm run fuzz` sets another, and many more runs. */
export function holds(runs, ...arbitrariesAndCheck) {
  fc.assert(fc.property(...arbitrariesAndCheck), { seed, numRuns: runs * scale });
}

export function holdsAsync(runs, ...arbitrariesAndCheck) {
  return fc.assert(fc.asyncProperty(...arbitrariesAndCheck), { seed, numRuns: runs * scale });
}

export const anyValue = fc.anything({
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
  withUnicodeString: true,
  maxDepth: 2,
});

const UUID = '3f2504e0-4f89-41d3-9a0c-0305e82c3301';

/** Each scalar as source text, with values near its rule: some good and some bad. */
const SCALARS = {
  'P.string': ['', 'a', ' '],
  'P.text': ['a', ' a\r\nb ', ' ', 'a\0', '😀'],
  'P.text.and(P.length({ min: 2 }))': ['ab', 'a ', '\r\n'],
  'P.stringLike': ['a', 1, true],
  'P.nonEmptyString': ['a', ' ', ''],
  'P.string.and(P.length({ min: 2, max: 3 }))': ['a', 'ab', '😀', '😀😀😀', 'abcd'],
  'P.string.and(P.length(1).or(P.length(3)))': ['a', 'ab', 'abc'],
  'P.string.and(P.byteLength({ min: 2, max: 4 }))': ['é', 'ab', 'éé', 'ééé', '😀a'],
  'P.string.and(P.wellFormed)': ['a😀', '\0', '\ud800'],
  'P.string.and(P.regexp(/^a/)).and(P.regexp(/b$/))': ['ab', 'a', 'b'],
  'P.string.and(P.id)': ['1', '2147483647', '2147483648', '-1', 1],
  'P.regexp(/[a-c]+/i, { whole: true })': ['abc', 'ABC', 'abd'],
  'P.integer': [0, -5, '7', 2 ** 53 - 1, 2 ** 53, 1.5],
  'P.id': [0, -1, '7', 2 ** 31 - 1, 2 ** 31],
  'P.integer.and(P.between(1, 5))': [0, 1, 5, 6, '3'],
  'P.id.nullable().and(P.gt(1.5)).and(P.lte(4n))': [null, 1, 2, 4, 5],
  'P.float.and(P.gte("0.1")).and(P.lt(1))': [0.1, 0.09, 0.5, 1, '0.5'],
  'P.gte(0)': [0, -1, '5'],
  'P.bigid': [1, '9223372036854775807', '9223372036854775808', -1, 2 ** 53],
  'P.integer64.and(P.gte(1))': [0, 1, '0', '5', '-9223372036854775808'],
  'P.decimal(4, 2)': ['1.50', '99.9', '100', '1.234', 1.5, '-0', '15e-1', '1e9'],
  'P.boolean': [true, 'false', 'yes'],
  'P.checkbox': [false, ['0', '1']],
  'P.flag': [true, '', 'no'],
  "P.enum({ 1: 'One', One: 1, Two: 'two' })": [1, 'One', 'two'],
  "P.enum('a', 'b')": ['a', 'b', 'A'],
  "P.enum(1, 'a', null).ignoreCase()": [1, '1', 'A', null],
  'P.literal(true)': [true, false, 'true'],
  'P.uuid': [UUID, UUID.toUpperCase(), `urn:uuid:${UUID}`],
  'P.uuidV7': [UUID, UUID.replace('41d3', '71d3')],
  'P.hex': ['aF', ''],
  'P.email': ['a@b.example', 'a@localhost', `a@${'b'.repeat(64)}.example`],
  'P.url': [
    'https://a.example/b',
    'http://a.example:99999',
    'ftp://a.example',
    'http://999.1.1.1',
    'http://xn--a.example',
    'https://ü.example',
    'https://https//a.example',
    'https://a.example/,https://b.example',
  ],
  "P.urlWith('postgres', 'redis')": ['postgres://app@db:5432/shop', 'redis:///0', 'https://a.example'],
  'P.date': ['2020-02-29', '2021-02-29', '13 May 2014'],
  'P.plainDate': ['2020-02-29', '2021-02-29', '13 May 2014'],
  'P.plainTime': ['09:05', '9:05 pm', '23:59:59.5', '24:00'],
  'P.array(P.id).and(P.unique)': [
    [1, 2],
    [1, 1],
    [1, '1'],
  ],
  'P.datetime': [
    '2020-03-04T16:49:50+01:00[!Europe/Paris]',
    '2020-03-04T16:49:50Z',
    '2020-03-04 16:49:50+01',
    '2016-12-31T23:59:60Z',

    '2020-03-04',
  ],
  'P.rfc3339Datetime': ['2020-03-04T16:49:50.5+01:00', '2020-03-04 16:49:50Z', '2020-03-04T16:49:50+0100'],
  'P.unixTime': [0, -1, 1583077790000],
  'P.unixTime.and(P.gt(new Date(5000))).and(P.lte(new Date(7500)))': [5, 6, 7, 8],
  'P.unixMillis': [0, '1583077790123', -1, 1.5, 3e14],
  'P.string.and(P.all(P.length({ min: 2 }), P.regexp(/a/), P.regexp(/b/)))': ['ab', 'a', 'cc', ''],
  'P.all(P.id, P.gte(2))': [1, 2, '3', 2.5],
  'P.nil': [null],
  'P.nilString': [null, ''],
  'P.and(P.anything, P.integer32)': [1, '-7', 2 ** 31],
  'P.bigint': [1, '18446744073709551616', '1.5'],
  'P.ubigid': ['18446744073709551615', -1, 3],
  'P.uid': [2 ** 32 - 1, 2 ** 32, '1'],
  'P.uuidV4': [UUID, UUID.replace('41d3', '71d3')],
  'P.ulid': ['01ARZ3NDEKTSV4RRFFQ69G5FAV', '01arz3ndektsv4rrffq69g5fav', '8'],
  'P.rfc3339Date': ['2020-02-29', '13 May 2014'],
  'P.id.brand()': [1, '2', -1],
};

/** So few that two maps often declare a field alike, for the laws of joining. */
export const FEW_SCALARS = [
  'P.string',
  'P.text',
  'P.id',
  'P.integer.and(P.between(1, 5))',
  "P.enum('a', 'b')",
  'P.boolean',
];

export const scalarSources = Object.keys(SCALARS);
export const buildWith = (members, source) => new Function('P', `return ${source}`)(members);
export const build = (source) => buildWith(P, source);

/** The methods that any parser has, as they are added to its source. */
export const SUFFIXES = [
  '.required()',
  '.nullable()',
  '.optional()',
  '.default(null)',
  '.transform((value) => [value])',
  '.refine((value) => value !== null, "no")',
  '.transform((value) => [value], ([value]) => value)',
  '.chain((value) => (value === null ? { _tag: "Left", left: "no" } : { _tag: "Right", right: value }))',
  '.example(null)',
  '.sensitive()',
  '.message("no")',
  '.describe("text")',
  '.meta({ title: "Title" })',
  '.named("Name")',
  '.enforce()',
  '.exact()',
];

const KEYS = ['a', 'b', 'c', 'valueOf', 'q"\\\n\u2028${x}'];
/** No generated shape declares this key. */
export const UNDECLARED = 'intruder';

const junk = fc.constantFrom(null, '', 'x', 7, true, [], ['x'], {}, { [UNDECLARED]: 1 }, [
  { [UNDECLARED]: 1 },
]);
const mostly = (values) => fc.oneof({ arbitrary: values, weight: 9 }, junk);

const pairs = (inputs) => fc.record({ a: inputs, b: junk }, { requiredKeys: [], noNullPrototype: true });

const ONLY_SEVEN =
  "(value) => (value === 7 ? { _tag: 'Right', right: 7 } : { _tag: 'Left', left: 'must be 7' })";
const ONLY_X = "(value) => (value === 'x' ? { value } : { issues: [{ message: 'must be x' }] })";

/** Rules that no JSON Schema can state in full. */
const BEYOND_SCHEMAS = [
  [(source) => `P.array(${source}).and(P.unique)`, (inputs) => fc.array(inputs, { maxLength: 3 })],
  [
    (source) => `P.array({ a: ${source} }).and(P.uniqueBy('a'))`,
    (inputs) => fc.array(pairs(inputs), { maxLength: 3 }),
  ],
  [
    (source) =>
      `P.map({ a: ${source}, b: P.id }).refine(({ a }) => a !== undefined, 'no', { path: ['a'], needs: ['a'] })`,
    pairs,
  ],
  [
    (source) => `P.json(${source})`,
    (inputs) => inputs.map((input) => JSON.stringify(input)?.replaceAll(UNDECLARED, 'other')),
  ],
  [() => 'P.timeZone', () => fc.constantFrom('Asia/Kolkata', ' UTC', 'BST')],
  [() => "P.plainDate.and(P.gte('2020-01-01'))", () => fc.constantFrom('2019-12-31', '2020-01-01')],
  [(source) => `${source}.or(P.custom(${ONLY_SEVEN}))`, (inputs) => inputs],
  [(source) => `${source}.or(P.from({ '~standard': { validate: ${ONLY_X} } }))`, (inputs) => inputs],
  [
    () => "P.file.and(P.mediaType('text/*'))",
    () => fc.constantFrom('text/csv', 'image/png').map((type) => new File(['a'], 'a.txt', { type })),
  ],
];

const objectOf = (inputs) => fc.record(inputs, { requiredKeys: [], noNullPrototype: true });
const mixed = (...inputs) => fc.tuple(...inputs).map((parts) => Object.assign({}, ...parts));
const arrays = (inputs) => fc.array(inputs, { maxLength: 3 });
const suffixed = (suffix) => (one) => ({ ...one, source: one.source + suffix });
const oneOf = (choices, without, limits = {}) =>
  fc.oneof(limits, ...Object.entries(choices).flatMap(([name, one]) => (without.includes(name) ? [] : one)));

/** Written so that `withRule` can put either rule in its place. */
const shadowed = (parsers) =>
  fc.tuple(parsers, parsers).map(([a, b]) => ({
    ...a,
    source: `((current, next) => current.shadow(next))(${a.source}, ${b.source})`,
    inputs: fc.oneof({ arbitrary: a.inputs, weight: 3 }, b.inputs),
  }));
const AFTER_SHADOW = {
  partial: '.partial({ deep: true })',
  merge: '.merge(P.map({ a: P.id }))',
  strict: '.strict()',
};
export const withRule = (rule, source) => source.replaceAll('current.shadow(next)', rule);

/** Parsers that have the methods of a map. */
function mapSources(inner, without) {
  const fields = fc.uniqueArray(fc.tuple(fc.constantFrom(...KEYS), inner), {
    selector: ([key]) => key,
    minLength: 1,
    maxLength: 3,
  });
  const madeBy = (member) =>
    fields.map((given) => ({
      source: `${member}({ ${given.map(([key, field]) => `${JSON.stringify(key)}: ${field.source}`).join(', ')} })`,
      inputs: objectOf({
        ...Object.fromEntries(given.map(([key, field]) => [key, field.inputs])),
        [UNDECLARED]: junk,
      }),
      first: JSON.stringify(given[0][0]),
    }));
  const map = madeBy('P.map');
  const restKeys = fc.constantFrom('P.regexp(/_gte$/)', "P.enum('n_gte', 'a')", 'P.regexp(/^(a|n_gte)$/)');
  return oneOf(
    {
      map: { arbitrary: map, weight: 5 },
      form: madeBy('P.form'),
      strict: map.map(suffixed('.strict()')),
      partial: map.map(suffixed('.partial({ deep: true })')),
      pick: map.map((one) => suffixed(`.pick(${one.first})`)(one)),
      omit: map.map((one) => suffixed(`.omit(${one.first})`)(one)),
      merge: fc
        .tuple(map, map)
        .map(([a, b]) => ({ source: `${a.source}.merge(${b.source})`, inputs: mixed(a.inputs, b.inputs) })),
      rest: fc.tuple(map, inner, restKeys).map(([one, other, key]) => ({
        source: `${one.source}.rest(${other.source}, ${key})`,
        inputs: mixed(one.inputs, objectOf({ n_gte: other.inputs })),
      })),
      shadow: fc
        .tuple(
          shadowed(map),
          fc.constantFrom(
            '',
            ...Object.entries(AFTER_SHADOW).flatMap(([name, suffix]) =>
              without.includes(name) ? [] : suffix,
            ),
          ),
        )
        .map(([one, suffix]) => suffixed(suffix)(one)),
      ownNames: inner.map(({ source, inputs }) => ({
        source: `P.map({ a: P.id.sentAs('former').nullable() }).ownNames().merge(P.map({ b: ${source} }))`,
        inputs: objectOf({ a: junk, b: inputs, former: fc.constant(UNDECLARED) }),
      })),
      sentAs: inner.map(({ source, inputs }) => ({
        source: `P.map({ ours: ${source}.sentAs('theirs') })`,
        inputs: objectOf({ theirs: inputs, ours: fc.constant(UNDECLARED) }),
      })),
    },
    without,
  );
}

/** Parsers that `and` joins: maps, and operators around them. */
function objectSources(map, object, inner, without) {
  const two = (write, inputsOf) =>
    fc
      .tuple(object, object)
      .map(([a, b]) => ({ source: write(a.source, b.source), inputs: inputsOf(a.inputs, b.inputs) }));
  const tags = fc.constantFrom('one', 'two', 'one', 'two', 'three', 7);
  return oneOf(
    {
      map: { arbitrary: map, weight: 6 },
      and: { arbitrary: two((a, b) => `${a}.and(${b})`, mixed), weight: 2 },
      or: two(
        (a, b) => `P.or(${a}, ${b})`,
        (a, b) => fc.oneof(a, b, mixed(a, b)),
      ),
      tagged: two(
        (a, b) => `P.tagged('type', { one: ${a}, two: ${b} })`,
        (a, b) => mixed(fc.oneof(a, b), fc.record({ type: tags })),
      ),
      lazy: object.map((one) => ({ ...one, source: `P.lazy(() => ${one.source})` })),
      exact: object.map(suffixed('.exact()')),
      shadow: shadowed(object),
      // Only a field that is always renamed changes its key, so that joined maps agree on theirs.
      keysSentAs: fc.tuple(object, inner).map(([one, field]) => ({
        source: `${one.source}.and(P.map({ spelt: ${field.source} })).keysSentAs((name) => name.replace('spelt', 'spelled'))`,
        inputs: mixed(one.inputs, objectOf({ spelled: field.inputs, spelt: fc.constant(UNDECLARED) })),
      })),
      nullable: object.map(suffixed('.nullable()')),
      passes: object.map(suffixed('.refine(() => true, "never")')),
      refine: object.map(suffixed('.refine((all) => all === null || Object.keys(all).length > 0, "no")')),
    },
    without,
    { maxDepth: 2, depthIdentifier: 'object' },
  );
}

/**
 * Parsers as source text, so that a failing case prints as code, each with an arbitrary of inputs near it.
 * `suffixes` are the methods that may be added to any of them, `more` further ways to wrap one, and
 * `without` the kinds of maps and objects to leave out.
 */
export function grammar({
  suffixes = SUFFIXES,
  more = BEYOND_SCHEMAS,
  scalars = scalarSources,
  without = [],
} = {}) {
  return fc.letrec((tie) => {
    const inner = tie('parser');
    const wrapped = (write, inputsOf) =>
      inner.map(({ source, inputs }) => ({ source: write(source), inputs: inputsOf(inputs) }));
    const plain = fc.oneof(
      { maxDepth: 3, depthSize: 'small' },
      {
        arbitrary: fc
          .constantFrom(...scalars)
          .map((source) => ({ source, inputs: fc.constantFrom(...SCALARS[source]) })),
        weight: 6,
      },
      { arbitrary: tie('object'), weight: 6 },
      ...more.map(([write, inputsOf]) => wrapped(write, inputsOf)),
      wrapped((source) => `P.array(${source})`, arrays),
      ...(without.includes('shadow') ? [] : [shadowed(inner)]),
      fc.tuple(inner, inner).map(([a, b]) => ({
        source: `P.tuple(${a.source}, ${b.source})`,
        inputs: fc.oneof({ arbitrary: fc.tuple(a.inputs, b.inputs), weight: 5 }, arrays(a.inputs)),
      })),
      wrapped((source) => `P.list(${source}).and(P.length({ min: 1, max: 2 }))`, arrays),
      wrapped(
        (source) => `P.record(${source}, P.enum('a', 'b'))`,
        (inputs) => fc.dictionary(fc.constantFrom('a', 'b', UNDECLARED), inputs, { noNullPrototype: true }),
      ),
      wrapped(
        (source) => `P.lazy(() => ${source})`,
        (inputs) => inputs,
      ),
      fc.tuple(inner, inner).map(([a, b]) => ({
        source: `P.or(${a.source}, ${b.source})`,
        inputs: fc.oneof(a.inputs, b.inputs),
      })),
    );
    return {
      parser: fc
        .tuple(plain, fc.constantFrom('', '', ...suffixes))
        .map(([{ source, inputs }, suffix]) => ({ source: source + suffix, inputs: mostly(inputs) })),
      map: mapSources(inner, without),
      object: objectSources(tie('map'), tie('object'), inner, without),
    };
  });
}

const four = (inputs) => fc.array(inputs, { minLength: 4, maxLength: 4 });

/** A source with four inputs. */
export const withInputs = (parsers) =>
  parsers.chain(({ source, inputs }) => fc.record({ source: fc.constant(source), inputs: four(inputs) }));

/** Two sources, with four inputs that have keys of both. */
export const pairsWithInputs = (objects) =>
  fc
    .tuple(objects, objects)
    .chain(([a, b]) =>
      fc.record({ sources: fc.constant([a.source, b.source]), inputs: four(mixed(a.inputs, b.inputs)) }),
    );

export const parserSources = (suffixes, more, without) =>
  withInputs(grammar({ suffixes, more, without }).parser);
