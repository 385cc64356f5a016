import type { Issue } from '../issues/issue.js';
import { isArray, isPlainObject } from '../values/values.js';
import type { Definition } from './definition.js';
import type { Node } from './node.js';
import { fieldsAmong, operandsOf, reachedFrom } from './readers.js';

export function stepsOf(definition: Definition): readonly Node[] {
  if (definition.kind === 'pipe') return [definition.inner, definition.next];
  return definition.kind === 'json' ? [definition.inner] : operandsOf(definition);
}

/** All that reads the value of these parsers on its way to their result: their readers, later steps, and what is inside JSON text. */
export const stagesOf = (nodes: readonly Node[]): Definition[] => reachedFrom(nodes, stepsOf);

/** The parsers of the parts that have no field: the items of an array, and the values of a record or a `rest`. `position` picks one of a tuple's. */
export function itemsAmong(stages: readonly Definition[], position?: number): Node[] {
  return stages.flatMap((stage) => {
    if (stage.kind === 'map') return stage.rests.map(({ item }) => item);
    if (stage.kind === 'tuple') return position === undefined ? stage.items : (stage.items[position] ?? []);
    return stage.kind === 'array' || stage.kind === 'record' ? stage.item : [];
  });
}

/** What a client sends the field of this name under, in any of a parser's maps. */
export function clientKeyOf(node: Node, name: string): string {
  return fieldsAmong(stagesOf([node])).find((field) => field.name === name)?.key ?? name;
}

/** A path of the client's keys, with the names of the fields in their place. */
export function pathWithNames(node: Node, path: Issue['path']): Issue['path'] {
  let nodes = [node];
  return path.map((key) => {
    const stages = stagesOf(nodes);
    const fields = fieldsAmong(stages).filter((field) => field.key === key);
    nodes =
      fields.length > 0
        ? fields.map((field) => field.node)
        : itemsAmong(stages, typeof key === 'number' ? key : undefined);
    return fields[0]?.name ?? key;
  });
}

/** A result as a client would send it. */
export function withClientKeys(nodes: readonly Node[], value: unknown): unknown {
  if (!isArray(value) && !isPlainObject(value)) return value;
  const stages = stagesOf(nodes);
  const items = itemsAmong(stages);
  if (isArray(value)) return value.map((one, position) => withClientKeys(itemsAmong(stages, position), one));
  const entries = Object.entries(value).map(([name, inner]) => {
    const fields = fieldsAmong(stages).filter((one) => one.name === name);
    const key = fields.findLast((field) => field.key !== name)?.key ?? name;
    return [key, withClientKeys(fields.length > 0 ? fields.map(({ node }) => node) : items, inner)] as const;
  });
  return Object.fromEntries(entries);
}
