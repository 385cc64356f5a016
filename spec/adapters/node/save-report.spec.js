import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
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
    const endings = ['', 'process.exit(3)', 'throw 1', "process.kill(process.pid, 'SIGTERM')"].map(
      (ending) => {
        const script = `import { permit } from 'stronger-params'; import { saveReport } from 'stronger-params/node'; import { startReport } from 'stronger-params/report';
        saveReport(startReport(), process.argv[1]); permit({}, {}); ${ending}`;
        const { status, signal } = spawnSync(
          process.execPath,
          ['--input-type=module', '-e', script, folder],
          {
            timeout: 20_000,
            killSignal: 'SIGKILL',
          },
        );
        return status ?? signal;
      },
    );
    same(
      [endings, savedCalls()],
      [
        [0, 3, 1, 'SIGTERM'],
        [1, 1, 1, 1],
      ],
    );
  });

  const CLOSE = "() => console.log('closing')";
  for (const [what, script, signals = ['SIGTERM']] of [
    ...['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGUSR2'].map((signal) => [
      `no listener for ${signal}`,
      'save();',
      [signal],
    ]),
    ['once before it', `process.once('SIGTERM', ${CLOSE}); save();`],
    ['once after it', `save(); process.once('SIGTERM', ${CLOSE});`],
    ['once put before it', `save(); process.prependOnceListener('SIGTERM', ${CLOSE});`],
    ['once, and a second signal', `process.once('SIGTERM', ${CLOSE}); save();`, ['SIGTERM', 'SIGTERM']],
    [
      'a reload, and then the end',
      `process.on('SIGHUP', () => console.log('again')); save();`,
      ['SIGHUP', 'SIGTERM'],
    ],
    ['a listener that exits', "process.on('SIGTERM', () => process.exit(7)); save();"],
    ['a listener that has been removed', "save(); process.on('SIGTERM', save).off('SIGTERM', save);"],
    [
      'a listener that ends the process if it is the only one, as in signal-exit',
      `process.on('SIGTERM', function last() {
        if (process.listenerCount('SIGTERM') === 1) process.off('SIGTERM', last).kill(process.pid);
      }); save();`,
    ],
    ['a signal to itself', "save(); process.kill(process.pid, 2); console.log('after');", []],
    ['a signal that is only emitted', "save(); process.emit('SIGTERM', 'SIGTERM');", []],
    ['two reports, of which one is stopped', 'save(); save()?.();'],
  ]) {
    it(`lets a process end as it does without it, with ${what}`, async () => {
      const ending = async (save) => {
        const child = spawn(process.execPath, [
          '--input-type=module',
          '-e',
          `
          import { permit } from 'stronger-params';
          import { saveReport } from 'stronger-params/node';
          import { startReport } from 'stronger-params/report';
          const save = () => { const report = startReport(); permit({}, {}); return ${save}; };
          ${script}
          process.stdin.resume().on('end', () => setTimeout(() => console.log('alive'), 200));
          console.log('ready');`,
          folder,
        ]);
        const closed = once(child, 'close');
        const output = createInterface(child.stdout)[Symbol.asyncIterator]();
        const lines = [];
        for (const signal of signals) {
          lines.push((await output.next()).value);
          child.kill(signal);
        }
        child.stdin.on('error', () => {}).end();
        for await (const line of output) lines.push(line);
        return [await closed, lines];
      };
      same(...(await Promise.all([ending('saveReport(report, process.argv[1])'), ending('undefined')])));
      expect(Math.min(...savedCalls())).to.equal(1);
    });
  }
  it('leaves nothing on the process when it is stopped', () => {
    const state = () => [
      process.kill,
      ...['exit', 'newListener', 'SIGTERM'].map((name) => process.listeners(name)),
    ];
    const before = state();
    saveReport(mergeReports(), folder)();
    same(state(), before);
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
