import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import { typed } from '../core/call/boundary.js';
import { mistake } from '../core/text/mistakes.js';
import { printable } from '../core/text/text.js';
import { draftOf } from '../report/draft/draft-shapes.js';
import type { LabelCount, ReportJson } from '../report/format.js';
import { pageOfReport } from '../report/report-page.js';
import { counted, isRoute, MIN_CALLS, statusOf } from '../report/status.js';
import { tableOf } from '../report/table.js';
import { sumOfFiles } from './report-files.js';

const HELP = `Usage:
  stronger-params report <files or folders...>   Merge saved reports and print the table
    --check          Exit with 1 if a route has no shape or is not ready
    --min-calls N    The calls without a violation that make a route ready (${MIN_CALLS})
    --html FILE      Also write the report as one self-contained page
  stronger-params shapes <files or folders...>   Print a draft of each surveyed route's shape
    --commonjs       Write it with require and module.exports
  stronger-params --help | --version

It exits with 2 if an argument is wrong or a file is no report.`;

const OPTIONS = {
  check: { type: 'boolean' },
  'min-calls': { type: 'string' },
  html: { type: 'string' },
  commonjs: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

function minCallsOf(given = String(MIN_CALLS)): number {
  if (/^[1-9]\d{0,14}$/.test(given)) return Number(given);
  throw mistake('--min-calls', 'a whole number of at least 1', given);
}

function checkReadiness({ labels }: ReportJson, minCalls: number): number {
  const names = new Set(labels.map(({ label }) => label));
  // A route for GET also answers HEAD, which is too rare to gather evidence of its own.
  const isStrayHead = (counts: LabelCount): boolean =>
    counts.label.startsWith('HEAD ') &&
    names.has(counts.label.replace('HEAD', 'GET')) &&
    statusOf(counts, minCalls).stage === 'waiting';
  const routes = labels.filter((counts) => isRoute(counts) && !isStrayHead(counts));
  const open = routes.filter((counts) => statusOf(counts, minCalls).stage !== 'ready').length;
  if (routes.length > 0 && open === 0) return 0;
  console.error(
    routes.length === 0
      ? 'No route was counted.'
      : `${open} of ${counted(routes.length, 'route')} not ready.`,
  );
  return 1;
}

function runCommand(args: string[]): number {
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

  if (command === 'shapes') {
    const option = Object.keys(values).find((name) => name !== 'commonjs');
    if (option !== undefined) throw new Error(`--${option} is an option of report, not of shapes`);
    const report = sumOfFiles(paths);
    if (!report.labels.some(({ received }) => received))
      console.error('These reports hold no survey: add survey() to the application.');
    console.log(draftOf(report, values.commonjs).trimEnd());
    return 0;
  }
  if (values.commonjs) throw new Error('--commonjs is an option of shapes, not of report');
  const minCalls = minCallsOf(values['min-calls']);
  const report = sumOfFiles(paths);
  if (values.html !== undefined) writeFileSync(values.html, pageOfReport(report, minCalls));
  console.log(tableOf(report, minCalls));
  return values.check ? checkReadiness(report, minCalls) : 0;
}

/** Runs the command, and gives its exit code. */
export function main(args: string[]): number {
  try {
    return runCommand(args);
  } catch (error) {
    console.error(
      `stronger-params: ${printable(error instanceof Error ? error.message : String(error), 2000)}`,
    );
    return 2;
  }
}
