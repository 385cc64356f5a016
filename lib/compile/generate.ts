import type { Run } from '../core/context.js';
import { annotated, type Node } from '../core/node.js';

/** Gives a value a name in generated code. No value enters it otherwise, nor a key but through `quote`. */
export type Refer = (constant: unknown) => string;

export const quote: (key: string) => string = JSON.stringify;

export const compiler = {
  /** `configure({ compile })`. */
  enabled: true,
  /** The platform has refused once, so it is not asked again: a CSP reports every try. */
  forbidden: false,
  /** How many calls make a parser hot. Generating costs about as much as this many plain runs. */
  hotAfter: 100,
  /** How many functions have been generated. */
  generated: 0,
};

/** Turns the source of a function `(input, context)` into one, if that is allowed. */
export function generate(write: (refer: Refer) => string): Run | undefined {
  if (!compiler.enabled || compiler.forbidden) return undefined;
  const names = new Map<unknown, string>();
  const source = write((constant) => {
    const name = names.get(constant) ?? `$${names.size}`;
    names.set(constant, name);
    return name;
  });
  // V8 shares what it learns between equal sources, and then no longer treats the names as constants.
  const body = `'use strict'; /* ${++compiler.generated} */ return ${source}`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- this layer's one job
    const bind = new Function(...names.values(), body);
    // The compiler cannot see into source text.
    return (bind as (...constants: unknown[]) => Run)(...names.keys());
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    compiler.forbidden = true;
    return undefined;
  }
}

/** The source of a call of a child's fastest function. */
export function callOf({ definition, traits, run }: Node, refer: Refer, ...args: readonly string[]): string {
  const fastest = definition.specialise ? annotated(definition.specialise(), traits) : run;
  return `${refer(fastest)}(${args.join(', ')})`;
}

/** The source of a test that `value` is already what the child would give. */
export function testOf({ definition }: Node, refer: Refer, value: string): string {
  return definition.inline?.(value, refer) ?? 'false';
}
