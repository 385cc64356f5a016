import { isArray, isDate, isMap, ownValue } from './values.js';

/** Whether `value` holds all that is in `given`. It may have further keys. */
export function holdsAllOf(given: unknown, value: unknown): boolean {
  if (given === value) return true;
  if (isDate(given)) return isDate(value) && given.getTime() === value.getTime();
  if (isArray(given))
    return (
      isArray(value) &&
      given.length === value.length &&
      given.every((item, index) => holdsAllOf(item, value[index]))
    );
  return (
    isMap(given) &&
    isMap(value) &&
    Object.entries(given).every(([key, field]) => holdsAllOf(field, ownValue(value, key)))
  );
}

export function isSame(one: unknown, other: unknown): boolean {
  return holdsAllOf(one, other) && holdsAllOf(other, one);
}
