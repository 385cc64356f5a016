import type { Node } from './node.js';
import { mapsOf, readersOf } from './readers.js';
import { isArray, isPlainObject } from './values.js';

/** What a client sends the field of this name under, in any of a parser's maps. */
export function clientKeyOf(node: Node, name: string): string {
  return (
    mapsOf(node)
      .flatMap(({ fields }) => fields)
      .find((field) => field.name === name)?.key ?? name
  );
}

/** A result as a client would send it. */
export function withClientKeys(node: Node, value: unknown): unknown {
  const readers = readersOf(node);
  const item = readers.find((reader) => reader.kind === 'array' || reader.kind === 'record')?.item;
  if (isArray(value)) return item === undefined ? value : value.map((one) => withClientKeys(item, one));
  if (!isPlainObject(value)) return value;
  const fields = mapsOf(node).flatMap((map) => map.fields);
  const entries = Object.entries(value).map(([name, inner]) => {
    const field = fields.find((one) => one.name === name);
    const reader = field?.node ?? item;
    return [field?.key ?? name, reader === undefined ? inner : withClientKeys(reader, inner)] as const;
  });
  return Object.fromEntries(entries);
}
