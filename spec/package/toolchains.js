import { deepStrictEqual, match } from 'node:assert';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const MOST_LINES = 3;
const NEST = ['nest', 'nest-application'];

/** Tries the tarball with the real tools of `spec/toolchains/`, in a copy of that folder. */
export function tryToolchains(folder, tarball, entries) {
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder, stdio: 'inherit' });
  const tool = (name) => join(folder, 'node_modules/.bin', name);
  const tsc = (options) => [
    '--strict',
    '--skipLibCheck',
    '--target',
    'es2022',
    '--types',
    'node',
    ...options.split(' '),
  ];
  cpSync('spec/toolchains', folder, { recursive: true });
  // The docs' own tests have no NestJS, so they pass over this block.
  const [, recipe] = /^```typescript\n(.*?)^```/ms.exec(readFileSync('docs/recipes.md', 'utf8'));
  writeFileSync(join(folder, 'nest-recipe.mts'), recipe);
  for (const name of [...NEST, 'nest-recipe'])
    cpSync(join(folder, `${name}.mts`), join(folder, `nest11/${name}.mts`));
  const onBothNests = (extension) => NEST.flatMap((name) => [name + extension, `nest11/${name}${extension}`]);
  cpSync('docs/examples/api.ts', join(folder, 'api.mts'));
  for (const prefix of ['.', 'nest11'])
    run('npm', 'ci', '--loglevel=error', '--ignore-scripts', '--prefix', prefix);
  run('npm', 'install', '--loglevel=error', '--ignore-scripts', '--no-save', tarball);

  run(tool('jest'), 'jest/javascript');
  run(tool('jest'), '--preset', 'ts-jest', 'jest/typescript');
  console.log('ok Jest and ts-jest');

  writeFileSync(
    join(folder, 'entries.ts'),
    entries.map((entry, index) => `export * as entry${index} from '${entry}';`).join('\n'),
  );
  for (const options of ['--module commonjs --moduleResolution node10', '--module node16'])
    run(tool('tsc'), ...tsc(`${options} --noEmit entries.ts`));
  console.log('ok TypeScript 5 in a CommonJS project, with node10 and node16');

  const { stdout } = spawnSync(tool('tsc'), tsc('--module node16 --noEmit mistakes.ts'), {
    cwd: folder,
    encoding: 'utf8',
  });
  const errors = stdout.trim().split(/\n(?=\S)/);
  deepStrictEqual(
    errors.map((error) => [/\(\d+,\d+\)/.exec(error)[0], error.split('\n').length <= MOST_LINES]),
    [
      ['(4,14)', true],
      ['(5,13)', true],
      ['(6,42)', true],
      ['(7,14)', true],
    ],
    stdout,
  );
  match(errors[0], /a check that applies to the type before it/);
  for (const error of errors.slice(1)) match(error, /call it, as in/);
  console.log('ok short errors for common mistakes');

  run(
    tool('tsc'),
    ...tsc('--module nodenext --experimentalDecorators --emitDecoratorMetadata api.mts forms.mts'),
    ...onBothNests('.mts'),
  );
  for (const script of ['forms.mjs', ...onBothNests('.mjs'), 'bundle.mjs', 'redocly.mjs', 'swagger.mjs'])
    run(process.execPath, script);
  console.log(
    'ok react-hook-form, TanStack Form, t3-env, NestJS 11 and 12, Rollup, Redocly and swagger-client',
  );
}
