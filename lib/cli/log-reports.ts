import { typed } from '../core/call/boundary.js';

// A log has a report behind a prefix, in a JSON line, merged into one, or as text in one of its strings.
// So this looks for a report's list of labels, and not for JSON around it.

// `calls` comes first where a logger sorts the keys.
const LABELS = /(?:"version": ?(\d+), ?)?"labels": ?(?=\[(?:\{ ?"(label|calls)")?)/g;
/** An application's own lines may have a version and labels too. */
const IS_OURS = /"calls": ?\d/;
const ESCAPE = /\\(?:["\\/]|u[\da-f]{4})/gi;
/** The start or the end of a report without its list's opening bracket, or one of its lines behind a prefix. */
const FRAGMENT =
  /\{"version":\d+(?:,"?\w{0,6}"?:?)?$|"violations"+: ?\d+, ?(?:"+issues"+: ?\[|$)|Z", ?"previews": ?\[/;
// Each logger that wraps a line escapes it once more.
const MAX_ESCAPES = 4;

/** The position behind the array that starts a text, if it has an end. */
function endOfArray(text: string): number | undefined {
  let depth = 0;
  let isQuoted = false;
  for (let at = 0; at < text.length; at++) {
    const sign = text[at];
    if (sign === '\\') at++;
    else if (sign === '"') isQuoted = !isQuoted;
    else if (!isQuoted && sign === '[') depth++;
    else if (!isQuoted && sign === ']' && --depth === 0) return at + 1;
  }
  return undefined;
}

/** A report as JSON text, or what is left of one. */
export type Found = { readonly text: string } | 'start' | 'fragment';

function* escapedIn(text: string, escapes: number): Generator<Found> {
  if (text.includes('\\"') && escapes < MAX_ESCAPES)
    yield* reportsIn(
      text.replace(ESCAPE, (escape) => typed(JSON.parse(`"${escape}"`))),
      escapes + 1,
    );
  else if (FRAGMENT.test(text)) yield 'fragment';
}

/** The reports in one line of a log. */
export function* reportsIn(line: string, escapes = 0): Generator<Found> {
  const starts = [];
  for (const { 0: start, 1: before, 2: firstKey, index } of line.matchAll(LABELS))
    starts.push({ index, list: index + start.length, before, firstKey });
  yield* escapedIn(line.slice(0, starts[0]?.index), escapes);
  for (const [position, { list, before, firstKey }] of starts.entries()) {
    const rest = line.slice(list, starts[position + 1]?.index);
    const end = endOfArray(rest);
    const after = rest.slice(end ?? rest.length);
    const version = before ?? (firstKey && /"version": ?(\d+)/.exec(after)?.[1]);
    const labels = rest.slice(0, end);
    const isOurs = IS_OURS.test(labels) || (version === '1' && (end === undefined || labels === '[]'));
    if (isOurs && version !== undefined && end !== undefined)
      yield { text: `{"version":${version},"labels":${labels}}` };
    else if (isOurs && (version ?? firstKey) !== undefined) yield 'start';
    yield* escapedIn(after, escapes);
  }
}

// Far more than a report has, and less than a string can hold.
const MAX_LINE = 64_000_000;

async function* linesOf(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let line = '';
  for await (const chunk of chunks) {
    for (const [index, piece] of chunk.split('\n').entries()) {
      if (index > 0 || line.length > MAX_LINE) {
        yield line;
        line = '';
      }
      line += piece;
    }
  }
  yield line;
}

/** The lines of a log, with JSON that is printed over several lines as one. */
export async function* entriesOfLog(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let block = '';
  for await (const given of linesOf(chunks)) {
    const line = given.trim();
    if (block !== '' && /^[\s}]/.test(given) && block.length < MAX_LINE) {
      block += line;
      continue;
    }
    if (block !== '') yield block;
    block = line.endsWith('{') ? line : '';
    if (block === '') yield line;
  }
  yield block;
}
