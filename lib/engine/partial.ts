import type { Definition, Field, MapLayout } from '../core/parser/definition.js';
import { fieldsWith } from '../core/parser/fields.js';
import { createNode, type Node } from '../core/parser/node.js';
import { containsLazy, holdsMaps } from '../core/parser/readers.js';
import { OPTIONAL, withIfAbsent } from '../core/parser/traits.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { mapNode } from './containers/map.js';
import { withoutLazies } from './deferred.js';
import { lazyNode } from './operators/lazy.js';
import { rebuilt } from './rebuilt.js';
import { withShadowsOf } from './shadow.js';

/** Whether a deep `partial` goes into it. What it leaves whole counts on its required fields, or is an item. */
function isEntered({ definition }: Node): boolean {
  switch (definition.kind) {
    case 'map':
    case 'lazy':
      return true;
    case 'nullable':
    case 'optional':
      return isEntered(definition.inner);
    case 'or':
      // Several maps are told apart by the fields that they require.
      return definition.branches.filter(holdsMaps).length === 1 && definition.branches.some(isEntered);
    case 'join':
      return isEntered(definition.left) && isEntered(definition.right);
    case undefined:
    case 'enum':
    case 'json':
    case 'record':
    case 'array':
    case 'tuple':
    case 'tagged':
    case 'pipe':
    case 'checked':
    case 'refine':
    case 'transform':
      return false;
  }
}

/** Makes nested maps partial. `done` lets a recursive map come back to itself. */
function deepened(node: Node, done: Map<Definition, Definition>): Node {
  const { definition, traits } = node;
  const change = (inner: Node): Node => deepened(inner, done);
  const partial = (): Definition =>
    definition.kind === 'map'
      ? mapNode(optionalFields(definition, change), definition).definition
      : rebuilt(definition, change);
  // What a `P.lazy` stands for decides whether the union or join around it is entered.
  if ((definition.kind === 'or' || definition.kind === 'join') && containsLazy(node)) {
    const decide = (): Node => createNode(isEntered(withoutLazies(node)) ? partial() : definition);
    return createNode(
      getOrCreate(done, definition, () => lazyNode(decide).definition),
      traits,
    );
  }
  const made = isEntered(node) ? createNode(getOrCreate(done, definition, partial), traits) : node;
  return withShadowsOf(made, [node], change);
}

function optionalFields({ fields }: MapLayout, change: (node: Node) => Node): Field[] {
  return fieldsWith(
    fields.map((field) => ({ ...field, node: change(field.node) })),
    (traits) => withIfAbsent(traits, OPTIONAL),
  );
}

/** A map's fields without `required` and defaults and, if `deep`, those of the maps in them too. */
export function partialFields(map: MapLayout, deep: boolean): Field[] {
  const done = new Map<Definition, Definition>();
  return optionalFields(map, (node) => (deep ? deepened(node, done) : node));
}
