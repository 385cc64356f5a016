// What unions and joins may cost beside plain maps: their time as a ratio, and their memory under a small heap.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { encode, P, ParameterError, permit } from '../dist/index.js';
import { report } from './heap.js';

const LOG = { onInvalid: 'log', logger: { warn() {} } };
const always = (parser) => parser.refine(() => true, 'never');
const items = (item, bytes = 1e6) => `[${Array(Math.floor(bytes / (item.length + 1))).fill(item)}]`;
const below = (levels, text) => '{"kids":['.repeat(levels) + `{"kids":${text}}` + ']}'.repeat(levels);

const join = P.lazy(() => always(P.map({ id: P.id, kids: [join] })).and(always(P.map({ kids: [join] }))));
const loose = P.lazy(() => always(P.map({ kids: [loose] })).and(P.map({ kids: P.anything })));
const union = P.lazy(() =>
  P.map({ a: P.id.required(), kids: [union] }).or(P.map({ b: P.id.required(), kids: [union] })),
);
const tagged = P.lazy(() =>
  P.map({ id: P.id }).and(P.tagged('t', { group: always(P.map({ kids: [tagged] })), leaf: {} })),
);

function reading(text, shape, options) {
  const input = JSON.parse(text);
  return () => {
    try {
      permit(input, shape, options);
    } catch (error) {
      if (!(error instanceof ParameterError)) throw error;
    }
  };
}

const WITHIN_HEAP = {
  'a refined join that contains itself, 1 MB of {}': () => reading(below(0, items('{}')), join),
  'that join, 1 MB of small trees': () => reading(below(0, items('{"kids":[{}]}')), join),
  "a union that contains itself under 'log', 1 MB of {}": () => reading(below(0, items('{}')), union, LOG),
  'that union, 1 MB of small trees': () => reading(below(0, items('{"kids":[{}]}')), union, LOG),
};

function wideJoin(count) {
  const keys = Array.from({ length: count }, (_, index) => `k${index}`);
  const each = (value) => Object.fromEntries(keys.map((key) => [key, value]));
  return () => permit(each('1'), always(P.map(each(P.id))).and(always(P.map(each(P.string)))));
}

const [a, b] = [P.map({ a: P.id.required() }), P.map({ b: P.id.required() })];
const pairs = items('{"a":1,"b":2}');
const all = [P.all(P.length({ min: 2 }), P.regexp(/a/))];

/** The case, what it is held against, and how many times that it may cost. */
const RATIOS = {
  'that join, 100 kB at a depth of 180 against 0': () =>
    [180, 0].map((depth) => reading(below(depth, items('{}', 1e5)), join)).concat(3),
  'a join with P.anything, 100 kB at a depth of 180 against 0': () =>
    [180, 0].map((depth) => reading(below(depth, items('{}', 1e5)), loose)).concat(3),
  '1 MB of unions against plain maps': () => [
    reading(items('{"b":1}'), [a.or(b)]),
    reading(items('{"b":1}'), [b]),
    10,
  ],
  '1 MB of {} for unions against plain maps': () => [
    reading(items('{}'), [a.or(b.partial())]),
    reading(items('{}'), [b.partial()]),
    10,
  ],
  '1 MB of refined joins against plain maps': () => [
    reading(pairs, [always(a).and(always(b))]),
    reading(pairs, [a.and(b)]),
    10,
  ],
  "items that P.all refuses under 'log', against valid ones": () => [
    reading(items('"x"'), all, LOG),
    reading(items('"ab"', 1.25e6), all, LOG),
    5,
  ],
  'a refined join of 5,000 fields against 500': () => [wideJoin(5000), wideJoin(500), 20],
};

function fastest(run) {
  const times = Array.from({ length: 7 }, () => {
    const start = performance.now();
    run();
    return performance.now() - start;
  });
  return Math.min(...times);
}

// 1 MB of `{}` is 22 MB once it is parsed, and Node needs 5 MB for itself.
const HEAP_MB = 128 + 22;
const script = fileURLToPath(import.meta.url);

export function compareCosts(isWanted) {
  for (const name of Object.keys(WITHIN_HEAP).filter(isWanted)) {
    const { status, stdout } = spawnSync(process.execPath, [`--max-old-space-size=${HEAP_MB}`, script, name]);
    report(status === 0, `${name}, in a heap of ${HEAP_MB} MB: ${status === 0 ? stdout : 'exhausted'}`);
  }
  for (const name of Object.keys(RATIOS).filter(isWanted)) {
    const [hostile, plain, allowed] = RATIOS[name]();
    const [ms, plainMs] = [fastest(hostile), fastest(plain)];
    report(ms <= allowed * plainMs, `${name}: ${Math.round(ms)} ms, ${(ms / plainMs).toFixed(1)} times`);
  }
  if (!isWanted('a tagged join')) return;
  const deep = JSON.parse('{"t":"group","kids":['.repeat(250) + '{"t":"leaf"}' + ']}'.repeat(250));
  const verdicts = [tagged.parse(deep), encode(deep, tagged)].map(({ left }) => left?.[0].kind ?? 'result');
  report(
    verdicts.every((one) => one === 'result' || one === 'limit'),
    `a tagged join, 250 levels, read and written: ${verdicts.join(', ')}`,
  );
}

if (process.argv[1] === script) {
  const run = WITHIN_HEAP[process.argv[2]]();
  const start = performance.now();
  run();
  process.stdout.write(`${Math.round(performance.now() - start)} ms`);
}
