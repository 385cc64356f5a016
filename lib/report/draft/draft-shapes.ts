import type { ReportJson } from '../format.js';
import { OTHER } from '../names.js';
import { sumOfArguments } from '../report.js';
import { counted } from '../status.js';
import { countOf, type SURVEYED_PARTS, type Received } from '../survey/seen.js';
import { Tally } from '../tally.js';
import { partSource } from './parser-source.js';
import { block, commented, propertyName } from './source-text.js';

const HEADER = `// A draft: it shows what clients send, which is not what they should be allowed to send.
// Review it before it is an allow-list: take out each key that a client must not set, and add ranges and enums.`;

function partLines(
  part: (typeof SURVEYED_PARTS)[number],
  { forms, otherTypes = 0, [part]: seen }: Received,
): string[] {
  if (seen === undefined) return [];
  const samples = countOf(seen);
  if (seen.kinds.object === samples && !seen.keys?.length && seen.others === undefined) return [];
  const isBody = part === 'body';
  return [
    partSource(
      part,
      seen,
      { samples, isForm: !isBody || forms >= samples, hasForms: !isBody || forms > 0 },
      isBody && otherTypes > 0,
    ),
  ];
}

function bodyLines(received: Received): string[] {
  const { samples, unparsed = 0, otherTypes = 0, body = { kinds: {} } } = received;
  const note = (count: number, what: string): string[] =>
    count > 0 ? [`// ${count} of ${samples} bodies ${what}`] : [];
  const lines = partLines('body', received);
  // A guard would hold all of a body that the handler streams, so a route with nothing else gets only the advice.
  const advice = lines.length === 0 ? ": under unknown: 'reject', declare them as P.file or P.string" : '';
  // In an unknown encoding or charset, or from a report that did not say why it has not seen them.
  const unexplained = samples - countOf(body) - unparsed - otherTypes;
  return [
    ...note(unparsed, 'were not seen, since no parser read them'),
    ...note(otherTypes, `were neither JSON nor a form${advice}`),
    ...note(unexplained, 'were not seen, and a shape might answer them with 415'),
    ...(unexplained > 0 ? lines.map(commented) : lines),
  ];
}

/** The shape for GET guards HEAD too, so it has to accept the traffic of both. */
function withHeadUnderGet({ labels }: ReportJson): ReportJson {
  const surveyed = new Set(labels.filter(({ received }) => received).map(({ label }) => label));
  const tally = new Tally();
  for (const counts of labels) {
    const asGet = counts.label.replace(/^HEAD /, 'GET ');
    tally.of(surveyed.has(asGet) ? asGet : counts.label).add(counts);
  }
  return tally.toJSON();
}

export function draftOf(report: ReportJson, isCommonJs = false): string {
  const routes = withHeadUnderGet(report).labels.flatMap(({ label, received }) => {
    if (received === undefined || label === OTHER) return [];
    const parts = [...partLines('path', received), ...partLines('query', received), ...bodyLines(received)];
    return [`// From ${counted(received.samples, 'request')}`, `${propertyName(label)}: ${block(parts)},`];
  });
  const start = isCommonJs
    ? "const { P } = require('stronger-params');\n\nmodule.exports.shapes"
    : "import { P } from 'stronger-params';\n\nexport const shapes";
  return `${HEADER}\n${start} = ${block(routes)};\n`;
}

/** Gives the source of a module, valid as TypeScript and JavaScript, with a shape for each route that `survey` has seen. */
export function draftShapes(...reports: readonly unknown[]): string {
  return draftOf(sumOfArguments('draftShapes', reports).toJSON());
}
