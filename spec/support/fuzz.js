// The property tests with another seed and many more runs: npm run fuzz [seed] [times as many runs]
import { spawnSync } from 'node:child_process';

const [seed = String(Date.now() % 1e9), scale = '25'] = process.argv.slice(2);
console.log(`Seed ${seed}, ${scale} times the runs`);
const mocha = [
  'node_modules/mocha/bin/mocha.js',
  '--no-config',
  '--timeout=0',
  '--require=spec/support/always-hot.js',
  'spec/properties',
];
const { status } = spawnSync(process.execPath, mocha, {
  stdio: 'inherit',
  env: { ...process.env, FUZZ_SEED: seed, FUZZ_SCALE: scale },
});
process.exitCode = status ?? 1;
