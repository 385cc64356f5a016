import { parse as parseContentType } from 'content-type';
import { general } from '../../core/issues/issue-template.js';
import { Unreadable, withFallbacks } from '../../core/issues/unreadable.js';
import { textOf } from '../../core/text/text.js';
import { concatenated } from '../../core/values/values.js';
import { charsetNamed, decodeLossily, fromByteText, toByteText, UTF_8 } from '../../form/charset.js';
import { FormPairs } from '../../form/pairs.js';
import { keepContent, UNNAMED } from '../../form/uploads.js';
import { decodeField, pairOf } from '../../form/urlencoded.js';
import { malformed } from './body-errors.js';
import { dispositionParameters, extendedName, safeFileName } from './disposition.js';
import type { MediaType } from './media-type.js';
import { splitParts, type RawPart } from './multipart-parts.js';
import { CHARSET_FIELD, formCharset, OTHER_CHARSET } from './text-formats.js';
import { isTransferEncoded, transferDecoded } from './transfer-encoding.js';

interface NamedPart extends RawPart {
  readonly name: string;
  readonly parameters: ReadonlyMap<string, string>;
}

function named(part: RawPart): NamedPart {
  const parameters = dispositionParameters(part.headers.get('content-disposition') ?? '');
  const name = parameters.get('name');
  if (name === undefined)
    throw malformed('is not valid multipart data: a part has no name in its Content-Disposition');
  return { ...part, name, parameters };
}

function decodedName(name: string, { hasByteHeaders }: RawPart, charset: string): string | Unreadable {
  return hasByteHeaders ? decodeField(fromByteText(name), charset) : name;
}

function fileOf(
  sentName: string | undefined,
  part: NamedPart,
  content: readonly Uint8Array[],
  charset: string,
): File | Unreadable {
  // Some clients, Node's among them, leave out the empty name of a file input with no file.
  const unnamed = content.length === 0 ? '' : UNNAMED;
  const name =
    extendedName(part.parameters.get('filename*')) ?? decodedName(sentName ?? unnamed, part, charset);
  const type = part.headers.get('content-type') ?? 'text/plain';
  const file = keepContent(
    new File([...content], safeFileName(String(withFallbacks(name))), { type }),
    content,
  );
  if (typeof name === 'string') return file;
  const message = `has a file name that ${textOf(name.template.message)}`;
  return new Unreadable({ kind: 'invalid', code: 'malformed', message }, file);
}

function valueOf(part: NamedPart, charset: string): unknown {
  const encoding = part.headers.get('content-transfer-encoding');
  const decoded = isTransferEncoded(encoding)
    ? transferDecoded(concatenated(part.content), encoding)
    : undefined;
  if (decoded instanceof Unreadable) return decoded;
  const content = decoded === undefined ? part.content : [decoded];
  const { type, parameters } = parseContentType(part.headers.get('content-type') ?? '');
  const fileName = part.parameters.get('filename');
  if (fileName !== undefined || part.parameters.has('filename*') || type === 'application/octet-stream')
    return fileOf(fileName, part, content, charset);
  const own = parameters.charset ? charsetNamed(parameters.charset) : charset;
  const bytes = concatenated(content);
  return own === undefined
    ? new Unreadable(general('invalid', OTHER_CHARSET), decodeLossily(bytes, UTF_8))
    : decodeField(bytes, own);
}

const MAX_LABEL_LENGTH = 100;

export function readMultipart(
  chunks: readonly Uint8Array[],
  { boundary, charset: label }: MediaType,
): FormPairs {
  const parts = splitParts(chunks, boundary).map(named);
  const field = parts.find(({ name }) => name === CHARSET_FIELD);
  const charset = formCharset(
    label,
    field && toByteText(concatenated(field.content).subarray(0, MAX_LABEL_LENGTH)),
  );
  return new FormPairs(
    parts.map((part) => pairOf(decodedName(part.name, part, charset), valueOf(part, charset))),
  );
}
