import { alternatives, textOf } from '../text/text.js';
import type { Definition, Field } from './definition.js';
import { withoutOuterLazy, type Node } from './node.js';
import { holdsMaps } from './readers.js';

const MAX_KEYS_NAMED = 5;

interface Describing {
  /** The lazy parsers that are being described. */
  readonly open: readonly Definition[];
  readonly readerOfField: (node: Node) => Node;
}

const IN_USE: Describing = { open: [], readerOfField: (node) => withoutOuterLazy(node) };

/** While parsers are built, the `P.lazy` of a field may name one that does not exist yet. */
export const WHILE_BUILDING: Describing = { open: [], readerOfField: (node) => node };

/** Names a map well enough to tell it from the other branches of an `or`. */
function objectWith(fields: readonly Field[], { readerOfField }: Describing): string {
  const named = fields.slice(0, MAX_KEYS_NAMED).map(({ key, node }) => {
    const { definition } = readerOfField(node);
    const isLiteral = definition.kind === 'enum' && definition.members.length === 1;
    return isLiteral ? `${key}: ${String(definition.members[0])}` : key;
  });
  if (fields.length > MAX_KEYS_NAMED) named.push('…');
  return named.length === 0 ? 'an object' : `an object { ${named.join(', ')} }`;
}

export const expectsTuple = (length: number): string =>
  `an array of exactly ${length} item${length === 1 ? '' : 's'}`;

function alternativesOf(node: Node, how: Describing): string[] {
  const { definition } = node;
  if (definition.kind === 'or') return definition.branches.flatMap((branch) => alternativesOf(branch, how));
  if (definition.kind !== 'lazy') return [expectsOf(node, how)];
  if (how.open.includes(definition)) return ['the same again'];
  return alternativesOf(definition.target(), { ...how, open: [...how.open, definition] });
}

export function expectsOneOf(branches: readonly Node[], how = IN_USE): string {
  return alternatives([...new Set(branches.flatMap((branch) => alternativesOf(branch, how)))]);
}

/** What a parser reads, to follow "must be": 'an integer'. */
export function expectsOf(node: Node, how = IN_USE): string {
  const { definition } = node;
  const of = (part: Node): string => expectsOf(part, how);
  switch (definition.kind) {
    case undefined:
    case 'enum':
      return textOf(definition.expects);
    case 'json':
      return 'JSON text';
    case 'map':
      return objectWith(definition.fields, how);
    case 'record':
      return 'an object';
    case 'array':
      return definition.separator === undefined ? 'an array' : 'a list';
    case 'tuple':
      return expectsTuple(definition.items.length);
    case 'or':
    case 'lazy':
      return expectsOneOf([node], how);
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
  }
}
