import { MultipartParseError, parseMultipart, type MultipartPart } from '@remix-run/multipart-parser';
import { concatenated } from '../../core/values.js';
import { hasUtf8Mark, toByteText } from '../../form/charset.js';
import { MAX_PAIRS } from '../../form/limits.js';
import { malformed } from './body-errors.js';

// Not the platform's formData(), which turns bad bytes into U+FFFD, ignores charsets and has no limit on parts.

/** One part of a multipart body, still encoded. */
export interface RawPart {
  /** By their names in lower case. */
  readonly headers: Readonly<Partial<Record<string, string>>>;
  /** The headers are not UTF-8, so they have a character for each byte. */
  readonly hasByteHeaders: boolean;
  readonly content: readonly Uint8Array[];
}

/** A file that a body was saved in may add a byte order mark and a last newline. */
function trimmed(sent: readonly Uint8Array[]): Uint8Array[] {
  const chunks = (sent[0]?.length ?? 0) < 3 ? [concatenated(sent)] : [...sent];
  const [first] = chunks;
  if (first !== undefined && hasUtf8Mark(first)) chunks[0] = first.subarray(3);
  for (let last = chunks.pop(); last !== undefined; last = chunks.pop()) {
    const end = last.findLastIndex((byte) => byte !== 10 && byte !== 13) + 1;
    if (end > 0) return [...chunks, last.subarray(0, end)];
  }
  return chunks;
}

function utf8Headers(part: MultipartPart): RawPart['headers'] | undefined {
  try {
    return part.headers;
  } catch {
    return undefined;
  }
}

/** The parser gives headers only if they are UTF-8, so others are cut from the body's text again. */
function byteHeaders(piece = ''): RawPart['headers'] {
  const lines = piece.slice(0, piece.indexOf('\r\n\r\n')).split('\r\n');
  return Object.fromEntries(
    lines.map((line) => {
      const colon = line.indexOf(':');
      return [line.slice(0, colon).trim().toLowerCase(), line.slice(colon + 1).trim()];
    }),
  );
}

const MAX_BOUNDARY_LENGTH = 70;

/** Stops one part past the limit of a form. The content is not copied. */
export function splitParts(sent: readonly Uint8Array[], boundary: string | undefined): RawPart[] {
  if (!boundary || boundary.length > MAX_BOUNDARY_LENGTH) {
    throw malformed(
      `is not valid multipart data: its Content-Type needs a boundary of 1 to ${MAX_BOUNDARY_LENGTH} characters`,
    );
  }
  const chunks = trimmed(sent);
  const parts: RawPart[] = [];
  let pieces: string[] | undefined;
  const pieceAt = (index: number): string | undefined =>
    (pieces ??= `\r\n${chunks.map(toByteText).join('')}`.split(`\r\n--${boundary}`, MAX_PAIRS + 2))[
      index + 1
    ];
  try {
    // The body's own limit has been applied.
    const limits = { maxFileSize: Infinity, maxTotalSize: Infinity, maxParts: Infinity };
    for (const part of parseMultipart(chunks, { boundary, ...limits })) {
      const headers = utf8Headers(part);
      const { content } = part;
      parts.push({
        headers: headers ?? byteHeaders(pieceAt(parts.length)),
        hasByteHeaders: !headers,
        content,
      });
      if (parts.length > MAX_PAIRS) break;
    }
  } catch (error) {
    if (!(error instanceof MultipartParseError)) throw error;
    const cause =
      error.name === 'MaxHeaderSizeExceededError'
        ? 'the headers of a part are too long'
        : 'it is cut short, its boundary differs from the one in Content-Type, or its lines do not end in CRLF';
    throw malformed(`is not valid multipart data: ${cause}`);
  }
  return parts;
}
