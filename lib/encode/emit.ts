import { FAILED, type Context, type Run } from '../core/call/context.js';
import { link } from '../core/issues/parse-failure.js';
import type { Coder, Field } from '../core/parser/definition.js';
import type { Node } from '../core/parser/node.js';
import { isBlank, isMap } from '../core/values/values.js';
import { quote } from '../engine/compile/generate.js';
import { fieldReader } from './rows.js';

// The generated code of hot containers, for JSON. It only unrolls the loops, and calls a part's writer
// for whatever is not plainly right.

interface Part {
  readonly node: Node;
  readonly write: Run;
}

/** A test that leaves the wire of the variable `value` in the variable `wire`, if it is quick to find. */
function quickly(node: Node, value: string, wire: string, coder: Coder): string {
  const { definition } = node;
  if (definition.kind === 'nullable')
    return `(${value} === null ? (${wire} = null, true) : ${quickly(definition.inner, value, wire, coder)})`;
  if (definition.kind === 'optional') return quickly(definition.inner, value, wire, coder);
  if (definition.kind === undefined && definition.spell !== undefined && definition.foreign === undefined)
    return `(${wire} = ${coder.refer(definition.spell)}(${value})) !== undefined`;
  const isJson = `(typeof ${value} === 'number' ? ${coder.refer(Number.isFinite)}(${value}) : typeof ${value} !== 'bigint')`;
  return `(${coder.test(node, value)}) && ${isJson} && (${wire} = ${value}, true)`;
}

export function emitMapWriter(
  fields: readonly (Field & Part)[],
  plain: Run,
  value: string,
  coder: Coder,
): string {
  const { refer } = coder;
  const parts = fields.map((field) => ({
    field,
    key: quote(field.key),
    name: quote(field.name),
    wire: coder.variable('wire'),
  }));
  const each = (write: (part: (typeof parts)[number]) => string, separator = '\n'): string =>
    parts.map(write).join(separator);
  if (parts.length === 0) return `${value} = ${refer(plain)}(${value}, context);`;
  // The first `in` shows V8 the value's hidden class, after which the tests of its prototype cost next to nothing.
  return `
    if (
      context.form || typeof ${value} !== 'object' || ${value} === null ||
      (${parts[0]?.name} in ${value}, ${refer(Object.getPrototypeOf)}(${value}) !== ${refer(Object.prototype)} && !${refer(isMap)}(${value})) ||
      ${each(({ name }) => `${name} in ${refer(Object.prototype)}`, ' || ')}
    ) return ${refer(plain)}(${value}, context);
    let links, field, fieldOf;
    ${each(
      ({ field, key, name, wire }) => `
        let ${wire};
        field = ${value}[${name}];
        if (!(${quickly(field.node, 'field', wire, coder)})) {
          if (typeof field === 'function' || (field === undefined && ${value}.toJSON !== undefined))
            field = (fieldOf ??= ${refer(fieldReader)}(${value}))(${name});
          ${wire} = ${refer(field.write)}(field, context, ${key});
          if (${wire} === ${refer(FAILED)}) {
            links = ${refer(link)}(links, ${key}, context.failure);
            ${wire} = context.failure.salvage;
            if (context.hitLimit) return context.failInside(links, undefined);
          }
        }`,
    )}
    if (${each(({ wire }) => `${wire} !== undefined`, ' && ')}) ${value} = { ${each(({ key, wire }) => `${key}: ${wire}`, ', ')} };
    else {
      ${value} = {};
      ${each(({ key, wire }) => `if (${wire} !== undefined) ${value}[${key}] = ${wire};`)}
    }
    if (links !== undefined) return context.failInside(links, ${value});`;
}

interface ArrayRules extends Part {
  readonly dropsBlanks: boolean;
  readonly resume: (items: readonly unknown[], context: Context, start: unknown[]) => unknown;
}

export function emitArrayWriter(
  { node, write, dropsBlanks, resume }: ArrayRules,
  plain: Run,
  value: string,
  coder: Coder,
): string {
  const { refer } = coder;
  // Not `new Array(length)`: V8 marks that as having holes, and `JSON.stringify` then takes its slow path.
  return `
    if (context.form || !${refer(Array.isArray)}(${value})) return ${refer(plain)}(${value}, context);
    const items = ${value};
    ${value} = [];
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      let wire;
      if (!(${quickly(node, 'item', 'wire', coder)})${dropsBlanks ? ` || ${refer(isBlank)}(wire)` : ''}) {
        wire = ${refer(write)}(item, context);
        if (wire === ${refer(FAILED)}) return ${refer(resume)}(items, context, ${value});
      }
      ${value}.push(wire);
    }`;
}
