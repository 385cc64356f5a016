export const UTF_8 = 'utf-8';

/** The standard name of a charset label, or `undefined` if the platform has no such charset. */
export function charsetNamed(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** Whether the bytes start with the byte order mark of UTF-8. */
export function hasUtf8Mark(bytes: Uint8Array): boolean {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
}

function decodeWith(decoder: InstanceType<typeof TextDecoder>, bytes: Uint8Array): string {
  // Unless it streams, Node 20 reads windows-1252 as Latin-1, which loses the euro sign and curly quotes.
  return decoder.encoding === UTF_8
    ? decoder.decode(bytes)
    : decoder.decode(bytes, { stream: true }) + decoder.decode();
}

const STRICT = { fatal: true, ignoreBOM: true };
// Made on first use, so that the root entry loads where there is no TextDecoder.
let strictUtf8: InstanceType<typeof TextDecoder> | undefined;

/** The text of the bytes, or `undefined` if they are not valid in the charset. */
export function decode(bytes: Uint8Array, charset: string): string | undefined {
  try {
    return decodeWith(
      charset === UTF_8 ? (strictUtf8 ??= new TextDecoder(UTF_8, STRICT)) : new TextDecoder(charset, STRICT),
      bytes,
    );
  } catch {
    return undefined;
  }
}

/** With U+FFFD for what is not valid: only for a value whose issue is reported. */
export function decodeLossily(bytes: Uint8Array, charset: string): string {
  return decodeWith(new TextDecoder(charset, { ignoreBOM: true }), bytes);
}

// Short enough to be the arguments of one call.
const BYTES_PER_CALL = 8192;

/** Text with one character for each byte, which is how Node holds a URL too. */
export function toByteText(bytes: Uint8Array): string {
  // ASCII is the same in both, and decoding it is many times as fast.
  const ascii = decode(bytes, UTF_8);
  if (ascii?.length === bytes.length) return ascii;
  let text = '';
  for (let start = 0; start < bytes.length; start += BYTES_PER_CALL) {
    text += String(
      Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + BYTES_PER_CALL)),
    );
  }
  return text;
}

/** The bytes that text has one character for. Text with wider characters was decoded already, and is taken as UTF-8. */
export function fromByteText(text: string): Uint8Array {
  if (/[\u0100-\uffff]/.test(text)) return new TextEncoder().encode(text);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
