// Builds the JavaScript of dist/, after tsc has written the declarations there.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { build, transform } from 'esbuild';
import ts from 'typescript';

const { exports, bin, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const sourceOf = (file) => file.replace(/^(?:\.\/)?dist/, 'lib').replace(/\.js$/, '.ts');
const COMMAND = bin['stronger-params'];
const ENTRIES = [
  ...Object.values(exports).flatMap((entry) => entry.import?.default ?? []),
  COMMAND,
  'dist/engine/compile/for-specs.js',
].map(sourceOf);

// Loading these whole takes most of the time of an import, and we use a few functions of each.
const BUNDLED = /^(?:fp-ts|date-fns\/parseISO|fastest-levenshtein)/;
const isDependency = (path) => Object.keys(dependencies).some((name) => `${path}/`.startsWith(`${name}/`));

// A bundler also keeps `25 * MIB` and a template, which might call a method of a value.
const COMPUTES = [ts.isCallExpression, ts.isNewExpression, ts.isBinaryExpression, ts.isTemplateExpression];
const isComputed = (node) =>
  !ts.isFunctionLike(node) && (COMPUTES.some((is) => is(node)) || ts.forEachChild(node, isComputed));

/** Marks what makes a top-level constant as free of side effects, or a bundler must keep them all. */
function withPureConstants(path) {
  const file = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  return file.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) =>
      declarationList.declarations.flatMap(({ initializer }) => initializer ?? []),
    )
    .filter(isComputed)
    .reduceRight(
      (text, value) =>
        `${text.slice(0, value.getStart())}/* @__PURE__ */ (() => (${value.getText()}))()${text.slice(value.end)}`,
      file.text,
    );
}

// Node takes about a millisecond for each file. When every entry reaches all that the root needs, that is one chunk.
const ROOT_IMPORTS = ['lib/index.ts', 'lib/p.ts']
  .flatMap((file) => ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles)
  .filter(({ fileName }) => fileName !== './p.js')
  .map(({ fileName }) => `import ${JSON.stringify(resolve('lib', fileName))};`)
  .join('');
const isEntry = (path) => ENTRIES.some((entry) => resolve(entry) === path);

const plugin = {
  name: 'stronger-params',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\.\/p\.js$/ }, ({ path }) => ({ path, external: true }));
    onResolve({ filter: /^[^.]/ }, ({ path, importer, kind }) => {
      if (kind === 'entry-point') return undefined;

      const isOurs = importer.endsWith('.ts');
      if (isOurs && isDependency(path) && !BUNDLED.test(path))
        return { path, external: true, sideEffects: false };
      const es6 = resolve('node_modules', `${path.replace('/lib/', '/es6/').replace(/\.js$/, '')}.js`);
      return path.startsWith('fp-ts/') && existsSync(es6) ? { path: es6, sideEffects: false } : undefined;
    });
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: withPureConstants(path) + (isEntry(path) ? ROOT_IMPORTS : ''),
      loader: 'ts',
    }));
  },
};

const { metafile } = await build({
  entryPoints: ENTRIES,
  outbase: 'lib',
  outdir: 'dist',
  chunkNames: 'chunks/[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'neutral',
  mainFields: ['module', 'main'],
  external: ['node:*'],
  target: 'es2023',
  sourcemap: true,
  metafile: true,
  logOverride: { 'ignored-bare-import': 'silent' },
  plugins: [plugin],
});

const scripts = Object.keys(metafile.outputs).filter((name) => name.endsWith('.js'));
// esbuild imports a chunk that a file does not use, for its side effects. Ours have none, and an application's bundler would warn of each.
// The lines stay, for the source maps.
for (const file of scripts)
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^import "\.[^"]+";$/gm, ''));

// One character beyond ASCII makes Node hold a whole file as UTF-16, which slows an import by 4%. esbuild escapes all but those of patterns.
const isInRoot = (file) => 'lib/permit/permit.ts' in metafile.outputs[file].inputs;
const wide = scripts.find((file) => isInRoot(file) && /[^\0-\x7f]/.test(readFileSync(file, 'utf8')));
if (wide) throw new Error(`${wide} has a character beyond ASCII: write it as an escape`);

// CommonJS is made of the same files, since esbuild splits only ES modules and entries must share their state.
function writeCommonJs(file, text) {
  const target = file.replace(/^dist/, 'dist/cjs');
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, text);
}
for (const name of readdirSync('dist', { recursive: true }).filter((file) => file.endsWith('.d.ts')))
  writeCommonJs(join('dist', name), readFileSync(join('dist', name)));
for (const file of scripts.filter((name) => name !== COMMAND)) {
  const inline = `data:application/json;base64,${readFileSync(`${file}.map`, 'base64')}`;
  const source = readFileSync(file, 'utf8').replace(/(?<=^\/\/# sourceMappingURL=).*/m, inline);
  const { code, map } = await transform(source, { format: 'cjs', platform: 'node', sourcemap: true });
  writeCommonJs(file, `${code}//# sourceMappingURL=${basename(file)}.map\n`);
  writeCommonJs(`${file}.map`, map);
}
writeCommonJs('dist/package.json', '{ "type": "commonjs", "sideEffects": false }\n');

const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) =>
  Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const notices = [...new Set(bundled)].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `${name} ${version}\n\n${readFileSync(join(folder, licence), 'utf8').trim()}\n`;
});
writeFileSync(
  'dist/NOTICES.txt',
  ['Parts of these packages are bundled here.\n', ...notices].join(`\n${'-'.repeat(80)}\n\n`),
);
