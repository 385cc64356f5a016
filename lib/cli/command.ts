import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import { isLeft } from 'fp-ts/lib/Either.js';
import { typed } from '../core/call/boundary.js';
import { mistake } from '../core/text/mistakes.js';
import { printable } from '../core/text/text.js';
import { date, datetime } from '../parsers/dates/dates.js';
import { draftOf } from '../report/draft/draft-shapes.js';
import type { LabelCount, ReportJson } from '../report/format.js';
import { pageOfReport } from '../report/report-page.js';
import { counted, type Goal, isRoute, MIN_CALLS, statusOf } from '../report/status.js';
import { tableOf } from '../report/table.js';
import { sumOfFiles } from './report-files.js';

const HELP = `Usage:
  stronger-params report <files or folders...>   Merge saved reports and print the table
    --check          Exit with 1 if a route has no shape or is not ready
    --for MODE       What a route must be ready for: check (the default) or replace
    --min-calls N    The calls without a violation that make a route ready (${MIN_CALLS})
    --html FILE      Also write the report as one self-contained page
  stronger-params shapes <files or folders...>   Print a draft of each surveyed route's shape
    --commonjs       Write it with require and module.exports
  stronger-params --help | --version

Both read the reports in a log from standard input for -, and take
    --since DATE     Leave out reports that ended earlier: 2026-03-01 or 2026-03-01T12:00Z

It exits with 2 if an argument is wrong or a file is no report.`;

const OPTIONS = {
  check: { type: 'boolean' },
  'min-calls': { type: 'string' },
  for: { type: 'string' },
  since: { type: 'string' },
  html: { type: 'string' },
  commonjs: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

function minCallsOf(given = String(MIN_CALLS)): number {
  if (/^[1-9]\d{0,14}$/.test(given)) return Number(given);
  throw mistake('--min-calls', 'a whole number of at least 1', given);
}

function modeOf(given = 'check'): Goal['mode'] {
  if (given === 'check' || given === 'replace') return given;
  throw mistake('--for', 'check or replace', given);
}

function timeOf(given: string): number {
  const result = datetime.or(date).parse(given);
  if (isLeft(result))
    throw mistake('--since', 'a day, or a time with its offset, such as 2026-03-01T12:00Z', given);
  return result.right.getTime();
}

const cutOffText = (count: number): string =>
  `${counted(count, 'report was', 'reports were')} cut off in the log, and could not be read.`;

function checkReadiness({ labels }: ReportJson, goal: Goal): number {
  const names = new Set(labels.map(({ label }) => label));
  // A route for GET also answers HEAD, which is too rare to gather evidence of its own.
  const isStrayHead = (counts: LabelCount): boolean =>
    counts.label.startsWith('HEAD ') &&
    names.has(counts.label.replace('HEAD', 'GET')) &&
    statusOf(counts, goal).stage === 'waiting';
  const routes = labels.filter((counts) => isRoute(counts) && !isStrayHead(counts));
  const open = routes.filter((counts) => statusOf(counts, goal).stage !== 'ready').length;
  if (routes.length > 0 && open === 0) return 0;
  console.error(
    routes.length === 0
      ? 'No route was counted.'
      : `${open} of ${counted(routes.length, 'route')} not ready.`,
  );
  return 1;
}

async function runCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [command, ...paths] = positionals;
  if (values.help || values.version) {
    const { version } = typed<{ version: string }>(
      createRequire(import.meta.url)('stronger-params/package.json'),
    );
    console.log(values.help ? HELP : version);
    return 0;
  }
  if (command !== 'report' && command !== 'shapes')
    throw new Error('the command must be report or shapes; see --help');
  if (paths.length === 0) throw new Error(`${command} needs at least one file or folder`);

  const since = values.since === undefined ? undefined : timeOf(values.since);
  if (command === 'shapes') {
    const option = Object.keys(values).find((name) => name !== 'commonjs' && name !== 'since');
    if (option !== undefined) throw new Error(`--${option} is an option of report, not of shapes`);
    const { report, cutOff } = await sumOfFiles(paths, since);
    if (cutOff > 0) console.error(cutOffText(cutOff));
    if (!report.labels.some(({ received }) => received))
      console.error('These reports hold no survey: add survey() to the application.');
    console.log(draftOf(report, values.commonjs).trimEnd());
    return 0;
  }
  if (values.commonjs) throw new Error('--commonjs is an option of shapes, not of report');
  const goal = { minCalls: minCallsOf(values['min-calls']), mode: modeOf(values.for) };
  const { report, cutOff } = await sumOfFiles(paths, since);
  if (values.html !== undefined) writeFileSync(values.html, pageOfReport(report, goal));
  console.log(tableOf(report, goal));
  if (cutOff > 0) {
    // With the table, which may be all that is kept of the output.
    console.log(`\n${cutOffText(cutOff)}`);
    console.error(`The counts are not complete: ${cutOffText(cutOff)}`);
  }
  return values.check ? Math.max(checkReadiness(report, goal), Math.sign(cutOff)) : 0;
}

/** Runs the command, and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    return await runCommand(args);
  } catch (error) {
    console.error(
      `stronger-params: ${printable(error instanceof Error ? error.message : String(error), 2000)}`,
    );
    return 2;
  }
}
