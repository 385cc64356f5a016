// What it costs to load: the import with a first call, and the size of a small use in a bundle.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { buildSync, transformSync } from 'esbuild';
import { rollup } from 'rollup';
import { duration, printTable } from './timing.js';

const PROCESSES = 15;
const OUR_USE = 'export default (x) => permit(x, { id: P.id.required(), name: P.string, at: P.datetime });';
const USES = {
  ours: `import { P, permit } from '../../../dist/index.js'; ${OUR_USE}`,
  'ours, import * as P': `import { permit } from '../../../dist/index.js';
    import * as P from '../../../dist/p.js'; ${OUR_USE}`,
  zod: `import * as z from 'zod';
    export default (x) => z.object({ id: z.coerce.number().int(), name: z.string().optional(), at: z.iso.datetime().optional() }).parse(x);`,
  valibot: `import * as v from 'valibot';
    export default (x) => v.parse(v.object({ id: v.pipe(v.string(), v.transform(Number), v.integer()), name: v.optional(v.string()), at: v.optional(v.pipe(v.string(), v.isoTimestamp())) }), x);`,
};

const CLIENT = `import { client } from '../../../dist/client/index.js';
  import { endpoint } from '../../../dist/http/index.js';
  import * as P from '../../../dist/p.js';
  const product = { id: P.id.required(), name: P.string, at: P.datetime };
  const get = endpoint({ method: 'GET', url: '/products/:id', path: { id: P.id }, returns: { 200: product } });
  export default client({ get }, { baseUrl: '' });`;

function firstCallMilliseconds(url) {
  const script = `const start = performance.now();
    const { default: use } = await import(${JSON.stringify(url)});
    if (use({ id: '7', name: 'a', at: '2024-01-02T03:04:05Z' }).id !== 7) throw new Error('wrong result');
    console.log(performance.now() - start);`;
  return Number(execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' }));
}

const sizeOf = (code) =>
  `${(gzipSync(transformSync(code, { minify: true, format: 'esm' }).code).length / 1000).toFixed(1)} kB`;

async function sizes(url) {
  const input = fileURLToPath(url);
  const { outputFiles } = buildSync({
    entryPoints: [input],
    bundle: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  const bundle = await rollup({ input, plugins: [nodeResolve(), commonjs()], logLevel: 'silent' });
  const { output } = await bundle.generate({});
  return [outputFiles[0].text, output[0].code].map(sizeOf);
}

const folder = new URL('node_modules/.uses/', import.meta.url);
mkdirSync(folder, { recursive: true });
const subjects = Object.entries(USES).map(([name, code], index) => {
  const url = new URL(`${index}.mjs`, folder);
  writeFileSync(url, code);
  return { name, url, best: Infinity };
});
for (let round = 0; round < PROCESSES; round++)
  for (const subject of subjects) subject.best = Math.min(subject.best, firstCallMilliseconds(subject.url));

const rows = [['library', 'import and first call', 'esbuild', 'Rollup']];
for (const { name, url, best } of subjects) rows.push([name, duration(best * 1e6), ...(await sizes(url))]);
const clientUrl = new URL('client.mjs', folder);
writeFileSync(clientUrl, CLIENT);
rows.push(['ours, an endpoint and its client', '', ...(await sizes(clientUrl))]);
printTable(rows);
