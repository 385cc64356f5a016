import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { link, type ParseFailure } from '../../core/issues/parse-failure.js';
import type { Coder, Field } from '../../core/parser/definition.js';
import { isMap, ownValue, type Fields } from '../../core/values/values.js';
import { quote } from './generate.js';

/** A map's rules. Generated code only unrolls the loop over the fields, and calls these for the rest. */
export interface MapRules {
  readonly fields: readonly Field[];
  /** `finish` must see every input with other keys, whatever the option `unknown` says. */
  readonly readsOtherKeys: boolean;
  readonly plain: Run;
  readonly absent: (field: Field, input: Fields, context: Context) => unknown;
  /** What `absent` gives for a field, if that is always the same. */
  readonly fixedWhenAbsent: (field: Field) => { readonly value: unknown } | undefined;
  readonly refused: (field: Field, value: unknown, input: Fields, context: Context) => unknown;
  readonly finish: (
    input: Fields,
    output: Fields,
    links: ParseFailure | undefined,
    context: Context,
  ) => unknown;
}

/** A copy of the input's own fields, for an input that inherits a declared key, such as `constructor`. */
function ownFields(input: Fields, fields: readonly Field[]): Fields {
  return Object.fromEntries(fields.map(({ key }) => [key, ownValue(input, key)]));
}

/** The names of a map's variables in generated code. */
type Names = Readonly<Record<'input' | 'own' | 'links', string>>;

function emitField(
  field: Field,
  value: string,
  { input, own, links }: Names,
  rules: MapRules,
  coder: Coder,
): string {
  const { refer } = coder;
  const key = quote(field.key);
  const raw = coder.variable('raw');
  const fixed = rules.fixedWhenAbsent(field);
  const absent = fixed ? refer(fixed.value) : `${refer(rules.absent)}(${refer(field)}, ${input}, context)`;
  return `
    let ${value} = ${own}[${key}];
    if (!(${coder.test(field.node, value)})) {
      const ${raw} = ${value};
      if (${raw} === undefined) ${value} = ${absent};
      else { ${coder.read(field.node, value, key, key)} }
      if (${value} === ${refer(FAILED)}) {
        if (${raw} !== undefined) ${value} = ${refer(rules.refused)}(${refer(field)}, ${raw}, ${input}, context);
        if (${value} === ${refer(FAILED)}) {
          ${links} = ${refer(link)}(${links}, ${key}, context.failure);
          ${value} = context.failure.salvage;
        }
      }
    }`;
}

/** Statements that replace the input in the variable `value` with the map's result. */
export function emitMap(rules: MapRules, value: string, coder: Coder): string {
  const { refer } = coder;
  const [input, prototype, own, links] = [
    coder.variable('input'),
    coder.variable('prototype'),
    coder.variable('own'),
    coder.variable('links'),
  ];
  const fields = rules.fields.map((field) => ({
    field,
    key: quote(field.key),
    name: quote(field.name),
    variable: coder.variable('field'),
  }));
  const each = (write: (one: (typeof fields)[number]) => string, separator: string): string =>
    fields.map(write).join(separator);
  const [first] = fields;
  if (first === undefined) return `${value} = ${refer(rules.plain)}(${value}, context);`;

  const hasOthers = coder.variable('hasOthers');
  const findOthers = `
      let ${hasOthers} = false;
      if (${coder.warns || rules.readsOtherKeys ? 'true' : '!strips'})
        for (const key in ${input}) if (${each(({ key }) => `key !== ${key}`, ' && ')}) { ${hasOthers} = true; break; }`;
  // The first `in` shows V8 the input's hidden class. It then knows the prototype and what is in it
  // while it optimises, and undoes the code if that changes, so these tests cost next to nothing.
  return `
    const ${input} = ${value};
    let ${prototype};
    if (
      typeof ${input} !== 'object' || ${input} === null ||
      (${first.key} in ${input}, ${prototype} = ${refer(Object.getPrototypeOf)}(${input}),
        ${prototype} === ${refer(Object.prototype)} ? ${refer(Array.isArray)}(${input}) : !${refer(isMap)}(${input}))
    ) ${value} = ${refer(rules.plain)}(${input}, context);
    else {
      const ${own} = ${prototype} !== null && (${each(({ key }) => `${key} in ${prototype}`, ' || ')})
        ? ${refer(ownFields)}(${input}, ${refer(rules.fields)}) : ${input};
      let ${links};
      ${each(({ field, variable }) => emitField(field, variable, { input, own, links }, rules, coder), '')}
      if (${each(({ variable }) => `${variable} !== undefined`, ' && ')}) ${value} = { ${each(({ name, variable }) => `${name}: ${variable}`, ', ')} };
      else {
        ${value} = {};
        ${each(({ name, variable }) => `if (${variable} !== undefined) ${value}[${name}] = ${variable};`, '\n')}
      }
      ${findOthers}
      if (${hasOthers}) ${value} = ${refer(rules.finish)}(${input}, ${value}, ${links}, context);
      else if (${links} !== undefined) ${value} = context.failInside(${links}, ${value});
    }`;
}
