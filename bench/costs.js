// What it costs beside the time of a call: growth with the input, import time and bundle size.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { duration, inProcess, printTable } from './timing.js';

const [task, argument] = process.argv.slice(2);

async function growth(lines) {
  const [{ orders }, { WORKLOADS }] = await Promise.all([
    import('./subjects/stronger-params.js'),
    import('./workloads.js'),
  ]);
  const read = orders();
  const [small] = WORKLOADS.orders().inputs;
  for (let call = 0; call < 2000; call++) read(small);
  const input = JSON.parse(
    JSON.stringify({
      lines: Array(lines / 500)
        .fill(small.lines)
        .flat(),
    }),
  );
  const times = Array.from({ length: 100 }, () => {
    const start = performance.now();
    read(input);
    return (performance.now() - start) * 1e6;
  });
  // The young generation is large enough that nothing is collected during the call, so this is its peak.
  const bytes = Array.from({ length: 5 }, () => {
    globalThis.gc();
    const before = process.memoryUsage().heapUsed;
    read(input);
    return process.memoryUsage().heapUsed - before;
  });
  return { nanoseconds: Math.min(...times), bytes: Math.min(...bytes) };
}

async function importTime(specifier) {
  const start = performance.now();
  await import(specifier);
  return performance.now() - start;
}

function bundleSize(contents) {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  return `${(gzipSync(outputFiles[0].contents).length / 1000).toFixed(1)} kB`;
}

if (task === 'growth') console.log(JSON.stringify(await growth(Number(argument))));
else if (task === 'import') console.log(JSON.stringify(await importTime(argument)));
else {
  printTable([
    ['order lines', 'time', 'peak memory'],
    ...[500, 5000, 50_000].map((lines) => {
      const { nanoseconds, bytes } = inProcess(
        'costs.js',
        ['growth', lines],
        ['--expose-gc', '--min-semi-space-size=64'],
      );
      return [lines, duration(nanoseconds), `${Math.round(bytes / 1000)} kB`];
    }),
  ]);
  const USES = {
    ours: [
      '../dist/index.js',
      '{ P, permit }',
      '(x) => permit(x, { id: P.id.required(), name: P.string, at: P.datetime })',
    ],
    zod: [
      'zod',
      '* as z',
      '(x) => z.object({ id: z.coerce.number().int(), name: z.string().optional(), at: z.iso.datetime().optional() }).parse(x)',
    ],
  };
  const rounds = Array.from({ length: 15 }, () =>
    Object.values(USES).map(([specifier]) => inProcess('costs.js', ['import', specifier])),
  );
  printTable([
    ['library', 'import', 'a small use, minified and gzipped'],
    ...Object.entries(USES).map(([name, [specifier, names, use]], column) => [
      name,
      duration(Math.min(...rounds.map((round) => round[column])) * 1e6),
      bundleSize(`import ${names} from '${specifier}'; export default ${use};`),
    ]),
  ]);
}
