import { Context, FAILED, PLAIN_MODE } from '../call/context.js';
import { getOrCreate } from '../values/get-or-create.js';
import type { MapLayout } from './definition.js';

/** The keys that mean something to a map, or to one that is joined to it. */
interface KnownKeys {
  readonly declared: ReadonlySet<string>;
  /** What only a field may fill: the keys and names of the fields, and of those that were dropped. */
  readonly reserved: ReadonlySet<string>;
  /** Those of them that are no key of its own. If one were kept, it would pass for another field, or bring back a dropped one. */
  readonly neverKept: ReadonlySet<string>;
}

const known = new WeakMap<MapLayout, KnownKeys>();

export function keysOf(map: MapLayout): KnownKeys {
  return getOrCreate(known, map, () => {
    const maps = [map, ...map.siblings];
    const fields = maps.flatMap((one) => one.fields);
    const declared = fields.map(({ key }) => key);
    const reserved = [...declared, ...fields.map(({ name }) => name), ...maps.flatMap((one) => one.dropped)];
    const neverKept = new Set(reserved);
    for (const { key } of map.fields) neverKept.delete(key);
    return { declared: new Set(declared), reserved: new Set(reserved), neverKept };
  });
}

export const isReserved = (key: string, map: MapLayout): boolean => keysOf(map).reserved.has(key);

/** Whether a map's `rest` would read this key. */
export function restTakes(map: MapLayout, key: string): boolean {
  return (
    map.rests.some((rest) => rest.key?.run(key, new Context(PLAIN_MODE, false)) !== FAILED) &&
    !isReserved(key, map)
  );
}
