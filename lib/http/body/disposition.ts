import { charsetNamed } from '../../form/charset.js';
import { UNNAMED } from '../../form/uploads.js';
import { percentDecode } from '../../form/urlencoded.js';

// By hand, because parsers of HTTP headers take a backslash for an escape, and browsers and curl send it as it is.

const BARE_END = /;|$/g;
const NAME = /;\s*([\w*-]+)\s*=\s*/g;
// A quoted value ends at a quote that is last, or that a semicolon follows. After a backslash, a parameter must follow too.
const CLOSING_QUOTE = /"\s*$|(?<!\\)"\s*;|"\s*;\s*[\w*-]+\s*=/g;

function searchFrom(pattern: RegExp, text: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}

/** Browsers and curl write a quote or line break as `%22`, `%0D` or `%0A`. Older clients write `\"`, and then `\\` too. */
function unquoted(value: string): string {
  const plain = value.includes('\\"') ? value.replace(/\\(["\\])/g, '$1') : value;
  return plain.replace(/%(?:22|0A|0D)/g, decodeURIComponent);
}

/** The parameters of a part's `Content-Disposition`, by their names in lower case. The first of two counts. */
export function dispositionParameters(header: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (let match = searchFrom(NAME, header, 0); match !== null;) {
    const name = (match[1] ?? '').toLowerCase();
    const start = match.index + match[0].length;
    const isQuoted = header[start] === '"';
    const end = isQuoted
      ? searchFrom(CLOSING_QUOTE, header, start + 1)?.index
      : searchFrom(BARE_END, header, start)?.index;
    if (end === undefined) break;
    const value = isQuoted ? header.slice(start + 1, end) : header.slice(start, end).trim();
    if (!parameters.has(name)) parameters.set(name, unquoted(value));
    match = searchFrom(NAME, header, end);
  }
  return parameters;
}

/** RFC 8187's `UTF-8''na%C3%AFve.txt`, which .NET and others send beside a plain name. */
export function extendedName(value: string | undefined): string | undefined {
  const [label = '', , encoded] = value?.split("'", 3) ?? [];
  const charset = encoded === undefined ? undefined : charsetNamed(label);
  const name = charset === undefined ? undefined : percentDecode(encoded ?? '', charset);
  return typeof name === 'string' ? name : undefined;
}

/** A name that is absolute or climbs is cut to its last step. That of a folder upload keeps its path. */
export function safeFileName(name: string): string {
  const steps = name.split(/[/\\]/);
  const leavesFolder = /^(?:[a-z]:)?[/\\]/i.test(name) || steps.includes('..');
  if (steps.length === 1 || !leavesFolder) return name;
  const last = steps.at(-1) ?? '';
  return /^\.{0,2}$/.test(last) ? UNNAMED : last;
}
