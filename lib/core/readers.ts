import type { Definition, Node } from './node.js';

/** A parser and all that it hands its input to, through `or`, `and`, `lazy` and the like. */
function withDelegates(node: Node): Node[] {
  // A set also visits what is added while it is walked, and visits nothing twice.
  const seen = new Set([node]);
  for (const { definition } of seen) definition.delegates?.().forEach((inner) => seen.add(inner));
  return [...seen];
}

/** The definitions that read a parser's input. */
export function readersOf(node: Node): readonly Definition[] {
  if (node.definition.delegates === undefined) return [node.definition];
  return withDelegates(node)
    .map(({ definition }) => definition)
    .filter(({ delegates }) => delegates === undefined);
}

/** A parser's marks with those behind a `P.lazy`, which were not known when it was built. */
export function marksOf(node: Node): number {
  if (node.definition.delegates === undefined) return node.traits.marks;
  return withDelegates(node).reduce((marks, { traits }) => marks | traits.marks, 0);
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
