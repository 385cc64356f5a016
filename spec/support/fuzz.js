// The property tests with another seed and many more runs: npm run fuzz [seed] [times as many runs]
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

const [seed = String(Date.now() % 1e9), scale = '25'] = process.argv.slice(2);
console.log(`Seed ${seed}, ${scale} times the runs`);
const withProperties = readdirSync('spec', { recursive: true })
  .map((name) => `spec/${name}`)
  .filter((file) => file.endsWith('.spec.js') && readFileSync(file, 'utf8').includes('/arbitraries.js'));
const mocha = [
  'node_modules/mocha/bin/mocha.js',
  '--no-config',
  '--timeout=0',
  '--require=spec/support/always-hot.js',
  ...withProperties,
];
const { status } = spawnSync(process.execPath, mocha, {
  stdio: 'inherit',
  env: { ...process.env, FUZZ_SEED: seed, FUZZ_SCALE: scale },
});
process.exitCode = status ?? 1;
