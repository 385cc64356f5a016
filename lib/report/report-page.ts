import { type Content, html, type Html, page } from '../core/text/html.js';
import type { LabelCount, ReportJson } from './format.js';
import { REPORT_STYLE } from './page-style.js';
import { sumOfArguments } from './report.js';
import {
  callersText,
  counted,
  detailsOf,
  evidenceOf,
  type Goal,
  isRoute,
  periodText,
  remarksOf,
  STAGES,
  type Status,
  statusOf,
  USUAL_GOAL,
} from './status.js';
import { cell } from './table.js';

const STAGE_NAMES = {
  violated: 'with violations',
  unguarded: 'without a shape',
  waiting: 'short of evidence',
  ready: 'ready',
};

function bar(parts: readonly (readonly [tone: string, size: number])[]): Html {
  const shown = parts.filter(([, size]) => size > 0);
  return html`<div class="bar" aria-hidden="true">
    ${shown.map(([tone, size]) => html`<span class="${tone}" style="flex: ${size} 1 0"></span>`)}
  </div>`;
}

function detailsTable(counts: LabelCount): Content {
  const details = detailsOf(counts);
  const hasCallers = details.some(({ callers }) => callers);
  const rows = details.map((detail) => {
    const { path, code, count, previews = [] } = detail;
    return html`<tr>
      <td><code>${cell(path) || '(params)'}</code></td>
      <td>${cell(code)}</td>
      <td>${count}</td>
      <td><code class="soft">${cell(previews.join(', '))}</code></td>
      ${hasCallers && html`<td><code>${callersText(detail)}</code></td>`}
    </tr>`;
  });
  return (
    rows.length > 0 &&
    html`<table>
      <thead>
        <tr>
          <th scope="col">Parameter</th>
          <th scope="col">Issue</th>
          <th scope="col">Calls</th>
          <th scope="col">Received</th>
          ${hasCallers && html`<th scope="col">Callers</th>`}
        </tr>
      </thead>
      <tbody>
        ${rows}
      </tbody>
    </table>`
  );
}

function card(counts: LabelCount, { stage, text }: Status, minCalls: number): Html {
  const { label, calls, violations, shadowed = 0, unguarded = 0, unshapedBodies = 0 } = counts;
  const evidence = evidenceOf(counts);
  const lacking = stage === 'waiting' ? minCalls - evidence : 0;
  const facts = [
    calls > 0 && `${counted(calls, 'call')}, ${counted(violations, 'violation')}`,
    ...remarksOf(counts),
    periodText(counts),
  ];
  return html`<article>
    <div class="title">
      <h2><code>${cell(label)}</code></h2>
      <span class="status ${stage}">${text}</span>
    </div>
    ${bar([
      ['violated', Math.min(violations + shadowed, calls)],
      ['unguarded', unguarded + unshapedBodies],
      [stage === 'waiting' ? stage : 'ready', evidence - violations - shadowed - unshapedBodies],
      ['', lacking],
    ])}
    <p class="soft">${facts.filter(Boolean).join(' · ')}</p>
    ${detailsTable(counts)}
  </article>`;
}

/** The share of its calls that would fail or, without any such, how much traffic it has that nothing vouches for. */
function severityOf({ calls, violations, shadowed = 0, unguarded, unshapedBodies }: LabelCount): number {
  const failing = violations + shadowed;
  return failing > 0 ? failing / Math.max(calls, 1) : (unguarded ?? unshapedBodies ?? -calls);
}

export function pageOfReport({ labels }: ReportJson, goal: Goal): string {
  const { minCalls } = goal;
  const rows = labels
    .map((counts) => ({ counts, status: statusOf(counts, goal) }))
    .sort(
      (a, b) =>
        STAGES.indexOf(a.status.stage) - STAGES.indexOf(b.status.stage) ||
        severityOf(b.counts) - severityOf(a.counts),
    );
  const routes = rows.filter(({ counts }) => isRoute(counts));
  const stages = STAGES.toReversed().map(
    (stage) => [stage, routes.filter(({ status }) => status.stage === stage).length] as const,
  );
  const times = labels.flatMap(({ first, last }) => [first ?? [], last ?? []].flat()).sort();
  const [first, last] = [times[0], times.at(-1)];
  const body = html`<main>
    <header>
      <p class="soft">Rollout report</p>
      <h1>${stages[0]?.[1]} of ${counted(routes.length, 'route')} ready to enforce</h1>
      <p class="soft">
        A route needs ${counted(minCalls, 'call')} and no violation.
        ${first && last && `Counted from ${periodText({ first, last })}.`}
      </p>
      ${bar(stages)}
      <ul class="legend">
        ${stages.map(([stage, count]) => html`<li class="${stage}">${count} ${STAGE_NAMES[stage]}</li>`)}
      </ul>
    </header>
    ${[...routes, ...rows.filter(({ counts }) => !isRoute(counts))].map(({ counts, status }) => card(counts, status, minCalls))}
  </main>`;
  return page('Rollout report', REPORT_STYLE, body);
}

/** Gives one self-contained HTML page of the sum of these reports, with the worst routes first. All of its text is escaped. */
export function reportPage(...reports: readonly unknown[]): string {
  return pageOfReport(sumOfArguments('reportPage', reports).toJSON(), USUAL_GOAL);
}
