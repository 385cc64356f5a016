import {
  concatenated,
  hasTag,
  isBlob,
  isBytes,
  isDate,
  isMap,
  isObject,
  ownValue,
} from '../core/values/values.js';
import { decode, hasUtf8Mark, UTF_8 } from './charset.js';

/** What FormData calls a file that has no name. */
export const UNNAMED = 'blob';

/** The parts of a file that is held in memory. */
export interface Upload {
  readonly bytes: Uint8Array;
  readonly name: unknown;
  readonly type: unknown;
}

/** Bytes, or an upload of multer or express-fileupload. JSON cannot spell bytes, so a client cannot forge one. */
export function uploadIn(value: unknown): Upload | undefined {
  if (isBytes(value)) return { bytes: value, name: undefined, type: undefined };
  if (hasTag<ArrayBuffer>(value, 'ArrayBuffer')) return uploadIn(new Uint8Array(value));
  if (!isMap(value)) return undefined;
  const bytes = ownValue(value, 'buffer') ?? ownValue(value, 'data');
  // express-fileupload leaves `data` empty when it writes to disk, and cuts a file at its limit.
  if (!isBytes(bytes) || ownValue(value, 'tempFilePath') || ownValue(value, 'truncated')) return undefined;
  return {
    bytes,
    name: ownValue(value, 'originalname') ?? ownValue(value, 'name'),
    type: ownValue(value, 'mimetype'),
  };
}

/** A scalar or a file: what one input of a form sends. */
export function isOneValue(value: unknown): boolean {
  if (isObject(value)) return isBlob(value) || isDate(value) || uploadIn(value) !== undefined;
  return value !== null && value !== undefined && typeof value !== 'function' && typeof value !== 'symbol';
}

// Reading a `File` is asynchronous, and parsers are not.
const contents = new WeakMap<Blob, readonly Uint8Array[]>();
const SMALL_FILE = 1024 * 1024;

export const isJsonType = (type: string): boolean => /[/+]json\s*(?:;|$)/i.test(type);

/** Keeps the bytes of an uploaded file for reading as JSON, if it is small or says that it is JSON. */
export function keepContent<Kept extends Blob>(file: Kept, chunks: readonly Uint8Array[]): Kept {
  if (file.size <= SMALL_FILE || isJsonType(file.type)) contents.set(file, chunks);
  return file;
}

/** The bytes of an upload, where they can be had at once. */
function contentOf(value: unknown): Uint8Array | undefined {
  const chunks = isBlob(value) ? contents.get(value) : undefined;
  return chunks === undefined ? uploadIn(value)?.bytes : concatenated(chunks);
}

/** A browser can give a part of a form the type JSON only by sending it as a Blob. */
export function textOfUpload(value: unknown): string | undefined {
  const bytes = contentOf(value);
  return bytes && decode(hasUtf8Mark(bytes) ? bytes.subarray(3) : bytes, UTF_8);
}
