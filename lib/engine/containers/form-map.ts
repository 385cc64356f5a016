import type { Run } from '../../core/context.js';
import type { Emit } from '../../core/definition.js';
import { createNode, type Node } from '../../core/node.js';
import { isMap } from '../../core/values.js';
import { holdsPairs, readObject, readPairs } from '../../form/pairs.js';

/** The same map, which reads its input as a form wherever it is used. */
export function asForm(map: Node): Node {
  const { definition, traits } = map;
  if (definition.kind !== 'map') return map;
  const run: Run = (input, context) => {
    const { form } = context;
    // In a form, the keys have been split already.
    const values = holdsPairs(input)
      ? readPairs(input, [map])
      : isMap(input) && !form
        ? readObject(input, [map])
        : input;
    context.form = true;
    const result = definition.run(values, context);
    context.form = form;
    return result;
  };
  const emit: Emit = (value, coder) => `${value} = ${coder.refer(run)}(${value}, context);`;
  return createNode({ ...definition, run, emit, isForm: true }, traits);
}
