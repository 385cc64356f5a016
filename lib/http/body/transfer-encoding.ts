import { general } from '../../core/issues/issue-template.js';
import { Unreadable } from '../../core/issues/unreadable.js';
import { fromByteText, toByteText } from '../../form/charset.js';
import { hexValue } from '../../form/urlencoded.js';

function fromBase64(text: string): Uint8Array | undefined {
  try {
    // It skips line breaks, and unlike Buffer it refuses what is no base64.
    return fromByteText(atob(text));
  } catch {
    return undefined;
  }
}

const EQUALS = 61;

/** RFC 2045: `=E9` is a byte, and `=` at the end of a line joins it to the next. */
function fromQuotedPrintable(bytes: Uint8Array): Uint8Array | undefined {
  const decoded = new Uint8Array(bytes.length);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    let byte = bytes[index] ?? 0;
    if (byte === EQUALS) {
      let end = index + 1;
      while (bytes[end] === 32 || bytes[end] === 9) end++;
      if (bytes[end] === 13) end++;
      if (bytes[end] === 10 || end === bytes.length) {
        index = end;
        continue;
      }
      byte = hexValue(bytes[++index]) * 16 + hexValue(bytes[++index]);
      if (Number.isNaN(byte)) return undefined;
    }
    decoded[length++] = byte;
  }
  return decoded.subarray(0, length);
}

export function isTransferEncoded(encoding: unknown): encoding is string {
  return typeof encoding === 'string' && !/^(?:7bit|8bit|binary)?$/i.test(encoding.trim());
}

/** Undoes the `Content-Transfer-Encoding` of a part. */
export function transferDecoded(bytes: Uint8Array, encoding: string): Uint8Array | Unreadable {
  const name = encoding.trim().toLowerCase();
  const refused = (message: string): Unreadable => new Unreadable(general('invalid', message), undefined);
  if (name !== 'base64' && name !== 'quoted-printable')
    return refused('must have the Content-Transfer-Encoding base64 or quoted-printable, or none');
  const decoded = name === 'base64' ? fromBase64(toByteText(bytes)) : fromQuotedPrintable(bytes);
  return decoded ?? refused(`is not valid ${name}, which its Content-Transfer-Encoding says it is`);
}
