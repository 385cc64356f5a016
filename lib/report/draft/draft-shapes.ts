import type { ReportJson } from '../format.js';
import { OTHER } from '../names.js';
import { sumOfArguments } from '../report.js';
import { counted } from '../status.js';
import { countOf, SURVEYED_PARTS, type Received } from '../survey/seen.js';
import { fieldLines, parserSource } from './parser-source.js';
import { block, propertyName } from './source-text.js';

const HEADER = `// A draft: it shows what clients send, which is not what they should be allowed to send.
// Review it before it is an allow-list: take out each key that a client must not set, and add ranges and enums.`;

function partLines(
  part: (typeof SURVEYED_PARTS)[number],
  { samples, forms, [part]: seen }: Received,
): string[] {
  const looked = seen === undefined ? 0 : countOf(seen);
  const note =
    looked < samples && part === 'body'
      ? [`// ${samples - looked} of ${samples} bodies were of another type, or no parser read them`]
      : [];
  const isObjectOnly = seen?.kinds.object === looked;
  if (seen === undefined || (isObjectOnly && !seen.keys?.length && seen.others === undefined)) return note;
  const traffic = {
    samples: looked,
    isForm: part !== 'body' || forms >= looked,
    hasForms: part !== 'body' || forms > 0,
  };
  const lines = isObjectOnly ? fieldLines(seen, traffic) : undefined;
  return [...note, `${part}: ${lines === undefined ? parserSource(seen, traffic, 'root') : block(lines)},`];
}

export function draftOf({ labels }: ReportJson, isCommonJs = false): string {
  const routes = labels.flatMap(({ label, received }) => {
    if (received === undefined || label === OTHER) return [];
    const parts = SURVEYED_PARTS.flatMap((part) => partLines(part, received));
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
