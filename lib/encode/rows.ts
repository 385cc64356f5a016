import {
  hasTag,
  isArray,
  isBytes,
  isDate,
  isMap,
  isObject,
  ownValue,
  type Fields,
} from '../core/values/values.js';

// Rows as ORMs give them. An entity keeps its fields behind getters, and its `toJSON` says what is public.

/** What an object's own `toJSON` gives, or else the value. A `Date` and bytes have one too, and stay what they are. */
export function jsonOf(value: unknown): unknown {
  const toJSON: unknown =
    isObject(value) && !isDate(value) && !isBytes(value) ? Reflect.get(value, 'toJSON') : undefined;
  const json: unknown = typeof toJSON === 'function' ? Reflect.apply(toJSON, value, []) : value;
  // MongoDB's Decimal128 wraps its digits.
  return json !== value && isMap(json) && typeof json.$numberDecimal === 'string'
    ? json.$numberDecimal
    : json;
}

/** For a nested path that is not set, Mongoose gives an object whose `toJSON` is empty. */
export function isUnset(value: unknown): boolean {
  const json = jsonOf(value);
  return json !== value && isMap(json) && Object.keys(json).length === 0;
}

/** The text that an object such as a `URL` or an ObjectId stands for. */
export function textOfObject(value: unknown): string | undefined {
  const json = isObject(value) ? jsonOf(value) : undefined;
  return typeof json === 'string' ? json : undefined;
}

/** The keys and values of a record: those of a `Map`, of an entity's `toJSON`, or of an object. */
export function entriesIn(value: unknown): Fields | undefined {
  if (hasTag<Map<unknown, unknown>>(value, 'Map')) {
    const keys = [...value.keys()].map((key) => (isObject(key) ? textOfObject(key) : String(key)));
    const isText = !keys.includes(undefined) && new Set(keys).size === keys.length;
    return isText
      ? Object.fromEntries([...value.values()].map((one, position) => [String(keys[position]), one]))
      : undefined;
  }
  const json = jsonOf(value);
  return isMap(json) ? json : undefined;
}

/** The items of an array, a `Set`, or a collection whose `toJSON` gives an array. */
export function itemsOf(value: unknown): readonly unknown[] | undefined {
  if (isArray(value)) return value;
  const items = hasTag<Set<unknown>>(value, 'Set') ? [...value] : jsonOf(value);
  return isArray(items) ? items : undefined;
}

export const isRow = (value: unknown): value is object => isMap(value) || hasTag(value, 'Map');

/** A field or a getter. Neither a method nor anything of `Object.prototype` is one. */
function propertyOf(object: object, name: string): unknown {
  if (Object.hasOwn(object, name)) return Reflect.get(object, name);
  let owner: unknown = Object.getPrototypeOf(object);
  while (isObject(owner) && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  // Told by its methods, since under Jest there is one `Object.prototype` for each realm.
  if (owner === null ? name in Object.prototype : isObject(owner) && Object.hasOwn(owner, 'isPrototypeOf'))
    return undefined;
  const value: unknown = Reflect.get(object, name);
  return typeof value === 'function' ? undefined : value;
}

/** Reads the declared fields of a row: from the object, or else from its `toJSON`, which runs at most once. */
export function fieldReader(row: object): (name: string) => unknown {
  let entries: Fields | undefined;
  return (name) => {
    const value = hasTag(row, 'Map') ? undefined : propertyOf(row, name);
    return value === undefined ? ownValue((entries ??= entriesIn(row) ?? {}), name) : value;
  };
}
