import { Unreadable } from '../core/issues/unreadable.js';
import type { Node } from '../core/parser/node.js';
import { isArray, isMap, isObject, type Fields } from '../core/values/values.js';
import { pathOfKey, withClosedKey, type Pair } from './keys.js';
import { MAX_LEVELS, MAX_PAIRS, TOO_MANY_LEVELS, TOO_MANY_PAIRS } from './limits.js';
import { Place } from './place.js';
import { Entry } from './tree.js';

/** The pairs of a form that this library has decoded itself, in order. A value may be a `Unreadable`. */
export class FormPairs implements Iterable<Pair> {
  readonly [Symbol.toStringTag] = 'FormData';

  constructor(readonly pairs: readonly Pair[]) {}

  [Symbol.iterator](): Iterator<Pair> {
    return this.pairs.values();
  }
}

// By its tag, which other realms and polyfills share, and since naming FormData makes Node load all of fetch.
export function holdsPairs(params: unknown): params is Iterable<Pair> {
  if (!isObject(params) || !(Symbol.toStringTag in params)) return false;
  const tag = params[Symbol.toStringTag];
  return tag === 'URLSearchParams' || tag === 'FormData';
}

/** Whether it is plain data that does not inherit from `Object.prototype`, as query parsers make and `JSON.parse` never does. */
export function isBareObject(params: unknown): boolean {
  if (params instanceof Object || !isMap(params)) return false;
  // What JSON.parse gives in another realm, as under Jest, inherits from that realm's Object.prototype.
  const prototype: unknown = Object.getPrototypeOf(params);
  return !(isObject(prototype) && 'hasOwnProperty' in prototype);
}

// A key with a bracket or dot may be a path, and one with a digit first may size an allocation. See `isReactField` for the dollar.
const NOT_PLAIN = /^[\d$]|[.[]/;

/** React adds such fields to the form of a server action, for itself. */
export const isReactField = (key: string): boolean => key.startsWith('$ACTION_');

export function hasPlainKeys(form: Fields): boolean {
  for (const key in form) if (NOT_PLAIN.test(key)) return false;
  return true;
}

/** Most forms are one readable value under each plain key, and need no tree. */
function flatObject(pairs: readonly Pair[]): Fields | undefined {
  const form: Fields = {};
  for (const [key, value] of pairs) {
    if (value instanceof Unreadable || NOT_PLAIN.test(key) || key in form) return undefined;
    form[key] = value;
  }
  return form;
}

/** Stops one past the limit. */
export function listOfPairs(pairs: Iterable<Pair>): readonly Pair[] {
  if (pairs instanceof FormPairs) return pairs.pairs;
  const list: Pair[] = [];
  for (const pair of pairs) if (list.push(pair) > MAX_PAIRS) break;
  return list;
}

/** Where a pair's value goes, and that value. */
export function placed(key: string, value: unknown, root: Place): [steps: readonly string[], value: unknown] {
  const closed = root.declares(key) ? undefined : withClosedKey(key, value);
  const { steps, unreadable } = pathOfKey(key, root);
  const isMeant = closed !== undefined && (unreadable !== undefined || root.declares(closed[0]));
  if (!isMeant) return [steps, unreadable ?? value];
  const path = pathOfKey(closed[0], root);
  return [path.steps, path.unreadable ?? closed[1]];
}

/** The values of a form's pairs, for these parsers to read. Without parsers, each key is taken as it is. */
export function readPairs(form: Iterable<Pair>, nodes: readonly Node[] | undefined): Fields | Unreadable {
  const pairs = listOfPairs(form);
  if (pairs.length > MAX_PAIRS) return TOO_MANY_PAIRS;
  const flat = flatObject(pairs);
  if (flat !== undefined) return flat;

  const root = nodes && new Place(nodes);
  const tree = new Entry();
  for (const [key, sent] of pairs) {
    if (isReactField(key) && root?.declares(key) === false) continue;
    const [steps, value] = root === undefined ? [[key], sent] : placed(key, sent, root);
    if (steps.length > MAX_LEVELS + 1) return TOO_MANY_LEVELS;
    tree.add(steps, value);
  }
  return tree.toObject();
}

/** Expands the keys of a form that a framework has made an object of. */
export function readObject(form: Fields, nodes: readonly Node[]): Fields | Unreadable {
  const keys = Object.keys(form);
  let count = 0;
  let hasPaths = false;
  for (const key of keys) {
    const value = form[key];
    // By its keys where it is long, since multer makes `a[4000000000]` an array of that length.
    count += isArray(value) ? (value.length > MAX_PAIRS ? Object.keys(value) : value).length : 1;
    if (count > MAX_PAIRS) return TOO_MANY_PAIRS;
    hasPaths ||= key.includes('[') || key.includes('.') || isReactField(key);
  }
  if (!hasPaths) return form;

  const root = new Place(nodes);
  const tree = new Entry();
  for (const key of keys) {
    if (form[key] === undefined || (isReactField(key) && !root.declares(key))) continue;
    const [steps, value] = placed(key, form[key], root);
    if (steps.length > MAX_LEVELS + 1) return TOO_MANY_LEVELS;
    tree.addAll(steps, isArray(value) ? Object.values(value) : [value], isArray(value));
  }
  return tree.toObject();
}
