import type { ParameterError } from '../../core/issues/errors.js';
import { concatenated } from '../../core/values/values.js';
import { decode, fromByteText, hasUtf8Mark, toByteText, UTF_8 } from '../../form/charset.js';
import { MAX_PAIRS } from '../../form/limits.js';
import { malformed } from './body-errors.js';
import { after, indexOfBytes, splitAt, startOf } from './byte-search.js';

// By hand. The platform's formData() turns bad bytes into U+FFFD, ignores charsets and has no limit on parts.
// @remix-run/multipart-parser loses the part after one that has no content, and the second line of a folded header.

/** One part of a multipart body, still encoded. */
export interface RawPart {
  /** By their names in lower case. */
  readonly headers: ReadonlyMap<string, string>;
  /** The headers are not UTF-8, so they have a character for each byte. */
  readonly hasByteHeaders: boolean;
  readonly content: readonly Uint8Array[];
}

const MAX_BOUNDARY_LENGTH = 70;
const MAX_HEADER_BYTES = 8192;
const MAX_HEADER_LINES = 100;
const LINE_BREAK = Uint8Array.of(13, 10);
const EMPTY_LINE = Uint8Array.of(13, 10, 13, 10);

const invalid = (cause: string): ParameterError => malformed(`is not valid multipart data: ${cause}`);
const headersTooLong = (): ParameterError => invalid('the headers of a part are too long');
const broken = (): ParameterError =>
  invalid(
    'it is cut short, its boundary differs from the one in Content-Type, or its lines do not end in CRLF',
  );

function headersIn(text: string): RawPart['headers'] {
  const headers = new Map<string, string>();
  // The first is the rest of the boundary's line.
  if (text.split('\r\n', MAX_HEADER_LINES + 2).length > MAX_HEADER_LINES + 1) throw headersTooLong();
  // A line that starts with white space goes on with the header before it.
  for (const line of text.replace(/\r\n(?=[ \t])/g, '').split('\r\n')) {
    const colon = line.indexOf(':');
    if (colon <= 0) continue;
    const [name, value] = [line.slice(0, colon).trim().toLowerCase(), line.slice(colon + 1).trim()];
    const earlier = headers.get(name);
    headers.set(name, earlier === undefined ? value : `${earlier}, ${value}`);
  }
  return headers;
}

/** Reads what stands between two boundaries: the end of the first one's line, the headers, and the content. */
function partOf(piece: readonly Uint8Array[]): RawPart {
  const most = MAX_HEADER_BYTES + LINE_BREAK.length + EMPTY_LINE.length;
  const start = startOf(piece, most);
  let end = indexOfBytes(start, EMPTY_LINE);
  if (end < 0 && start.length === most)
    throw /(?<!\r)\n/.test(toByteText(start)) ? broken() : headersTooLong();
  // RFC 2046 lets a part without content end with the line of its last header, and Werkzeug writes it so.
  if (end < 0) end = indexOfBytes(start, LINE_BREAK, Math.max(0, start.length - LINE_BREAK.length));
  if (end < 0) throw broken();
  const head = start.subarray(0, end);
  const utf8 = decode(head, UTF_8);
  const text = utf8 ?? toByteText(head);
  if (!/^[ \t]*(?:\r\n|$)/.test(text)) throw broken();
  return {
    headers: headersIn(text),
    hasByteHeaders: utf8 === undefined,
    content: after(piece, end + EMPTY_LINE.length),
  };
}

/** Whether the boundary before it is the last one. A file that a body was saved in may end in a bare newline. */
function isEpilogue(piece: readonly Uint8Array[]): boolean {
  if (toByteText(startOf(piece, 2)) !== '--') return false;
  return /^--[ \t]*(?:[\r\n]|$)/.test(toByteText(startOf(piece, MAX_HEADER_BYTES)));
}

/** With a line break before the first boundary, as the others have, and without a byte order mark. */
function withFirstLineBreak(sent: readonly Uint8Array[]): Uint8Array[] {
  const start = startOf(sent, 2 * MAX_BOUNDARY_LENGTH);
  return [
    concatenated([LINE_BREAK, start.subarray(hasUtf8Mark(start) ? 3 : 0)]),
    ...after(sent, start.length),
  ];
}

/** Stops one part past the limit of a form. The content is not copied. */
export function splitParts(sent: readonly Uint8Array[], boundary: string | undefined): RawPart[] {
  if (!boundary || boundary.length > MAX_BOUNDARY_LENGTH)
    throw invalid(`its Content-Type needs a boundary of 1 to ${MAX_BOUNDARY_LENGTH} characters`);
  const pieces = splitAt(withFirstLineBreak(sent), fromByteText(`\r\n--${boundary}`));
  // What comes before the first boundary is no part.
  pieces.next();
  const parts: RawPart[] = [];
  for (const piece of pieces) if (isEpilogue(piece) || parts.push(partOf(piece)) > MAX_PAIRS) return parts;
  throw broken();
}
