import { hasTag, isArray, isDate, isMap, isObject } from '../core/values/values.js';
import { MAX_DEPTH } from '../engine/recursion.js';
import { fieldReader, itemsOf, jsonOf, textOfObject } from './rows.js';

const plain = (text: string): string => text.trim().toLowerCase().replace(/\r\n?/g, '\n');

/** Whether two texts differ only as a trimmed name, a padded decimal or a UUID in another case do. */
export function isRespelled(one: string, other: string): boolean {
  const digits = (text: string): string =>
    /^-?\d+\.\d+$/.test(text) ? text.replace(/(?:\.|(?<=[1-9]))0+$/, '') : text;
  return digits(plain(one)) === digits(plain(other));
}

const isCollection = (value: object): value is Iterable<unknown> =>
  hasTag(value, 'Set') || hasTag(value, 'Map');

export const ANY_SPELLING = (): boolean => true;

/** Whether what was read back is still the given value. It may have defaults added, and lack undeclared keys. */
export function isAlike(given: unknown, read: unknown, sameText = isRespelled, depth = 0): boolean {
  if (given === read || depth > MAX_DEPTH) return true;
  if (typeof given === 'string') return typeof read === 'string' && sameText(given, read);
  if (!isObject(given)) return Object.is(given, read);
  const alike = (one: unknown, other: unknown): boolean => isAlike(one, other, sameText, depth + 1);
  const json = isObject(read) && !isDate(read) ? given : jsonOf(given);
  // A scalar's own class stands for its JSON, whose writer has made sure that it fits exactly.
  if (!isObject(json)) return typeof json !== typeof read || alike(json, read);
  if (!isObject(read)) return false;
  if (isDate(given) || isDate(read))
    return isDate(given) && isDate(read) && given.getTime() === read.getTime();
  if (isCollection(read)) return isCollection(given) && alike([...given], [...read]);
  if (textOfObject(read) !== undefined) return textOfObject(given) === textOfObject(read);
  const items = isArray(read) || isArray(given) ? itemsOf(given) : undefined;
  if (items !== undefined || isArray(read))
    return (
      isArray(read) && items?.length === read.length && read.every((item, index) => alike(items[index], item))
    );
  const fieldOf = fieldReader(given);
  return Object.entries(read).every(([name, inner]) => {
    const field = fieldOf(name);
    return field === undefined || alike(field, inner);
  });
}

/** Whether one wire or result has every key that another has of the `given` value. */
export function covers(one: unknown, other: unknown, given: unknown = other): boolean {
  if (one === other || !isObject(one) || !isObject(given) || !(isArray(other) || isMap(other))) return true;
  const fieldOf = fieldReader(isArray(other) ? (itemsOf(given) ?? given) : given);
  return Object.entries(other).every(([key, inner]) => {
    const part = fieldOf(key);
    return part === undefined || (Object.hasOwn(one, key) && covers(Reflect.get(one, key), inner, part));
  });
}
