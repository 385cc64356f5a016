import { syntaxErrorIn } from '../../core/json/syntax.js';
import { charsetNamed, decode, hasUtf8Mark, toByteText, UTF_8 } from '../../form/charset.js';
import type { FormPairs } from '../../form/pairs.js';
import { parseUrlencoded } from '../../form/urlencoded.js';
import { malformed, unsupported } from './body-errors.js';

const CHARSETS = 'UTF-8, UTF-16 or another charset of the Encoding Standard';
export const OTHER_CHARSET = `has a charset that is not supported: send ${CHARSETS}`;

function declaredCharset(label: string | undefined): string {
  const charset = label ? charsetNamed(label) : UTF_8;
  if (charset === undefined) throw unsupported(OTHER_CHARSET);
  return charset;
}

/** A browser fills a hidden input of this name with the charset that it sends the form in. */
export const CHARSET_FIELD = '_charset_';

/** The charset of a form: as its `Content-Type` says, or else its field `_charset_`. */
export function formCharset(label: string | undefined, field: string | undefined): string {
  const charset = declaredCharset(label ?? field);
  // HTML sends UTF-8 from a page in UTF-16.
  return label === undefined && charset.startsWith('utf-16') ? UTF_8 : charset;
}

interface Encoded {
  readonly bytes: Uint8Array;
  readonly charset: string;
}

/** What the first bytes say: a byte order mark or, in text that starts with ASCII, a zero byte of UTF-16. */
function byFirstBytes(bytes: Uint8Array): Encoded | undefined {
  const [first, second, third, fourth] = bytes;
  const isUtf32 = (first === 0 && second === 0) || (third === 0 && fourth === 0);
  if (isUtf32) throw unsupported(`is binary or UTF-32, which is not supported: send ${CHARSETS}`);
  if (hasUtf8Mark(bytes)) return { bytes: bytes.subarray(3), charset: UTF_8 };
  if (first === 0xff && second === 0xfe) return { bytes: bytes.subarray(2), charset: 'utf-16le' };
  if (first === 0xfe && second === 0xff) return { bytes: bytes.subarray(2), charset: 'utf-16be' };
  return first === 0 || second === 0 ? { bytes, charset: first === 0 ? 'utf-16be' : 'utf-16le' } : undefined;
}

/** JSON and forms start with ASCII, so their first bytes win over the label. */
function sniff(bytes: Uint8Array, label: string | undefined): Encoded {
  const found = byFirstBytes(bytes);
  if (found !== undefined) return found;
  const charset = declaredCharset(label);
  if (charset.startsWith('utf-16')) throw malformed('is not UTF-16, which its Content-Type says it is');
  return { bytes, charset };
}

function decodedText({ bytes, charset }: Encoded): string {
  const text = decode(bytes, charset);
  if (text !== undefined) return text;
  throw malformed(
    `is not valid text in the encoding ${charset.toUpperCase()}: send UTF-8, or declare its charset in Content-Type`,
  );
}

export function textOfJson(bytes: Uint8Array, label: string | undefined): string {
  return decodedText(sniff(bytes, label));
}

const XML_DECLARATION = /^<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)/;
const MAX_DECLARATION_BYTES = 200;

/** RFC 7303 lets XML name its own charset. If that can be read as ASCII, it is not UTF-16, whatever it says. */
function charsetInXml(bytes: Uint8Array): string | undefined {
  const label = XML_DECLARATION.exec(toByteText(bytes.subarray(0, MAX_DECLARATION_BYTES)))?.[1];
  return label?.toLowerCase().startsWith('utf-16') ? undefined : label;
}

/** Text of any kind. It may start with any character, so only a byte order mark wins over the label. */
export function textOfBody(bytes: Uint8Array, label: string | undefined): string {
  const found = byFirstBytes(bytes);
  const hasMark = found !== undefined && found.bytes.length < bytes.length;
  // The label UTF-16 leaves the order of bytes open.
  if (found !== undefined && (hasMark || /^(?:utf-16)?$/i.test(label ?? ''))) return decodedText(found);
  return decodedText({ bytes, charset: declaredCharset(label ?? charsetInXml(bytes)) });
}

export function readJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (text.trim() === '') return {};
    const isForm = /^[\w%.[\]-]{1,200}=/.test(text);
    throw malformed(
      `is not valid JSON: ${isForm ? 'it looks like a form, so send it as application/x-www-form-urlencoded' : syntaxErrorIn(text)}`,
    );
  }
}

/** curl sends `-d '{…}'` as a form, which would read as one strange key and nothing else. */
export function refuseJsonInForm(text: string): void {
  if (/^\s*(?:\{\s*["}]|\[\s*(?:[{["]|\]\s*$|[-\d][^=]*$))/.test(text)) {
    throw malformed('is JSON, but was sent as a form: set Content-Type to application/json');
  }
}

function withoutLastNewline(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\n' || text[end - 1] === '\r') end--;
  return text.slice(0, end);
}

export function readUrlencoded(bytes: Uint8Array, label: string | undefined): FormPairs {
  const encoded = sniff(bytes, label);
  // In UTF-16 even `&` is two bytes. The escapes in such a file stand for UTF-8.
  const isWide = encoded.charset.startsWith('utf-16');
  const text = toByteText(isWide ? new TextEncoder().encode(decodedText(encoded)) : encoded.bytes);
  refuseJsonInForm(text);
  const field = text.includes(CHARSET_FIELD) ? /(?:^|&)_charset_=([\w.:-]+)/.exec(text)?.[1] : undefined;
  const hasMark = isWide || encoded.bytes.length < bytes.length;
  // An encoder escapes line breaks, so a bare one at the end comes from the file that the body was saved in.
  return parseUrlencoded(withoutLastNewline(text), hasMark ? UTF_8 : formCharset(label, field));
}
