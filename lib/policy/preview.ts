import { printable } from '../core/text/text.js';
import { isArray, isBlob, isDate, isMap, isObject } from '../core/values/values.js';

const MAX_PREVIEW = 80;

function sizeOf(value: object): string {
  if (isArray(value)) return `array(${value.length})`;
  if (isBlob(value)) return `file(${value.size} bytes)`;
  if (ArrayBuffer.isView(value)) return `bytes(${value.byteLength})`;
  if (isDate(value)) return 'date';
  return isMap(value) ? `object(${Object.keys(value).length})` : 'object';
}

/** A value by its type and size only. It looks at nothing inside. */
export function outline(value: unknown): string {
  if (value === undefined || value === null) return value === null ? 'null' : 'nothing';
  if (typeof value === 'string') return `string(${value.length})`;
  try {
    return isObject(value) ? sizeOf(value) : typeof value;
  } catch {
    // A proxy may throw on any look at it.
    return 'object';
  }
}

/** For a value that looks harmless: a scalar as JSON, and anything else by its type and size. */
export function preview(value: unknown): string {
  if (typeof value === 'string') return printable(JSON.stringify(value), MAX_PREVIEW);
  const isPrinted = typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint';
  return isPrinted ? String(value) : outline(value);
}
