import { hasTag, isArray, isDate, isMap, isObject } from '../core/values/values.js';
import { MAX_DEPTH } from '../engine/recursion.js';

/** A declared field, which may be a getter of a class. Neither a method nor anything of `Object.prototype` is one. */
export function fieldValue(object: object, name: string): unknown {
  if (Object.hasOwn(object, name)) return Reflect.get(object, name);
  let owner: unknown = Object.getPrototypeOf(object);
  while (isObject(owner) && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  // Told by its methods, since under Jest there is one `Object.prototype` for each realm.
  if (owner === null ? name in Object.prototype : isObject(owner) && Object.hasOwn(owner, 'isPrototypeOf'))
    return undefined;
  const value: unknown = Reflect.get(object, name);
  return typeof value === 'function' ? undefined : value;
}

const plain = (text: string): string => text.trim().toLowerCase().replace(/\r\n?/g, '\n');

/** Whether two texts differ only as a trimmed name, a padded decimal or a UUID in another case do. */
export function isRespelled(one: string, other: string): boolean {
  const digits = (text: string): string =>
    /^-?\d+\.\d+$/.test(text) ? text.replace(/(?:\.|(?<=[1-9]))0+$/, '') : text;
  return digits(plain(one)) === digits(plain(other));
}

/** The text that an object such as a `URL` stands for. */
export function textOfObject(value: unknown): string | undefined {
  const toJSON: unknown = isObject(value) ? Reflect.get(value, 'toJSON') : undefined;
  const json: unknown = typeof toJSON === 'function' ? Reflect.apply(toJSON, value, []) : undefined;
  return typeof json === 'string' ? json : undefined;
}

const isCollection = (value: object): value is Iterable<unknown> =>
  hasTag(value, 'Set') || hasTag(value, 'Map');

export const ANY_SPELLING = (): boolean => true;

/** Whether what was read back is still the given value. It may have defaults added, and lack undeclared keys. */
export function isAlike(given: unknown, read: unknown, sameText = isRespelled, depth = 0): boolean {
  if (given === read || depth > MAX_DEPTH) return true;
  if (typeof given === 'string') return typeof read === 'string' && sameText(given, read);
  if (!isObject(given) || !isObject(read)) return Object.is(given, read);
  const alike = (one: unknown, other: unknown): boolean => isAlike(one, other, sameText, depth + 1);
  if (isDate(given) || isDate(read))
    return isDate(given) && isDate(read) && given.getTime() === read.getTime();
  if (isCollection(read)) return isCollection(given) && alike([...given], [...read]);
  if (textOfObject(read) !== undefined) return textOfObject(given) === textOfObject(read);
  if (isArray(given) || isArray(read))
    return (
      isArray(given) &&
      isArray(read) &&
      given.length === read.length &&
      read.every((item, index) => alike(given[index], item))
    );
  return Object.entries(read).every(([name, inner]) => {
    const field = fieldValue(given, name);
    return field === undefined || alike(field, inner);
  });
}

/** Whether one wire or result has every key that another has of the `given` value. */
export function covers(one: unknown, other: unknown, given: unknown = other): boolean {
  if (one === other || !isObject(one) || !isObject(given) || !(isArray(other) || isMap(other))) return true;
  return Object.entries(other).every(([key, inner]) => {
    const part = fieldValue(given, key);
    return part === undefined || (Object.hasOwn(one, key) && covers(Reflect.get(one, key), inner, part));
  });
}
