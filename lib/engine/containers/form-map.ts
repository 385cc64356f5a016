import type { Context, Run } from '../../core/context.js';
import type { Emit, MapLayout, MapStructure } from '../../core/definition.js';
import { createNode, type Node } from '../../core/node.js';
import type { Traits } from '../../core/traits.js';
import { isMap } from '../../core/values.js';
import { OPEN_FORMS } from '../../form/blanks.js';
import { holdsPairs, readObject, readPairs } from '../../form/pairs.js';
import { mapNode } from './map.js';

/** Runs `read` on the input as a form, whose keys are split as `shape` declares. */
export function readAsForm(shape: Node, read: Run, input: unknown, context: Context): unknown {
  const { form } = context;
  // In a form, the keys have been split already.
  const values = holdsPairs(input)
    ? readPairs(input, [shape])
    : isMap(input) && !form
      ? readObject(input, [shape])
      : input;
  context.form = true;
  const open = OPEN_FORMS.of(context);
  open.count++;
  const result = read(values, context);
  open.count--;
  context.form = form;
  return result;
}

/** The same map, which reads its input as a form wherever it is used. */
export function asForm(map: Node): Node {
  const { definition, traits } = map;
  if (definition.kind !== 'map') return map;
  const run: Run = (input, context) => readAsForm(map, definition.run, input, context);
  const emit: Emit = (value, coder) => `${value} = ${coder.refer(run)}(${value}, context);`;
  return createNode({ ...definition, run, emit, isForm: true }, traits);
}

/** A map like this one, with some of its layout changed. */
export function remade(map: MapStructure, changes: Partial<MapLayout>, traits: Traits): Node {
  const { fields = map.fields, strict = map.strict, rest = map.rest } = changes;
  const node = mapNode(fields, strict, traits, rest);
  return map.isForm ? asForm(node) : node;
}
