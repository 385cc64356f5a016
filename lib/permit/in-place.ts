import type { Node } from '../core/parser/node.js';
import { restTakes } from '../core/parser/other-keys.js';
import { declaredKeys, mapsOf, readsOnly } from '../core/parser/readers.js';
import { mistake } from '../core/text/mistakes.js';
import { isArray, isMap, isObject, putOwn, type Fields } from '../core/values/values.js';
import { pathOfKey } from '../form/keys.js';
import { holdsPairs } from '../form/pairs.js';
import { Place } from '../form/place.js';

export function requireWritable(params: unknown): void {
  if (holdsPairs(params))
    throw new TypeError(
      'The option inPlace needs a plain object: URLSearchParams and FormData hold only text',
    );
  if (isObject(params) && !Object.isExtensible(params))
    throw mistake('With inPlace, the params', 'an object that is not frozen', params);
}

function writeFields(params: Fields, result: Fields, node: Node, form: boolean): void {
  const declared = declaredKeys(node);
  const declaresAll = readsOnly(node, 'record');
  // The name of a field that is sent under another key is ours, and a client's value must not stay there.
  const isOurs = (key: string): boolean =>
    declared.has(key) ||
    mapsOf(node).some((map) => restTakes(map, key) || map.fields.some(({ name }) => name === key));
  const root = form ? new Place([node]) : undefined;
  for (const key of Object.keys(params)) {
    // `ids[]` goes as well, or a second call would add it to the `ids` that it has become.
    const [name = key] = root === undefined ? [key] : pathOfKey(key, root).steps;
    if ((declaresAll || isOurs(name)) && !Object.hasOwn(result, key)) Reflect.deleteProperty(params, key);
  }
  for (const [key, value] of Object.entries(result)) putOwn(params, key, value);
}

/** Writes a result's top-level values into the params, deleting the declared ones that it has left out. */
export function writeInPlace(params: unknown, result: unknown, node: Node, form: boolean): void {
  if (params === result) return;
  if (isMap(params) && isMap(result)) writeFields(params, result, node, form);
  else if (isArray(params) && isArray(result)) Object.assign(params, result, { length: result.length });
}
