import type { Issue } from '../issues/issue.js';
import { getOrCreate, groupBy } from '../values/get-or-create.js';
import { isArray, isObject, isPlainObject } from '../values/values.js';
import type { Definition, Field } from './definition.js';
import type { Node } from './node.js';
import {
  fieldsAmong,
  itemsAmong,
  operandsOf,
  reachedFrom,
  readersOf,
  stagesOf,
  sureFieldsOf,
} from './readers.js';

// From a parser to those that read the parts of its value, and between our names and the client's keys.

/** The fields of a parser's maps, in any branch or step, and what reads its other parts. */
interface Index {
  readonly name: ReadonlyMap<string, readonly Field[]>;
  readonly key: ReadonlyMap<string, readonly Field[]>;
  readonly stages: readonly Definition[];
  readonly hasUnion: boolean;
}

const isUnion = ({ kind }: Definition): boolean => kind === 'or' || kind === 'tagged';

const indexes = new WeakMap<Definition, Index>();

function indexOf(node: Node): Index {
  return getOrCreate(indexes, node.definition, () => {
    const stages = stagesOf([node]);
    const fields = fieldsAmong(stages);
    const [name, key] = [groupBy(fields, (one) => one.name), groupBy(fields, (one) => one.key)];
    return { name, key, stages, hasUnion: stages.some(isUnion) };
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

/** These parsers without the branches that the tags and literals of a value rule out. */
export function branchesFor(nodes: readonly Node[], value: unknown, by: 'name' | 'key'): readonly Node[] {
  if (!isObject(value) || !nodes.some((node) => indexOf(node).hasUnion)) return nodes;
  const rulesOut = (field: Field): boolean => {
    const readers = readersOf(field.node);
    const given: unknown = readers.every(({ kind }) => kind === 'enum')
      ? Reflect.get(value, field[by])
      : null;
    const isMember = (member: unknown): boolean => String(member) === String(given);
    return (
      !isObject(given ?? {}) && !readers.some((one) => one.kind === 'enum' && one.members.some(isMember))
    );
  };
  // What comes after a conversion is another value.
  const isOpened = (one: Definition): boolean =>
    operandsOf(one).length > 0 && one.kind !== 'pipe' && one.kind !== 'transform';
  const openIn = (one: Definition): readonly Node[] => {
    const operands = isOpened(one) ? operandsOf(one) : [];
    const open = isUnion(one) ? operands.filter((branch) => !sureFieldsOf(branch).some(rulesOut)) : [];
    return open.length > 0 ? open : operands;
  };
  return [...nodes, ...reachedFrom(nodes, openIn).flatMap(openIn)].filter((one) => !isOpened(one.definition));
}

/** What a client sends the field of this name under. Of joined maps that both rename it, the later counts. */
export function clientKeyOf(nodes: readonly Node[], name: string): string {
  return fieldsAt(nodes, name, 'name').findLast(({ key }) => key !== name)?.key ?? name;
}

/** The path of an issue, with the names of the fields in place of the client's keys. `value` tells branches that name a key differently apart. */
export function pathWithNames(node: Node, { path, kind }: Issue, value?: unknown): Issue['path'] {
  let [nodes, holder] = [[node], value];
  const partOf = (name: string | number): unknown =>
    isObject(holder) ? Reflect.get(holder, name) : undefined;
  return path.map((key, index) => {
    const isThere = kind !== 'missing' || index < path.length - 1;
    const open = branchesFor(nodes, holder, 'name');
    const names = [open, nodes].flatMap((some) => fieldsAt(some, key, 'key')).map(({ name }) => name);
    const name = names.find((one) => (partOf(one) !== undefined) === isThere) ?? names[0] ?? key;
    [nodes, holder] = [
      [...new Set([open, nodes].flatMap((some) => partsAt(some, key, 'key')))],
      partOf(name),
    ];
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
