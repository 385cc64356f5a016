import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { mistake, requireOptions, requireText } from '../../core/text/mistakes.js';
import { printable } from '../../core/text/text.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isMap } from '../../core/values/values.js';
import { shielded } from '../../policy/observers.js';
import { configuredSettings, requireOption } from '../../policy/settings.js';
import type { Report } from '../../report/report.js';
import { beforeProcessEnds } from './process-end.js';

/** The options of `saveReport`. */
export interface SaveReportOptions {
  /** How often to save, in milliseconds: every minute by default. */
  readonly everyMs?: number | undefined;
}

// A longer delay would make a timer fire at once.
const MAX_DELAY = 2 ** 31 - 1;

// A report keeps its file, or saving it again would count it twice. Containers share process ids, so those do not suffice.
const fileNames = new WeakMap<object, { readonly name: string }>();

function write(report: Report, directory: string): void {
  const { name } = getOrCreate(fileNames, report, () => ({ name: `${process.pid}-${randomUUID()}.json` }));
  const unfinished = join(directory, `${name}.tmp`);
  try {
    mkdirSync(directory, { recursive: true });
    writeFileSync(unfinished, JSON.stringify(report));
    renameSync(unfinished, join(directory, name));
  } catch (error) {
    const line = `stronger-params: the report could not be saved in ${directory}: ${String(error)}`;
    shielded(() => configuredSettings().logger.warn(printable(line, 2000)));
    shielded(() => rmSync(unfinished, { force: true }));
  }
}

/**
 * Writes a report to a file of this process's own in the directory, at intervals and at exit. It keeps no
 * process alive, and a failed write is only logged. It returns a function that saves and stops.
 */
export function saveReport(report: Report, directory: string, options: SaveReportOptions = {}): () => void {
  if (!isMap(report) || typeof report.toJSON !== 'function')
    throw mistake('The first argument of saveReport', 'a report', report);
  requireText('The directory given to saveReport', directory);
  requireOptions('saveReport', options, ['everyMs']);
  const { everyMs = 60_000 } = options;
  requireOption(
    'everyMs',
    typeof everyMs === 'number' && everyMs >= 1 && everyMs <= MAX_DELAY,
    `from 1 to ${MAX_DELAY}`,
    everyMs,
  );

  const absolute = resolve(directory);
  const save = (): void => write(report, absolute);
  const timer = setInterval(save, everyMs).unref();
  const cancel = beforeProcessEnds(save);
  return () => {
    clearInterval(timer);
    cancel();
    save();
  };
}
