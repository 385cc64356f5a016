// The example API's document must pass Redocly's recommended rules.
import { deepStrictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { document } from './api.mjs';

function brokenRules(linted) {
  writeFileSync('openapi.json', JSON.stringify(linted));
  const { stdout } = spawnSync(
    'node_modules/.bin/redocly',
    ['lint', '--extends=recommended', '--format=json', 'openapi.json'],
    {
      encoding: 'utf8',
      env: { ...process.env, REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' },
    },
  );
  return [...new Set(JSON.parse(stdout).problems.map(({ ruleId }) => ruleId))];
}

deepStrictEqual(brokenRules(document), []);
deepStrictEqual(brokenRules({ ...document, security: undefined }).includes('security-defined'), true);
