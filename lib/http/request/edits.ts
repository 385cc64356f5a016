import { Unreadable } from '../../core/issues/unreadable.js';
import type { Node } from '../../core/parser/node.js';
import { declaredKeys } from '../../core/parser/readers.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isSame } from '../../core/values/same.js';
import { isArray, isMap, isObject, ownValue, type Fields } from '../../core/values/values.js';
import type { Pair } from '../../form/keys.js';
import { MAX_LEVELS, MAX_PAIRS } from '../../form/limits.js';
import { FormPairs } from '../../form/pairs.js';
import { isIndex } from '../../form/place.js';

/** What an application has done to the object that a framework made of a form or query. */
export interface Edits {
  /** The object as it is now. */
  readonly now: Fields;
  /** The keys that were set, replaced or deleted. */
  readonly changed: readonly string[];
}

/** The names in a key, whatever its spelling: `a[b][]` and `a.b` both give `a` and `b`. */
export function namesIn(key: string): string[] {
  return key.split(/[.[\]]+/, MAX_LEVELS + 2).filter(Boolean);
}

/** The keys whose values differ from those that the same parser gave at first. */
export function changedKeys(before: Fields, now: Fields): string[] {
  return [...new Set([...Object.keys(before), ...Object.keys(now)])].filter(
    (key) =>
      Object.hasOwn(before, key) !== Object.hasOwn(now, key) ||
      !isSame(ownValue(before, key), ownValue(now, key)),
  );
}

/** Each value under each first name, as text that is the same for all parsers of forms. */
function valuesByName(pairs: Iterable<Pair>): Map<string, string[]> {
  const byName = new Map<string, string[]>();
  const add = (names: readonly string[], value: unknown): void => {
    if ((isMap(value) || isArray(value)) && names.length <= MAX_LEVELS && Object.keys(value).length > 0) {
      for (const [key, inner] of Object.entries(value)) add([...names, ...namesIn(key)], inner);
      return;
    }
    // Parsers repair bad bytes each in their own way, and number items in their own way too.
    const text = typeof value === 'string' ? value : value instanceof Unreadable ? undefined : null;
    const place = names.map((name, index) => (index > 0 && isIndex(name) ? '' : `[${name}]`)).join('');
    getOrCreate(byName, names[0] ?? '', (): string[] => []).push(
      text === undefined ? '' : `${place}${JSON.stringify(text)}`,
    );
  };
  for (const [key, value] of pairs) add(namesIn(key), value);
  return byName;
}

/** As `changedKeys`, where the parser is not known: the keys of `now` and the names that no longer hold what was sent. */
export function keysUnlike(pairs: readonly Pair[], now: Fields): string[] {
  const [sent, held] = [valuesByName(pairs), valuesByName(Object.entries(now))];
  const differs = (name: string): boolean => {
    const [before = [], after = []] = [sent.get(name), held.get(name)];
    const readable = before.filter(Boolean);
    if (before.length !== after.length) return true;
    if (readable.length === before.length) return !isSame(before.toSorted(), after.toSorted());
    const all = new Set(after);
    return !readable.every((value) => all.has(value));
  };
  const names = new Set([...sent.keys(), ...held.keys()].filter(differs));
  return [...new Set([...names, ...Object.keys(now).filter((key) => names.has(namesIn(key)[0] ?? ''))])];
}

/** Tells whether a key leads to one of these keys, to something inside one, or to something around one. */
function overlapping(keys: readonly string[]): (key: string) => boolean {
  const pathsOf = (key: string): string[] => {
    let path = '';
    return namesIn(key).map((name) => (path += `[${name}]`));
  };
  const paths = keys.map(pathsOf);
  const whole = new Set(paths.map((path) => path.at(-1)));
  const around = new Set<string | undefined>(paths.flat());
  return (key) => {
    const path = pathsOf(key);
    return around.has(path.at(-1)) || path.some((start) => whole.has(start));
  };
}

/** A shape may declare `page[size]` as one key, where the framework has made an object of it. */
export function spelledAsDeclared(key: string, value: unknown, declared: ReadonlySet<string>): Pair[] {
  if (!isObject(value) || declared.has(key)) return [[key, value]];
  if (isArray(value)) return [[declared.has(`${key}[]`) ? `${key}[]` : key, value]];
  if (!isMap(value) || ![...declared].some((one) => one.startsWith(`${key}[`))) return [[key, value]];
  return Object.entries(value).flatMap(([step, inner]) =>
    spelledAsDeclared(`${key}[${step}]`, inner, declared),
  );
}

/** The client's pairs with the application's values in their place, under every spelling of a changed key. */
function withEdits(pairs: readonly Pair[], { now, changed }: Edits, node: Node): FormPairs {
  if (changed.length === 0 || pairs.length > MAX_PAIRS) return new FormPairs(pairs);
  const declared = declaredKeys(node);
  const changedKeySet = new Set(changed);
  const isOverruled = overlapping(changed);
  // `hub.mode`, declared with its dot, is a key of its own beside a changed `hub`.
  const standsAlone = (key: string): boolean =>
    declared.has(key) && Object.hasOwn(now, key) && !changedKeySet.has(key);
  const kept = pairs.filter(([key]) => !isOverruled(key) || standsAlone(key));
  const set = changed.flatMap((key) => {
    const value = ownValue(now, key);
    if (value === undefined) return [];
    // The items of `ids[]` are each a pair.
    if (key.endsWith('[]') && isArray(value) && !declared.has(key))
      return value.map((item): Pair => [key, item]);
    return spelledAsDeclared(key, value, declared);
  });
  return new FormPairs([...kept, ...set]);
}

export function withAllEdits(form: FormPairs, all: readonly Edits[], node: Node): FormPairs {
  return all.reduce(({ pairs }, edits) => withEdits(pairs, edits, node), form);
}
