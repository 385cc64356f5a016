import { typed } from '../core/call/boundary.js';
import type { Run } from '../core/call/context.js';
import type { Definition, Emit } from '../core/parser/definition.js';

/** The same kind of parser, so that forms and documents still see its parts, with what `around` makes of its rule. */
export function wrapped<Given extends Definition>(
  definition: Given,
  around: (inner: Given) => Run,
): Definition {
  const run = around(definition);
  const emit: Emit = (value, coder) => `${value} = ${coder.refer(run)}(${value}, context);`;
  const rewrap = (made: Definition): Definition =>
    wrapped(typed<Given>(definition.rewrap?.(made) ?? made), around);
  return {
    ...definition,
    run,
    rewrap,
    ...('emit' in definition && { emit }),
    ...('inline' in definition && { inline: undefined }),
  };
}
