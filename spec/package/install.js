// Installs the package outside the checkout, as users do: npm run test:package. It needs the npm registry.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tryRuntimes } from './runtimes.js';
import { tryToolchains } from './toolchains.js';

const root = process.cwd();
const scratch = mkdtempSync(join(tmpdir(), 'stronger-params-'));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const tool = (name) => join(root, 'node_modules/.bin', name);

const { exports, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.keys(exports)
  .filter((entry) => !entry.endsWith('.json'))
  .map((entry) => `stronger-params${entry.slice(1)}`);
const USE = `console.log(JSON.stringify(permit({ id: '7', admin: true }, { id: P.id })));`;

const COPIES = `
  import { deepStrictEqual, throws } from 'node:assert';
  import { createRequire } from 'node:module';
  import { P as other } from 'second-copy';
  import { configure, P, ParameterError, permit } from 'stronger-params';
  const required = createRequire(import.meta.url)('stronger-params');
  deepStrictEqual([required.configure, required.ParameterError], [configure, ParameterError]);
  for (const use of [() => permit({}, { a: other.id }), () => permit({}, other.map({})), () => P.id.or(other.id)])
    throws(use, { name: 'TypeError', message: /second installed copy/ });`;

// No framework and no types of Node are installed, and libraries are checked too.
const TYPES = `
  import { P, permit, type Infer } from 'stronger-params';
  import { endpoint } from 'stronger-params/http';
  ${['dates', 'report', 'json-schema', 'io-ts', 'openapi', 'fetch', 'lambda', 'nest'].map((entry, index) => `export * as entry${index} from 'stronger-params/${entry}';`).join('\n')}
  export const line = P.map({ sku: P.enum('a').required(), price: P.decimal().and(P.gte(0)), tags: P.record([P.id]) });
  export const either = P.or(line, line.partial().pick('sku')).and(P.map({ n: P.id.brand<'N'>() }));
  export const Q = { ...P, datetime: P.rfc3339Datetime };
  export const route = endpoint({ method: 'POST', url: '/:id', path: { id: P.id }, body: line });
  export const value: Infer<typeof line> = permit({}, line);
  // @ts-expect-error the result is typed
  export const wrong: number = value.sku;`;

function tryInstalled(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run(folder, 'npm', 'install', '--loglevel=error', source);
  writeFileSync(
    join(folder, 'use.js'),
    `${entries.map((entry) => `import '${entry}';`).join('')} import { P, permit } from 'stronger-params'; ${USE}`,
  );
  writeFileSync(
    join(folder, 'use.cjs'),
    `${entries.map((entry) => `require('${entry}');`).join('')} const { P, permit } = require('stronger-params'); ${USE}`,
  );
  for (const file of ['use.js', 'use.cjs'])
    deepStrictEqual(run(folder, process.execPath, file), '{"id":7}\n');
  cpSync(join(folder, 'node_modules/stronger-params'), join(folder, 'node_modules/second-copy'), {
    recursive: true,
  });
  writeFileSync(join(folder, 'copies.js'), COPIES);
  run(folder, process.execPath, 'copies.js');
  deepStrictEqual(run(folder, 'npx', 'stronger-params', '--version'), `${version}\n`);
  writeFileSync(join(folder, 'types.ts'), TYPES);
  for (const [module, resolution] of [
    ['nodenext', 'nodenext'],
    ['esnext', 'bundler'],
  ]) {
    const options = `--strict --declaration --outDir out --target es2022 --module ${module} --moduleResolution ${resolution}`;
    execFileSync(tool('tsc'), [...options.split(' '), 'types.ts'], { cwd: folder, stdio: 'inherit' });
  }
  console.log(`ok from ${name}: import, require, and types under nodenext and bundler`);
}

try {
  const [{ filename, files }] = JSON.parse(
    run(root, 'npm', 'pack', '--json', '--silent', '--pack-destination', scratch),
  );
  const tarball = join(scratch, filename);
  deepStrictEqual(
    files
      .map(({ path }) => path)
      .filter((path) => !/^dist\/.*\.(?:js|js\.map|d\.ts)$/.test(path))
      .sort(),
    ['LICENSE', 'README.md', 'dist/NOTICES.txt', 'dist/cjs/package.json', 'package.json'],
  );
  execFileSync(tool('publint'), ['--strict', tarball], { stdio: 'inherit' });
  execFileSync(tool('attw'), [tarball, '--quiet'], { stdio: 'inherit' });
  console.log('ok publint and attw');
  tryInstalled('tarball', tarball);
  tryToolchains(join(scratch, 'toolchains'), tarball, entries);
  tryRuntimes(join(scratch, 'toolchains'));
  // What is committed, that is.
  tryInstalled('git', `git+${pathToFileURL(root)}`);
} finally {
  rmSync(scratch, { recursive: true });
}
