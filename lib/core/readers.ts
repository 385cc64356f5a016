import type { ContainerStructure, Definition, MapStructure, OperatorStructure } from './definition.js';
import type { Node } from './node.js';

export function isContainer(definition: Definition): definition is Definition & ContainerStructure {
  return definition.kind === 'map' || definition.kind === 'record' || definition.kind === 'array';
}

export function isOperator(definition: Definition): definition is Definition & OperatorStructure {
  return definition.kind === 'or' || definition.kind === 'lazy' || definition.kind === 'wrapper';
}

/** Whether it is a map, or an operator that `and` can look through to find maps. */
export function holdsMaps({ definition }: Node): boolean {
  return definition.kind === 'map' || (isOperator(definition) && definition.distribute !== undefined);
}

/** The definitions that read a parser's input, found by looking through its operators: for `a.or(b)`, both. */
export function readersOf({ definition }: Node): readonly Definition[] {
  if (!isOperator(definition)) return [definition];
  // A set also visits what is added while it is walked, and visits nothing twice.
  const seen = new Set<Definition>([definition]);
  for (const outer of seen)
    if (isOperator(outer)) outer.operands().forEach((inner) => seen.add(inner.definition));
  return [...seen].filter((reader) => !isOperator(reader));
}

/** The maps among a parser's readers. */
export function mapsOf(node: Node): readonly MapStructure[] {
  return readersOf(node).filter((reader) => reader.kind === 'map');
}

/** Whether a parser reads a container, or is lazy and might. It runs no lazy parser's function. */
export function mayBeContainer({ definition }: Node): boolean {
  if (!isOperator(definition)) return isContainer(definition);
  return definition.kind === 'lazy' || definition.operands().some(mayBeContainer);
}

export function readsContainer(node: Node): boolean {
  return readersOf(node).some(isContainer);
}

export function readsObject(node: Node): boolean {
  return readersOf(node).some(({ kind }) => kind === 'map' || kind === 'record');
}

/** Whether it reads keys that are no declared fields, as a record or a map with `rest` does. */
export function isOpen(reader: Definition): boolean {
  return reader.kind === 'record' || (reader.kind === 'map' && reader.rest !== undefined);
}

export function readsOnly(node: Node, ...kinds: readonly Definition['kind'][]): boolean {
  return readersOf(node).every(({ kind }) => kinds.includes(kind));
}

export function keysOf(map: MapStructure): ReadonlySet<string> {
  return (map.keys ??= new Set(map.fields.map(({ key }) => key)));
}

/** The top-level keys that a parser declares, in any of its branches. */
export function declaredKeys(node: Node): ReadonlySet<string> {
  const { definition } = node;
  return definition.kind === 'map'
    ? keysOf(definition)
    : new Set(mapsOf(node).flatMap((map) => [...keysOf(map)]));
}
