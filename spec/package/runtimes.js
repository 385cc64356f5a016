import { match } from 'node:assert';
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';

const TABLE = [
  'node_modules/mocha/bin/mocha.js',
  '--no-config',
  '--reporter=dot',
  '--timeout=120000',
  '--exit',
  'spec/adapters/requests.spec.js',
];

/** Node's makers publish no build on npm, so it is the one that is named, the running one, or conda-forge's. */
function node24(folder) {
  if (process.env.NODE_24) return process.env.NODE_24;
  if (process.version.startsWith('v24.')) return process.execPath;
  if (spawnSync('micromamba', ['--version']).error) return undefined;
  const prefix = join(folder, 'node24');
  execFileSync('micromamba', ['create', '-q', '-y', '-p', prefix, '-c', 'conda-forge', 'nodejs=24'], {
    stdio: 'inherit',
  });
  return join(prefix, 'bin/node');
}

/** Runs the adapters' table of requests against the build, on Bun and Node 24. `folder` has the toolchains installed. */
export function tryRuntimes(folder) {
  const runTable = (name, program, version) => {
    match(execFileSync(program, ['--version'], { encoding: 'utf8' }), version);
    execFileSync(program, ['--max-http-header-size=200000', ...TABLE], { stdio: 'inherit' });
    console.log(`ok the table of requests on ${name}`);
  };
  // Its install script picks the build for this machine.
  execFileSync(process.execPath, ['install.js'], { cwd: join(folder, 'node_modules/bun'), stdio: 'inherit' });
  runTable('Bun', join(folder, 'node_modules/.bin/bun'), /^1\./);

  const node = node24(folder);
  const advice = 'set NODE_24 to the path of its program, or install micromamba';
  if (node !== undefined) runTable('Node 24', node, /^v24\./);
  else if (process.env.CI) throw new Error(`Node 24 was not found: ${advice}`);
  else console.warn(`SKIPPED the table of requests on Node 24: ${advice}`);
}
