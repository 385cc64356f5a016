import { FAILED, type Context, type Run } from '../core/context.js';
import { link, type Failure } from '../core/failure.js';
import type { Field } from '../core/node.js';
import { isMap, ownValue, type Fields } from '../core/values.js';
import { callOf, generate, quote, testOf, type Refer } from './generate.js';

/** A map's rules. Generated code only unrolls the loop over the fields, and calls these for the rest. */
export interface MapRules {
  readonly fields: readonly Field[];
  readonly strict: boolean;
  readonly plain: Run;
  readonly absent: (field: Field, input: Fields, context: Context) => unknown;
  readonly refused: (field: Field, value: unknown, input: Fields, context: Context) => unknown;
  readonly finish: (input: Fields, output: Fields, links: Failure | undefined, context: Context) => unknown;
}

// V8 does not optimise a function much longer than this gives, so it would be slower than the loop.
const MAX_FIELDS = 128;

function readField(field: Field, value: string, rules: MapRules, refer: Refer): string {
  const key = quote(field.key);
  // V8 answers `key in Object.prototype` while it optimises, and undoes that if the answer changes.
  return `
    let ${value} = direct && !(${key} in ${refer(Object.prototype)}) ? input[${key}] : ${refer(ownValue)}(input, ${key});
    if (!(${testOf(field.node, refer, value)})) {
      const raw = ${value};
      if (raw === undefined) ${value} = ${refer(rules.absent)}(${refer(field)}, input, context);
      else {
        ${value} = ${callOf(field.node, refer, 'raw', 'context', key)};
        if (${value} === ${refer(FAILED)}) ${value} = ${refer(rules.refused)}(${refer(field)}, raw, input, context);
      }
      if (${value} === ${refer(FAILED)}) {
        links = ${refer(link)}(links, ${key}, context.failure);
        ${value} = context.failure.salvage;
      }
    }`;
}

export function compileMap(rules: MapRules): Run | undefined {
  const { fields, strict } = rules;
  const [first] = fields;
  if (first === undefined || fields.length > MAX_FIELDS) return undefined;
  const each = (write: (key: string, value: string) => string, separator: string): string =>
    fields.map(({ key }, index) => write(quote(key), `v${index}`)).join(separator);

  // The `in` shows V8 the input's hidden class, which turns getPrototypeOf from a call into a constant.
  return generate(
    (refer) => `function map(input, context) {
      if (typeof input !== 'object' || input === null || context.warnings !== undefined) return ${refer(rules.plain)}(input, context);
      ${quote(first.key)} in input;
      const prototype = ${refer(Object.getPrototypeOf)}(input);
      const direct = (prototype === ${refer(Object.prototype)} || prototype === null) && !${refer(Array.isArray)}(input);
      if (!direct && !${refer(isMap)}(input)) return ${refer(rules.plain)}(input, context);
      let links, output;
      ${fields.map((field, index) => readField(field, `v${index}`, rules, refer)).join('')}
      if (${each((_key, value) => `${value} !== undefined`, ' && ')}) {
        output = { ${each((key, value) => `${key}: ${value}`, ', ')} };
      } else {
        output = {};
        ${each((key, value) => `if (${value} !== undefined) output[${key}] = ${value};`, '\n')}
      }
      if (${String(!strict)} && links === undefined && context.mode.unknown === 'strip') return output;
      return ${refer(rules.finish)}(input, output, links, context);
    }`,
  );
}
