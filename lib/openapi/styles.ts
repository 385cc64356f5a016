import type { ContainerDefinition } from '../core/parser/definition.js';
import type { Node } from '../core/parser/node.js';
import { isContainer, isSequence, itemsAmong, readersOf, readsContainer } from '../core/parser/readers.js';
import type { Serialisation } from './document-types.js';

const STYLE_BY_SEPARATOR = new Map([
  [',', 'form'],
  [' ', 'spaceDelimited'],
  ['|', 'pipeDelimited'],
]);

export function structuresOf(node: Node): ContainerDefinition[] {
  return readersOf(node).filter(isContainer);
}

export function separatorOf(structure: ContainerDefinition | undefined): string | undefined {
  return structure?.kind === 'array' ? structure.separator : undefined;
}

/** OpenAPI defines no style for an array of objects. `deepObject` is what tools turn into `a[0][b]`. */
export function needsBrackets(structure: ContainerDefinition): boolean {
  return !isSequence(structure) || itemsAmong([structure]).some(readsContainer);
}

/** How a field must be written in a query or a form for its parser to read it. */
export function formStyle(node: Node): Serialisation {
  const structures = structuresOf(node);
  if (structures.length === 0) return {};
  if (structures.some(needsBrackets)) return { style: 'deepObject', explode: true };
  const delimited =
    structures.length === 1 ? STYLE_BY_SEPARATOR.get(separatorOf(structures[0]) ?? '') : undefined;
  return { style: delimited ?? 'form', explode: delimited === undefined };
}
