import { printable } from '../core/text.js';
import type { IssueCount, LabelCount, ReportJson } from './format.js';
import { OTHER } from './names.js';

// Stored JSON may come from anywhere, and the table goes to a terminal.
const cell = (text: string): string => printable(text, 250);

function aligned(rows: readonly (readonly string[])[], numeric: readonly number[]): string[] {
  const widths = rows.reduce<number[]>(
    (most, row) => row.map((text, column) => Math.max(text.length, most[column] ?? 0)),
    [],
  );
  const pad = (text: string, column: number): string =>
    numeric.includes(column) ? text.padStart(widths[column] ?? 0) : text.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

function labelRow({ label, calls, violations }: LabelCount): string[] {
  // The overflow row stands for labels that nobody can name, let alone switch.
  const isReady = violations === 0 && calls > 0 && label !== OTHER;
  return [cell(label), String(calls), String(violations), isReady ? "ready for 'raise'" : ''];
}

function issueRow({ path, code, count, last, previews }: IssueCount): string[] {
  return [
    cell(path) || '(params)',
    cell(code),
    String(count),
    `last ${last.slice(0, 19)}Z`,
    cell(previews.join(', ')),
  ];
}

/** A row for each label, and below it its issues, the most frequent first. */
export function tableOf({ labels }: ReportJson): string {
  if (labels.length === 0) return 'No calls were counted.';
  const [header = '', ...rows] = aligned(
    [['Label', 'Calls', 'Violations', 'Status'], ...labels.map(labelRow)],
    [1, 2],
  );
  const lines = labels.flatMap(({ issues }, index) => {
    const details = aligned(issues.toSorted((a, b) => b.count - a.count).map(issueRow), [2]);
    return [rows[index] ?? '', ...details.map((line) => `    ${line}`)];
  });
  return [header, ...lines].join('\n');
}
