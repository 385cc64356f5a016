import { hasCallbacks } from '../../core/call/branch-memo.js';
import type { Run } from '../../core/call/context.js';
import type { Coder, Emit } from '../../core/parser/definition.js';
import type { Node } from '../../core/parser/node.js';
import { inlineTest } from './inline.js';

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

/** The only way that a key enters generated code. Every other value enters through `refer`. */
export const quote: (key: string) => string = JSON.stringify;

// V8 does not optimise a function of many more fields than this, so it would be slower than the loop.
const MAX_FIELDS = 100;

/** Writes one function. Containers inside it are written out in place while there is room, and called after that. */
class FunctionCoder implements Coder {
  readonly constants = new Map<unknown, string>();
  /** The code calls a parser that needs the memo of its place, which only the plain loops find. */
  usesMemo = false;
  private variables = 0;

  constructor(
    private room: number,
    readonly warns: boolean,
  ) {}

  readonly refer = (constant: unknown): string => {
    const name = this.constants.get(constant) ?? `$${this.constants.size}`;
    this.constants.set(constant, name);
    return name;
  };

  variable(name: string): string {
    return `${name}${this.variables++}`;
  }

  test(node: Node, value: string): string {
    return inlineTest(node, value, this.refer);
  }

  read(node: Node, value: string, step?: string, name = 'undefined'): string {
    if (!this.warns || step === undefined) return this.readValue(node, value, name);
    const start = this.variable('start');
    return `
      const ${start} = context.warnings.length;
      ${this.readValue(node, value, name)}
      if (context.warnings.length !== ${start}) context.putWarningsUnder(${start}, ${step}, 'shape');`;
  }

  private readValue(node: Node, value: string, name: string): string {
    const { definition, run } = node;
    this.usesMemo ||= hasCallbacks(node);
    const size = definition.kind === 'map' ? definition.fields.length : 1;
    const hasCode = (definition.kind === 'map' && !definition.isForm) || definition.kind === 'array';
    // A parser whose traits change its failures has a `run` of its own, which must be called.
    if (!hasCode || run !== definition.run || size > this.room) {
      return `${value} = ${this.refer(run)}(${value}, context, ${name});`;
    }
    this.room -= size;
    return definition.emit(value, this);
  }
}

/** The generated function of a container of so many fields, if generating is allowed. It leaves the calls that it is not for to `other`. */
export function generate(emit: Emit, other: Run, fields: number, warns: boolean): Run | undefined {
  if (!compiler.enabled || compiler.forbidden || fields > MAX_FIELDS) return undefined;
  const coder = new FunctionCoder(MAX_FIELDS - fields, warns);
  const body = emit('value', coder);
  const state = [...(warns ? [] : ['warnings']), 'digits', ...(coder.usesMemo ? ['memo'] : [])];
  // Numbered, since V8 shares what it learns between equal sources, and then no longer treats the names as constants.
  const source = `'use strict';
    return function parser${++compiler.generated}(value, context) {
      if (${warns ? 'context.warnings === undefined || ' : ''}${state.map((name) => `context.${name} !== undefined`).join(' || ')})
        return ${coder.refer(other)}(value, context);
      const strips = context.mode.unknown === 'strip';
      ${body}
      return value;
    }`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- this layer's one job
    const bind = new Function(...coder.constants.values(), source);
    // The compiler cannot see into source text.
    return (bind as (...constants: unknown[]) => Run)(...coder.constants.keys());
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    compiler.forbidden = true;
    return undefined;
  }
}
