import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readReport, type ReportJson } from '../report/format.js';
import { detailsOf } from '../report/status.js';
import { Tally } from '../report/tally.js';
import { entriesOfLog, reportsIn } from './log-reports.js';

function filesAt(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => name.endsWith('.json'));
  if (names.length === 0) throw new Error(`${path} has no .json file`);
  return names.sort().map((name) => join(path, name));
}

/** PowerShell saves redirected text as UTF-16. */
function textIn(file: string): string {
  const bytes = readFileSync(file);
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8');
}

/** When a report's last call came, if it says so. */
function endOf({ labels }: ReportJson): number | undefined {
  const times = labels.flatMap((counts) => [counts, ...detailsOf(counts)].flatMap(({ last }) => last ?? []));
  return times.length === 0 ? undefined : Date.parse(times.reduce((a, b) => (a > b ? a : b)));
}

/** Adds each report of a log, and gives how many were cut off. */
async function readLog(add: (report: ReportJson) => void): Promise<number> {
  let [whole, cutOff, isInReport] = [0, 0, false];
  for await (const entry of entriesOfLog(process.stdin.setEncoding('utf8'))) {
    for (const found of reportsIn(entry)) {
      const json = typeof found === 'string' ? undefined : parsedOrNot(found.text);
      if (json !== undefined) add(readReport(`Report ${++whole} of standard input`, json));
      // A logger may have split one report over many lines.
      else if (found !== 'fragment' || !isInReport) cutOff++;
      isInReport = json === undefined;
    }
  }
  if (whole + cutOff === 0) throw new Error('standard input has no report: log it as JSON');
  return cutOff;
}

function parsedOrNot(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * The sum of the reports in these files and folders, and for `-` in standard input, that have not ended
 * before `since`. A file that is named twice counts once. Only one report is in memory at a time.
 */
export async function sumOfFiles(
  paths: readonly string[],
  since = -Infinity,
): Promise<{ readonly report: ReportJson; readonly cutOff: number }> {
  const sum = new Tally();
  const add = (report: ReportJson): unknown => (endOf(report) ?? since) >= since && sum.add(report);
  const files = paths.flatMap((path) => (path === '-' ? [] : filesAt(path)));
  for (const file of new Map(files.map((one) => [realpathSync(one), one])).values())
    add(readReport(file, textIn(file)));
  // An idle report has no time. In a log, it has ended before the next one that has.
  let undated = new Tally();
  const addInOrder = (report: ReportJson): unknown => {
    const end = endOf(report);
    if (end === undefined) return undated.add(report);
    if (end < since) undated = new Tally();
    return add(report);
  };
  const cutOff = paths.includes('-') ? await readLog(addInOrder) : 0;
  sum.add(undated.toJSON());
  return { report: sum.toJSON(), cutOff };
}
