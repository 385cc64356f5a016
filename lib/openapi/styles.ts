import type { Definition, Node } from '../core/node.js';
import { readersOf } from '../core/readers.js';
import type { Serialisation } from './document-types.js';

const STYLE_BY_SEPARATOR = new Map([
  [',', 'form'],
  [' ', 'spaceDelimited'],
  ['|', 'pipeDelimited'],
]);

export function structuresOf(node: Node): Definition[] {
  return readersOf(node).filter(({ structure }) => structure !== undefined);
}

/** OpenAPI defines no style for an array of objects. `deepObject` is what tools turn into `a[0][b]`. */
export function needsBrackets({ structure, item }: Definition): boolean {
  return (
    structure === 'map' || structure === 'record' || (item !== undefined && structuresOf(item).length > 0)
  );
}

/** How a field must be written in a query or a form for its parser to read it. */
export function formStyle(node: Node): Serialisation {
  const structures = structuresOf(node);
  if (structures.length === 0) return {};
  if (structures.some(needsBrackets)) return { style: 'deepObject', explode: true };
  const delimited =
    structures.length === 1 ? STYLE_BY_SEPARATOR.get(structures[0]?.separator ?? '') : undefined;
  return { style: delimited ?? 'form', explode: delimited === undefined };
}
