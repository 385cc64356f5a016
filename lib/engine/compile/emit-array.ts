import { FAILED, type Context, type Run } from '../../core/context.js';
import type { Coder } from '../../core/definition.js';
import type { Node } from '../../core/node.js';

/** An array's rules. Generated code only runs the loop while all is well, and calls these for the rest. */
export interface ArrayRules {
  readonly item: Node;
  readonly plain: Run;
  /** Goes on after the item that follows those in `start` has been refused. */
  readonly resume: (items: readonly unknown[], start: unknown[], context: Context) => unknown;
}

// Literals in place of `new Array(length)` take a third off the time of a small nested shape. The most common lengths come first.
const LITERAL_LENGTHS = [2, 1, 3, 0, 4];

/** Statements that replace the input in the variable `value` with the array's result. */
export function emitArray({ item, plain, resume }: ArrayRules, value: string, coder: Coder): string {
  const { refer } = coder;
  const [input, length, index, one] = [
    coder.variable('input'),
    coder.variable('length'),
    coder.variable('index'),
    coder.variable('item'),
  ];
  // The loop overwrites what a literal starts with.
  const literals = LITERAL_LENGTHS.map(
    (size) => `${length} === ${size} ? [${Array(size).fill(input).join()}] :`,
  );
  return `
    const ${input} = ${value};
    if (!${refer(Array.isArray)}(${input}) || (context.form && ${input}.includes(undefined))) ${value} = ${refer(plain)}(${input}, context);
    else {
      const ${length} = ${input}.length;
      ${value} = ${literals.join(' ')} new ${refer(Array)}(${length});
      for (let ${index} = 0; ${index} < ${length}; ${index}++) {
        let ${one} = ${input}[${index}];
        if (!(${coder.test(item, one)})) {
          ${coder.read(item, one)}
          if (${one} === ${refer(FAILED)}) {
            ${value} = ${refer(resume)}(${input}, ${value}.slice(0, ${index}), context);
            break;
          }
        }
        ${value}[${index}] = ${one};
      }
    }`;
}
