import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { same } from '../support/cases.js';

const { bin, version } = JSON.parse(readFileSync('package.json', 'utf8'));

describe('the command', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'reports-'));
  after(() => rmSync(cwd, { recursive: true }));
  const run = (...args) =>
    spawnSync(process.execPath, [resolve(bin['stronger-params']), ...args], { cwd, encoding: 'utf8' });
  const save = (name, ...labels) =>
    writeFileSync(
      join(cwd, name),
      JSON.stringify({
        version: 1,
        labels: labels.map((label) => ({ calls: 0, violations: 0, issues: [], ...label })),
      }),
    );

  before(() => {
    for (const folder of ['saved', 'empty']) mkdirSync(join(cwd, folder));
    save('saved/1.json', { label: 'GET /a', calls: 60 }, { label: 'GET (no route)', unguarded: 5 });
    save('saved/2.json', { label: 'GET /a', calls: 60, undeclared: [{ path: 'query:x', count: 3 }] });
    writeFileSync(join(cwd, 'saved/3.json.tmp'), '{');
    save('open.json', { label: 'GET /a', unguarded: 1 });
    save('head.json', { label: 'HEAD /a', calls: 1 });
    save('unused.json', { label: 'GET /b', isUnused: true });
    save('bodies.json', { label: 'GET /a', calls: 1, unshapedBodies: 1 });
    save('vague.json', { label: 'GET /a', isVague: true });
    save('none.json');
    writeFileSync(join(cwd, 'other.json'), '{"name":"a"}');
  });

  it('drafts for CommonJS', () => {
    const { stdout } = run('shapes', '--commonjs', resolve('spec/report/version-1-surveyed.json'));
    const module = { exports: {} };
    new Function('require', 'module', stdout)(createRequire(import.meta.url), module);
    same(Object.keys(module.exports.shapes).length > 0, true);
    same(run('report', '--commonjs', 'saved').status, 2);
  });

  it('merges files and folders, each file once', () => {
    const { status, stdout } = run('report', 'saved', 'saved/1.json');
    same(status, 0);
    expect(stdout).to.match(
      /^GET \/a +120 +0 +ready for 'raise'; 'replace' would strip 1 undeclared key\n +query:x +undeclared +3$/m,
    );
  });
  for (const [args, status] of [
    ['saved', 0],
    ['saved --min-calls 121', 1],
    ['saved/1.json', 1],
    ['saved/1.json --min-calls=60', 0],
    ['saved open.json', 1],
    ['saved head.json', 0],
    ['saved unused.json', 1],
    ['saved bodies.json', 1],
    ['saved vague.json', 1],
    ['head.json', 1],
    ['none.json', 1],
  ]) {
    it(`exits with ${status} for report --check ${args}`, () =>
      same(run('report', '--check', ...args.split(' ')).status, status));
  }
  it('writes the page', () => {
    run('report', 'saved', '--html', 'page.html', '--min-calls', '500');
    expect(readFileSync(join(cwd, 'page.html'), 'utf8')).to.contain('needs 380 more calls');
  });
  it('prints the draft', () => {
    expect(run('shapes', resolve('spec/report/version-1-surveyed.json')).stdout).to.contain(
      "'POST /comments': {",
    );
    expect(run('shapes', 'saved').stderr).to.contain('no survey');
  });
  it('has help and a version', () =>
    same([run('--help').stdout.includes('--min-calls'), run('--version').stdout], [true, `${version}\n`]));
  for (const [args, message] of [
    ['report saved other.json', /other\.json is not a rollout report/],
    ['shapes saved/3.json.tmp', /3\.json\.tmp is not a rollout report: it is not JSON/],
    ['report gone.json', /gone\.json/],
    ['report empty', /empty has no \.json file/],
    ['report', /at least one file/],
    ['rapport saved', /report or shapes/],
    ['report saved --min-calls x', /--min-calls must be/],
    ['report saved --chek', /--chek/],
    ['shapes saved --check', /option of report/],
  ]) {
    it(`exits with 2 for ${args}`, () => {
      const { status, stdout, stderr } = run(...args.split(' '));
      same([status, stdout], [2, '']);
      expect(stderr).to.match(message);
    });
  }
});
