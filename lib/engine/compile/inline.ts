import type { InlineTest } from '../../core/parser/definition.js';
import type { Node } from '../../core/parser/node.js';

/** A test that the variable `value` is already what the parser would give. It is `false` where there is none. */
export function inlineTest({ definition }: Node, value: string, refer: Parameters<InlineTest>[1]): string {
  const test = (node: Node | undefined): string => (node ? `(${inlineTest(node, value, refer)})` : 'false');
  if (definition.rewrap !== undefined && !('expects' in definition)) return 'false';
  switch (definition.kind) {
    case undefined:
    case 'enum':
      return definition.inline?.(value, refer) ?? 'false';
    case 'or':
      return test(definition.branches[0]);
    case 'pipe':
      return `${test(definition.inner)} && ${test(definition.next)}`;
    case 'checked':
      return `${test(definition.inner)} && ${test(definition.check)}`;
    case 'nullable':
      return `${value} === null || ${test(definition.inner)}`;
    case 'optional':
      return test(definition.inner);
    case 'json':
    case 'map':
    case 'record':
    case 'array':
    case 'tuple':
    case 'tagged':
    case 'join':
    case 'refine':
    case 'transform':
    case 'lazy':
      return 'false';
  }
}
