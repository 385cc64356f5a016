import type { Definition, Field, MapLayout } from '../../core/definition.js';
import { fieldsWith } from '../../core/fields.js';
import { getOrCreate } from '../../core/get-or-create.js';
import { Mark } from '../../core/marks.js';
import { createNode, type Node } from '../../core/node.js';
import { holdsMaps, isOperator } from '../../core/readers.js';
import { NO_TRAITS, OPTIONAL, withIfAbsent, withoutMarks, type Traits } from '../../core/traits.js';
import { remade } from './form-map.js';

const asOptional = (traits: Traits): Traits => withIfAbsent(traits, OPTIONAL);

/** Makes nested maps partial. `done` lets a recursive map come back to itself. */
function deepened(node: Node, done: Map<Definition, Definition>): Node {
  const { definition, traits } = node;
  const change = (inner: Node): Node => deepened(inner, done);
  const partialOf = (): Definition => {
    if (definition.kind === 'map')
      return remade(definition, { fields: optionalFields(definition, change) }, NO_TRAITS).definition;
    if (!isOperator(definition) || definition.needsWhole) return definition;
    // Several maps are told apart by the fields that they require.
    const isChoice = definition.kind === 'or' && definition.operands().filter(holdsMaps).length > 1;
    return isChoice ? definition : (definition.distribute?.(change).definition ?? definition);
  };
  const partial = getOrCreate(done, definition, partialOf);
  return partial === definition ? node : createNode(partial, withoutMarks(traits, Mark.needsEnforced));
}

function optionalFields({ fields }: MapLayout, change: (node: Node) => Node): Field[] {
  return fieldsWith(
    fields.map((field) => ({ ...field, node: change(field.node) })),
    asOptional,
  );
}

/** A map's fields without `required` and defaults and, if `deep`, those of the maps in them too. */
export function partialFields(map: MapLayout, deep: boolean): Field[] {
  const done = new Map<Definition, Definition>();
  return optionalFields(map, (node) => (deep ? deepened(node, done) : node));
}
