import { isBlob, isDate, isMap, isObject, ownValue } from '../core/values.js';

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
  if (value instanceof Uint8Array) return { bytes: value, name: undefined, type: undefined };
  if (value instanceof ArrayBuffer) return uploadIn(new Uint8Array(value));
  if (!isMap(value)) return undefined;
  const bytes = ownValue(value, 'buffer') ?? ownValue(value, 'data');
  // express-fileupload leaves `data` empty when it writes to disk, and cuts a file at its limit.
  if (!(bytes instanceof Uint8Array) || ownValue(value, 'tempFilePath') || ownValue(value, 'truncated'))
    return undefined;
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
