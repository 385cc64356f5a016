import { alternatives, textOf } from '../text/text.js';
import type { Definition, Field } from './definition.js';
import type { Node } from './node.js';
import { holdsMaps } from './readers.js';

const MAX_KEYS_NAMED = 5;

/** Names a map well enough to tell it from the other branches of an `or`. */
function objectWith(fields: readonly Field[]): string {
  const named = fields.slice(0, MAX_KEYS_NAMED).map(({ key, node: { definition } }) => {
    const isLiteral = definition.kind === 'enum' && definition.members.length === 1;
    return isLiteral ? `${key}: ${String(definition.members[0])}` : key;
  });
  if (fields.length > MAX_KEYS_NAMED) named.push('…');
  return named.length === 0 ? 'an object' : `an object { ${named.join(', ')} }`;
}

export const expectsTuple = (length: number): string =>
  `an array of exactly ${length} item${length === 1 ? '' : 's'}`;

export function expectsOneOf(branches: readonly Node[], open: readonly Definition[] = []): string {
  return alternatives([...new Set(branches.map((branch) => expectsOf(branch, open)))]);
}

/** What a parser reads, to follow "must be": 'an integer'. `open` is the lazy parsers that are being described. */
export function expectsOf({ definition }: Node, open: readonly Definition[] = []): string {
  const of = (node: Node): string => expectsOf(node, open);
  switch (definition.kind) {
    case undefined:
    case 'enum':
      return textOf(definition.expects);
    case 'json':
      return 'JSON text';
    case 'map':
      return objectWith(definition.fields);
    case 'record':
      return 'an object';
    case 'array':
      return definition.separator === undefined ? 'an array' : 'a list';
    case 'tuple':
      return expectsTuple(definition.items.length);
    case 'or':
      return expectsOneOf(definition.branches, open);
    case 'tagged':
      return `an object whose ${definition.tag.key} is ${of(definition.tag.node)}`;
    case 'join': {
      const { left, right } = definition;
      return holdsMaps(left) ? `${of(left)} that is also ${of(right)}` : of(right);
    }
    case 'pipe':
      return of(definition.next);
    case 'checked':
      return `${of(definition.inner)} that is ${of(definition.check)}`;
    case 'nullable':
      return `${of(definition.inner)} or null`;
    case 'optional':
    case 'refine':
    case 'transform':
      return of(definition.inner);
    case 'lazy':
      return open.includes(definition)
        ? 'the same again'
        : expectsOf(definition.target(), [...open, definition]);
  }
}
