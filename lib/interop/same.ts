import { isArray, isDate, isMap, ownValue } from '../core/values.js';

/** Whether `value` holds all that a parser gave for it. Like io-ts's own `is`, it allows further keys. */
export function isSame(given: unknown, value: unknown): boolean {
  if (given === value) return true;
  if (isDate(given)) return isDate(value) && given.getTime() === value.getTime();
  if (isArray(given))
    return (
      isArray(value) &&
      given.length === value.length &&
      given.every((item, index) => isSame(item, value[index]))
    );
  return (
    isMap(given) &&
    isMap(value) &&
    Object.entries(given).every(([key, field]) => isSame(field, ownValue(value, key)))
  );
}
