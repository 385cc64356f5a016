import type { Field } from '../core/parser/definition.js';
import { expectsOf, WHILE_BUILDING } from '../core/parser/expects.js';
import type { Node } from '../core/parser/node.js';
import { ifAbsentOf } from '../core/parser/presence.js';
import { containsLazy } from '../core/parser/readers.js';

function printedField({ key, name, node }: Field, depth: number): string {
  // The function of a `P.lazy` may name a parser that does not exist yet.
  const ifAbsent = containsLazy(node) ? node.traits.ifAbsent : ifAbsentOf(node);
  const notes = [
    ...(key === name ? [] : [`sent as ${key}`]),
    ...(ifAbsent?.kind === 'default' ? ['with a default'] : []),
  ];
  return `${name}${ifAbsent?.kind === 'required' ? '' : '?'}: ${printed(node, depth)}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`;
}

/** What a parser reads, in one line, with `depth` more levels of what is inside it. */
export function printed(node: Node, depth: number): string {
  const { definition } = node;
  if (definition.kind === 'map' && depth >= 0) {
    const { fields, rests } = definition;
    const others = rests.map(({ item }) => `other keys: ${printed(item, depth - 1)}`);
    const parts = [...fields.map((field) => printedField(field, depth - 1)), ...others];
    return parts.length === 0 ? '{}' : `{ ${parts.join(', ')} }`;
  }
  if (definition.kind === 'array') return `[${printed(definition.item, depth)}]`;
  if (definition.kind === 'tuple')
    return `[${definition.items.map((item) => printed(item, depth)).join(', ')}]`;
  if (definition.kind === 'record') return `{ any key: ${printed(definition.item, depth - 1)} }`;
  try {
    return expectsOf(node, WHILE_BUILDING);
  } catch {
    return 'lazy';
  }
}
