import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect } from 'chai';
import { configure, permit } from 'stronger-params';
import { saveReport } from 'stronger-params/node';
import { mergeReports, startReport } from 'stronger-params/report';
import { mistake, same } from '../../support/cases.js';

describe('saveReport', () => {
  let root, folder;
  beforeEach(() => (folder = join((root = mkdtempSync(join(tmpdir(), 'reports-'))), 'new/folder')));
  afterEach(() => rmSync(root, { recursive: true }));
  const savedCalls = () =>
    readdirSync(folder).map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')).labels[0].calls);

  it('saves at intervals, and for the last time when it is stopped', async () => {
    const report = startReport();
    const stop = saveReport(report, folder, { everyMs: 5 });
    permit({}, {});
    while (!existsSync(folder)) await pause(5);
    same(savedCalls(), [1]);
    permit({}, {});
    stop();
    permit({}, {});
    await pause(20);
    same(savedCalls(), [2]);
    saveReport(report, folder)();
    report.stop();
    same(savedCalls(), [3]);
  });
  it('saves a file for each process however it ends, and keeps none alive', () => {
    const endings = [
      '',
      'process.exit(3)',
      'throw 1',
      "process.kill(process.pid, 'SIGTERM'); setTimeout(() => {}, 9000)",
    ].map((ending) => {
      const script = `import { permit } from 'stronger-params'; import { saveReport } from 'stronger-params/node'; import { startReport } from 'stronger-params/report';
        saveReport(startReport(), process.argv[1]); permit({}, {}); ${ending}`;
      const { status, signal } = spawnSync(process.execPath, ['--input-type=module', '-e', script, folder], {
        timeout: 20_000,
        killSignal: 'SIGKILL',
      });
      return status ?? signal;
    });
    same(
      [endings, savedCalls()],
      [
        [0, 3, 1, 'SIGTERM'],
        [1, 1, 1, 1],
      ],
    );
  });
  it('logs a write that fails', () => {
    const lines = [];
    const restore = configure({ logger: { warn: (line) => lines.push(line) } });
    writeFileSync(join(root, 'new'), '');
    saveReport(mergeReports(), folder)();
    restore();
    expect(lines.join()).to.match(/could not be saved.*ENOTDIR/);
  });
  mistake(() => saveReport('reports'), /a report/);
  mistake(() => saveReport(mergeReports(), 'reports', { everyMs: 0 }), /everyMs/);
});
