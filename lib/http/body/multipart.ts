import { MultipartParseError, parseMultipart, type MultipartPart } from '@remix-run/multipart-parser';
import { parse as parseHeader } from 'content-type';
import { ParameterError } from '../../core/issues/errors.js';
import { charsetNamed, hasUtf8Mark } from '../../form/charset.js';
import { MAX_PAIRS } from '../../form/limits.js';
import { FormPairs, type Pair } from '../../form/pairs.js';
import { UNNAMED } from '../../form/uploads.js';
import { decodeField, percentDecode } from '../../form/urlencoded.js';
import { malformed } from './body-errors.js';
import { declaredCharset } from './text-formats.js';

// Not the platform's formData(), which turns bad bytes into U+FFFD, ignores charsets and has no limit on parts.

/** Browsers write a quote or line break in a name as an escape, and escape nothing else. */
function unescaped(name: string): string {
  return name.replace(/%(?:22|0A|0D)/g, decodeURIComponent);
}

/** RFC 8187's `UTF-8''na%C3%AFve.txt`, which .NET and others send beside a plain name. */
function extendedName(value: string | undefined): string | undefined {
  const [label = '', , encoded] = value?.split("'", 3) ?? [];
  const charset = encoded === undefined ? undefined : charsetNamed(label);
  const name = charset === undefined ? undefined : percentDecode(encoded ?? '', charset);
  return typeof name === 'string' ? name : undefined;
}

function pairOf(part: MultipartPart, label: string | undefined): Pair {
  const { parameters } = parseHeader(part.headers['content-disposition'] ?? '');
  if (parameters.name === undefined)
    throw malformed('is not valid multipart data: a part has no name in its Content-Disposition');
  const type = part.headers['content-type'];
  const { filename } = parameters;
  const fileName =
    extendedName(parameters['filename*']) ?? (filename === undefined ? undefined : unescaped(filename));
  const header = parseHeader(type ?? '');
  const name = unescaped(parameters.name);
  if (fileName === undefined && header.type !== 'application/octet-stream') {
    return [name, decodeField(part.bytes, declaredCharset(header.parameters.charset ?? label))];
  }
  // Some clients, Node's among them, leave out the empty name of a file input with no file.
  return [
    name,
    new File(part.content, fileName ?? (part.size === 0 ? '' : UNNAMED), { type: type ?? 'text/plain' }),
  ];
}

function causeOf(error: unknown): string {
  if (!(error instanceof MultipartParseError)) return 'the headers of a part are not valid UTF-8';
  if (error.name === 'MaxHeaderSizeExceededError') return 'the headers of a part are too long';
  return 'it is cut short, its boundary differs from the one in Content-Type, or its lines do not end in CRLF';
}

const MAX_BOUNDARY_LENGTH = 70;

export function readMultipart(
  bytes: Uint8Array,
  { boundary, charset }: Readonly<Partial<Record<string, string>>>,
): FormPairs {
  if (!boundary || boundary.length > MAX_BOUNDARY_LENGTH) {
    throw malformed(
      `is not valid multipart data: its Content-Type needs a boundary of 1 to ${MAX_BOUNDARY_LENGTH} characters`,
    );
  }
  // A file that a body was saved in may add a byte order mark and a last newline.
  const start = hasUtf8Mark(bytes) ? 3 : 0;
  const end = bytes.findLastIndex((byte) => byte !== 10 && byte !== 13) + 1;
  const pairs: Pair[] = [];
  try {
    // The body's own limit has been applied, and the form reader reports one pair too many.
    const limits = { maxFileSize: Infinity, maxTotalSize: Infinity, maxParts: Infinity };
    for (const part of parseMultipart(bytes.subarray(start, Math.max(end, start + 1)), {
      boundary,
      ...limits,
    })) {
      if (pairs.push(pairOf(part, charset)) > MAX_PAIRS) break;
    }
  } catch (error) {
    throw error instanceof ParameterError
      ? error
      : malformed(`is not valid multipart data: ${causeOf(error)}`);
  }
  return new FormPairs(pairs);
}
