import { FAILED, type Context, type Run } from '../core/context.js';
import type { Node } from '../core/node.js';
import { callOf, generate, testOf } from './generate.js';

/** An array's rules. Generated code only runs the loop while all is well, and calls these for the rest. */
export interface ArrayRules {
  readonly item: Node;
  readonly plain: Run;
  /** Goes on after the item that follows those in `output` has failed. */
  readonly resume: (items: readonly unknown[], output: unknown[], context: Context) => unknown;
}

export function compileArray({ item, plain, resume }: ArrayRules): Run | undefined {
  return generate(
    (refer) => `function array(input, context) {
      if (!${refer(Array.isArray)}(input) || context.form || context.warnings !== undefined) return ${refer(plain)}(input, context);
      const length = input.length;
      const output = new ${refer(Array)}(length);
      for (let index = 0; index < length; index++) {
        let value = input[index];
        if (!(${testOf(item, refer, 'value')})) {
          value = ${callOf(item, refer, 'value', 'context')};
          if (value === ${refer(FAILED)}) return ${refer(resume)}(input, output.slice(0, index), context);
        }
        output[index] = value;
      }
      return output;
    }`,
  );
}
