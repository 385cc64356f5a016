import { printable } from '../core/text/text.js';
import type { LabelCount, ReportJson } from './format.js';
import {
  callersText,
  type Detail,
  detailsOf,
  type Goal,
  periodText,
  remarksOf,
  statusOf,
  USUAL_GOAL,
} from './status.js';

// Stored JSON may come from anywhere, and the table goes to a terminal.
export const cell = (text: string): string => printable(text, 250);

function aligned(rows: readonly (readonly string[])[], numeric: readonly number[]): string[] {
  const widths = rows.reduce<number[]>(
    (most, row) => row.map((text, column) => Math.max(text.length, most[column] ?? 0)),
    [],
  );
  const pad = (text: string, column: number): string =>
    numeric.includes(column) ? text.padStart(widths[column] ?? 0) : text.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

function labelRow(counts: LabelCount, goal: Goal): string[] {
  const status = [statusOf(counts, goal).text, ...remarksOf(counts)].join('; ');
  return [cell(counts.label), String(counts.calls), String(counts.violations), status, periodText(counts)];
}

function detailRow(detail: Detail): string[] {
  const { path, code, count, last, previews = [], callers } = detail;
  return [
    cell(path) || '(params)',
    cell(code),
    String(count),
    last === undefined ? '' : `last ${last.slice(0, 19)}Z`,
    cell(previews.join(', ')),
    callers ? `from ${callersText(detail)}` : '',
  ];
}

/** A row for each label, and below it its issues, undeclared keys and converted fields, the most frequent first. */
export function tableOf({ labels }: ReportJson, goal = USUAL_GOAL): string {
  if (labels.length === 0) return 'No calls were counted.';
  const [header = '', ...rows] = aligned(
    [['Label', 'Calls', 'Violations', 'Status', 'Period'], ...labels.map((counts) => labelRow(counts, goal))],
    [1, 2],
  );
  const lines = labels.flatMap((counts, index) => {
    const details = aligned(detailsOf(counts).map(detailRow), [2]);
    return [rows[index] ?? '', ...details.map((line) => `    ${line}`)];
  });
  return [header, ...lines].join('\n');
}
