import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { link } from '../../core/issues/parse-failure.js';
import type { Coder } from '../../core/parser/definition.js';
import type { Node } from '../../core/parser/node.js';

/** An array's rules. Generated code only runs the loop while all is well, and calls these for the rest. */
export interface ArrayRules {
  readonly item: Node;
  readonly plain: Run;
  /** Goes on after the item that follows those in `start` has been refused, where it may be a blank or need salvage. */
  readonly resume: (items: readonly unknown[], start: unknown[], context: Context) => unknown;
}

// Literals in place of `new Array(length)` take a third off the time of a small nested shape. The most common lengths come first.
const LITERAL_LENGTHS = [2, 1, 3, 0, 4];

/** Statements that replace the input in the variable `value` with the array's result. */
export function emitArray({ item, plain, resume }: ArrayRules, value: string, coder: Coder): string {
  const { refer } = coder;
  const [input, length, index, one, links] = [
    coder.variable('input'),
    coder.variable('length'),
    coder.variable('index'),
    coder.variable('item'),
    coder.variable('links'),
  ];
  const literals = LITERAL_LENGTHS.map(
    (size) =>
      `${length} === ${size} ? [${Array.from({ length: size }, (_, at) => `${input}[${at}]`).join()}] :`,
  );
  return `
    const ${input} = ${value};
    if (!${refer(Array.isArray)}(${input}) || (context.form && ${input}.includes(undefined))) ${value} = ${refer(plain)}(${input}, context);
    else {
      const ${length} = ${input}.length;
      ${value} = ${literals.join(' ')} new ${refer(Array)}(${length});
      let ${links};
      for (let ${index} = 0; ${index} < ${length}; ${index}++) {
        let ${one} = ${length} < ${LITERAL_LENGTHS.length} ? ${value}[${index}] : (${value}[${index}] = ${input}[${index}]);
        if (${coder.test(item, one)}) continue;
        ${coder.read(item, one, index)}
        if (${one} !== ${refer(FAILED)}) ${value}[${index}] = ${one};
        else if (context.form || context.mode.lenient) {
          ${value} = ${refer(resume)}(${input}, ${value}.slice(0, ${index}), context);
          break;
        } else if (context.hasEnough((${links} = ${refer(link)}(${links}, ${index}, context.failure)))) break;
      }
      if (${links} !== undefined) ${value} = context.failInside(${links}, []);
    }`;
}
