import type { ReportJson } from '../format.js';
import { OTHER } from '../names.js';
import { sumOfArguments } from '../report.js';
import { counted } from '../status.js';
import { countOf, type SURVEYED_PARTS, type Received } from '../survey/seen.js';
import { partSource } from './parser-source.js';
import { block, commented, propertyName } from './source-text.js';

const HEADER = `// A draft: it shows what clients send, which is not what they should be allowed to send.
// Review it before it is an allow-list: take out each key that a client must not set, and add ranges and enums.`;

function partLines(part: (typeof SURVEYED_PARTS)[number], { forms, [part]: seen }: Received): string[] {
  if (seen === undefined) return [];
  const samples = countOf(seen);
  if (seen.kinds.object === samples && !seen.keys?.length && seen.others === undefined) return [];
  const isBody = part === 'body';
  return [
    partSource(part, seen, { samples, isForm: !isBody || forms >= samples, hasForms: !isBody || forms > 0 }),
  ];
}

function bodyLines(received: Received): string[] {
  const { samples, unparsed = 0, body = { kinds: {} } } = received;
  const lines = partLines('body', received);
  if (unparsed > 0)
    lines.unshift(`// ${unparsed} of ${samples} bodies were not seen, since no parser read them`);
  // A report from before `unparsed` was counted does not tell the two apart.
  const others = samples - unparsed - countOf(body);
  if (others <= 0) return lines;
  return [
    `// ${others} of ${samples} bodies may be of a type that a shape of fields answers with 415`,
    ...lines.map((line) => (line.startsWith('//') ? line : commented(line))),
  ];
}

export function draftOf({ labels }: ReportJson, isCommonJs = false): string {
  const routes = labels.flatMap(({ label, received }) => {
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
