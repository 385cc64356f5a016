import type { Issue } from '../issues/issue.js';
import { getOrCreate, groupBy } from '../values/get-or-create.js';
import { isArray, isPlainObject } from '../values/values.js';
import type { Definition, Field } from './definition.js';
import type { Node } from './node.js';
import { fieldsAmong, itemsAmong, stagesOf } from './readers.js';

// From a parser to those that read the parts of its value, and between our names and the client's keys.

/** The fields of a parser's maps, in any branch or step, and what reads its other parts. */
interface Index {
  readonly name: ReadonlyMap<string, readonly Field[]>;
  readonly key: ReadonlyMap<string, readonly Field[]>;
  readonly stages: readonly Definition[];
}

const indexes = new WeakMap<Definition, Index>();

function indexOf(node: Node): Index {
  return getOrCreate(indexes, node.definition, () => {
    const stages = stagesOf([node]);
    const fields = fieldsAmong(stages);
    return { name: groupBy(fields, ({ name }) => name), key: groupBy(fields, ({ key }) => key), stages };
  });
}

/** The fields of these parsers that have this name, or this key. */
export function fieldsAt(nodes: readonly Node[], step: string | number, by: 'name' | 'key'): Field[] {
  return typeof step === 'number' ? [] : nodes.flatMap((node) => indexOf(node)[by].get(step) ?? []);
}

/** The parsers of one part of what these parsers read: its fields, or else the items, entries or `rest`. */
export function partsAt(nodes: readonly Node[], step: string | number, by: 'name' | 'key'): Node[] {
  const fields = fieldsAt(nodes, step, by);
  if (fields.length > 0) return fields.map(({ node }) => node);
  return nodes.flatMap((node) =>
    itemsAmong(indexOf(node).stages, typeof step === 'number' ? step : undefined),
  );
}

/** What a client sends the field of this name under. Of joined maps that both rename it, the later counts. */
export function clientKeyOf(nodes: readonly Node[], name: string): string {
  return fieldsAt(nodes, name, 'name').findLast(({ key }) => key !== name)?.key ?? name;
}

/** A path of the client's keys, with the names of the fields in their place. */
export function pathWithNames(node: Node, path: Issue['path']): Issue['path'] {
  let nodes = [node];
  return path.map((key) => {
    const name = fieldsAt(nodes, key, 'key')[0]?.name ?? key;
    nodes = [...new Set(partsAt(nodes, key, 'key'))];
    return name;
  });
}

/** A result as a client would send it. */
export function withClientKeys(nodes: readonly Node[], value: unknown): unknown {
  const at = (step: string | number, part: unknown): unknown =>
    withClientKeys(partsAt(nodes, step, 'name'), part);
  if (isArray(value)) return value.map((item, position) => at(position, item));
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => [clientKeyOf(nodes, name), at(name, part)]),
  );
}
