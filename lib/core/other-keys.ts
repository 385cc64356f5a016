import { Context, FAILED, PLAIN_MODE } from './context.js';
import type { MapLayout, Rest } from './definition.js';
import { getOrCreate } from './get-or-create.js';

const reserved = new WeakMap<MapLayout, ReadonlySet<string>>();

/** Whether a key is one that only a field may fill: what it is sent as, or what the result calls it. */
export function isReserved(key: string, map: MapLayout): boolean {
  const keys = (): ReadonlySet<string> =>
    new Set([...map.fields.flatMap((field) => [field.key, field.name]), ...(map.rest?.dropped ?? [])]);
  return getOrCreate(reserved, map, keys).has(key);
}

export function acceptsKey(rest: Rest, key: string): boolean {
  return rest.key?.run(key, new Context(PLAIN_MODE, false)) !== FAILED;
}

/** Whether a map's `rest` would read this key. */
export function restTakes(map: MapLayout, key: string): boolean {
  return map.rest !== undefined && !isReserved(key, map) && acceptsKey(map.rest, key);
}
