export type Fields = Record<string, unknown>;

const tagOf = (value: object): string => Object.prototype.toString.call(value);

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export const isArray: (value: unknown) => value is readonly unknown[] = Array.isArray;

/** An object that is read by its keys: no array, date, file, `Map` or other built-in. */
export function isMap(value: unknown): value is Fields {
  if (!isObject(value) || isArray(value)) return false;
  // The tag first: it settles nearly all values, in half the time of getPrototypeOf.
  return tagOf(value) === '[object Object]' || Object.getPrototypeOf(value) === Object.prototype;
}

/** An object literal of any realm, or one without a prototype: no class instance. */
export function isPlainObject(value: unknown): value is Fields {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  return Object.getPrototypeOf(prototype) === null;
}

/** Whether it is this built-in, of any realm. Under Jest, `instanceof` fails for what Node itself has made. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the tag stands for the type
export function hasTag<BuiltIn>(value: unknown, tag: string): value is BuiltIn {
  return isObject(value) && tagOf(value) === `[object ${tag}]`;
}

export const isDate = (value: unknown): value is Date => isObject(value) && tagOf(value) === '[object Date]';
export const isRegExp = (value: unknown): value is RegExp =>
  value instanceof RegExp || hasTag(value, 'RegExp');
/** In Bun, a `File` has the tag of a `Blob`. */
export const isFile = (value: unknown): value is File =>
  isObject(value) &&
  (tagOf(value) === '[object File]' || (hasTag<Blob>(value, 'Blob') && value instanceof File));
/** What a browser's file input holds, and react-hook-form passes on. */
export const isFileList = (value: unknown): value is ArrayLike<File> => hasTag(value, 'FileList');
export const isBytes = (value: unknown): value is Uint8Array =>
  ArrayBuffer.isView(value) && hasTag(value, 'Uint8Array');

export function isValidDate(value: unknown): value is Date {
  return isDate(value) && !Number.isNaN(value.getTime());
}

export function isBlob(value: unknown): value is Blob {
  return (
    isObject(value) &&
    Symbol.toStringTag in value &&
    (value instanceof Blob || isFile(value) || hasTag(value, 'Blob'))
  );
}

/** What a form sends for an input left empty: white space, or a file without a name or bytes. */
export function isBlank(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === '';
  if (isFileList(value)) return value.length === 0;
  if (!isBlob(value) || value.size > 0 || !('name' in value)) return false;
  // A server action of Next.js gets the missing name as text, and Bun's form parser gives a `File` none.
  return value.name === '' || value.name === 'undefined' || (value.name === undefined && isFile(value));
}

export const fieldsIn = (value: unknown): Fields => (isMap(value) ? value : {});

export function ownValue(object: Fields, key: string): unknown {
  return Object.prototype.hasOwnProperty.call(object, key) ? object[key] : undefined;
}

// An index up to this far past the number of keys wastes little memory.
const SMALL_GAP = 16;

/** An empty object to put a client's keys in. A key such as `1000` must not make V8 allocate 1,000 slots. */
export function objectFor(keys: readonly string[]): Fields {
  if (!keys.some((key) => key.length < 10 && Number(key) > keys.length + SMALL_GAP)) return {};
  // V8 allocates 12 kB for `object[1000]`, unless the object has once held a very large index.
  const sparse: Fields = { 1_000_000_000: 0 };
  delete sparse[1_000_000_000];
  return sparse;
}

/** Sets a key that a client chose. It skips `__proto__` and runs no inherited setter. */
export function putOwn(object: Fields, key: string, value: unknown): void {
  if (!(key in Object.prototype)) object[key] = value;
  else if (key !== '__proto__') {
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  }
}

/** A copy with those of these keys that the object has. */
export function withOnly(object: Fields, keys: readonly string[]): Fields {
  const copy: Fields = {};
  for (const key of keys) if (Object.hasOwn(object, key)) putOwn(copy, key, object[key]);
  return copy;
}

export function concatenated(chunks: readonly Uint8Array[]): Uint8Array {
  const [first] = chunks;
  if (first !== undefined && chunks.length === 1) return first;
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
