import type { Definition, Node } from './node.js';

/** The definitions that read a parser's input, found by looking through `or`, `and`, `lazy` and the like. */
export function readersOf({ definition }: Node): readonly Definition[] {
  if (definition.delegates === undefined) return [definition];
  // A set also visits what is added while it is walked, and visits nothing twice.
  const seen = new Set([definition]);
  for (const outer of seen) outer.delegates?.().forEach((inner) => seen.add(inner.definition));
  return [...seen].filter((reader) => reader.delegates === undefined);
}

/** Whether a parser reads a structure, or is lazy and might. It resolves no lazy parser. */
export function mayBeStructure({ definition: { structure, target, delegates } }: Node): boolean {
  return structure !== undefined || target !== undefined || (delegates?.().some(mayBeStructure) ?? false);
}

export function readsStructure(node: Node): boolean {
  return readersOf(node).some((reader) => reader.structure !== undefined);
}

export function readsOnly(node: Node, ...structures: readonly Definition['structure'][]): boolean {
  return readersOf(node).every((reader) => structures.includes(reader.structure));
}

/** The top-level keys that a parser declares, in any of its branches. */
export function declaredKeys(node: Node): Set<string> {
  const keys = new Set<string>();
  for (const { fields } of readersOf(node)) fields?.forEach(({ key }) => keys.add(key));
  return keys;
}
