import type { Node } from '../core/parser/node.js';
import { cut } from '../core/text/text.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { fieldsIn, isArray, isMap, type Fields } from '../core/values/values.js';
import { checkOf } from './checks.js';
import { at, entriesAt, type Located, type Source } from './source.js';

export const TYPES = ['object', 'array', 'integer', 'number', 'boolean', 'string', 'null'] as const;
export type TypeName = (typeof TYPES)[number];

export interface Union {
  readonly id: number;
  readonly isExclusive: boolean;
  readonly branches: readonly Rule[];
  /** From `discriminator`: its key, and the position of each tag's branch. */
  readonly tag?: { readonly key: string; readonly positions: ReadonlyMap<string, number> } | undefined;
}

/** One schema, with the differences between dialects taken out. Its parts are rules, and may lead back to it. */
export interface Rule {
  readonly id: number;
  /** The keywords that need no reading, such as `default` and `format`. */
  readonly given: Fields;
  types?: readonly TypeName[];
  /** Those of `enum` and `const`. */
  readonly values: (readonly unknown[])[];
  readonly checks: (readonly [type: TypeName, check: Node])[];
  /** From `allOf` and `$ref`. */
  readonly all: Rule[];
  readonly unions: Union[];
  not?: Rule;
  properties?: ReadonlyMap<string, Rule>;
  required?: ReadonlySet<string>;
  others?: Rule;
  names?: Rule;
  prefix?: readonly Rule[];
  items?: Rule;
  /** A keyword of its own is left unchecked. */
  isPartial?: boolean;
  /** That keyword may declare keys. */
  isOpen?: boolean;
}

export const MAX_NESTING = 100;

const MAY_DECLARE_KEYS =
  /^(?:\$.*[rR]ef|then|else|patternProperties|dependencies|dependentSchemas|unevaluatedProperties)$/;
const NOT_CHECKED =
  /^(?:if|then|else|patternProperties|dependen(?:cies|t[A-Z].*)|(?:c|m..C)ontains|unevaluated.*|\$(?:dynamic|recursive)Ref)$/;

const isNames = (value: unknown): value is string[] =>
  isArray(value) && value.every((one) => typeof one === 'string');

/** In OpenAPI 3.0.3 it has no effect without a `type`, but whoever writes it beside `allOf` means it. */
function withNull(schema: Fields): Fields {
  const { nullable, type, default: fallback, readOnly } = schema;
  if (
    nullable !== true ||
    type !== undefined ||
    !['$ref', 'allOf', 'anyOf', 'oneOf'].some((key) => key in schema)
  )
    return schema;
  return { default: fallback, readOnly, orNull: { ...schema, nullable: false } };
}

function tagOf(schema: Fields, branches: readonly unknown[]): Union['tag'] {
  const { propertyName: key, mapping } = fieldsIn(schema.discriminator);
  if (typeof key !== 'string') return undefined;
  const references = branches.map((branch) => String(fieldsIn(branch).$ref));
  const names = references.map((reference) => reference.slice(reference.lastIndexOf('/') + 1));
  const targets = [...names.map((name) => [name, name] as const), ...Object.entries(fieldsIn(mapping))];
  const positionOf = (target: unknown): number =>
    references.findIndex((one, index) => one === target || names[index] === target);
  return { key, positions: new Map(targets.map(([tag, target]) => [tag, positionOf(target)])) };
}

/** Reads the schemas of one document, each once. */
export class Rules {
  private readonly known = new Map<unknown, Rule>();
  /** A queue, since references may chain further than the stack goes. */
  private readonly unread: [Rule, Located, depth: number][] = [];
  private count = 0;

  constructor(private readonly source: Source) {}

  of(schema: Located): Rule {
    const rule = this.ruleAt(schema, 0);
    for (const [one, place, depth] of this.unread) this.read(one, place, depth);
    this.unread.length = 0;
    return rule;
  }

  private ruleAt(place: Located, depth: number): Rule {
    const { value } = place;
    if (depth > MAX_NESTING)
      throw new TypeError(
        `${this.source.owner} reads schemas that are nested at most ${MAX_NESTING} deep, but ${cut(place.pointer, 200)} is deeper`,
      );
    const create = (): Rule => {
      const given = withNull(fieldsIn(value));
      const rule = { id: this.count++, given, values: [], checks: [], all: [], unions: [] };
      this.unread.push([rule, place, depth]);
      return rule;
    };
    return isMap(value) || typeof value === 'boolean' ? getOrCreate(this.known, value, create) : create();
  }

  private read(rule: Rule, place: Located, depth: number): void {
    const { value } = place;
    if (value === false) rule.types = [];
    else if (value !== true && !isMap(value)) this.skip(rule, place, 'is no schema');
    else if (isMap(value) && rule.given !== value) {
      const branches = [{ type: 'null' }, rule.given.orNull].map((one) =>
        this.ruleAt({ ...place, value: one }, depth),
      );
      rule.unions.push({ id: this.count++, isExclusive: false, branches });
    } else
      for (const keyword of Object.keys(rule.given)) {
        if (rule.given[keyword] === undefined) continue;
        const fault = NOT_CHECKED.test(keyword)
          ? 'is not supported'
          : !this.take(rule, keyword, place, depth + 1) && 'has a value that is not valid';
        if (fault) this.skip(rule, at(place, keyword), fault);
        if (fault && MAY_DECLARE_KEYS.test(keyword)) rule.isOpen = true;
      }
  }

  private skip(rule: Rule, place: Located, reason: string): void {
    rule.isPartial = true;
    this.source.skip(place, reason);
  }

  /** Adds a keyword to its rule, and gives whether its value is valid. */
  private take(rule: Rule, keyword: string, place: Located, depth: number): boolean {
    const { given } = rule;
    const value = given[keyword];
    const one = (): Rule => this.ruleAt(at(place, keyword), depth);
    const each = (): [string, Rule][] =>
      entriesAt(at(place, keyword)).map(([key, inner]) => [key, this.ruleAt(inner, depth)]);
    const list = (): Rule[] => each().map(([, inner]) => inner);
    switch (keyword) {
      case '$ref': {
        const target = this.source.target(at(place, keyword));
        if (target === undefined) rule.isPartial = rule.isOpen = true;
        else rule.all.push(this.ruleAt(target, 0));
        return true;
      }
      case 'type': {
        const names: unknown[] = [value, given.nullable === true ? 'null' : []].flat();
        if (!names.every((name) => TYPES.some((type) => type === name))) return false;
        rule.types = TYPES.filter(
          (type) => names.includes(type) || (type === 'integer' && names.includes('number')),
        );
        return true;
      }
      case 'const':
      case 'enum': {
        const values = keyword === 'const' ? [value] : value;
        if (isArray(values)) rule.values.push(values);
        return isArray(values);
      }
      case 'allOf':
        if (isArray(value)) rule.all.push(...list());
        return isArray(value);
      case 'anyOf':
      case 'oneOf':
        if (!isArray(value) || value.length === 0) return false;
        rule.unions.push({
          id: this.count++,
          isExclusive: keyword === 'oneOf',
          branches: list(),
          tag: tagOf(given, value),
        });
        return true;
      case 'not':
        rule.not = one();
        return true;
      case 'properties':
        if (isMap(value)) rule.properties = new Map(each().filter(([key]) => key !== '__proto__'));
        return isMap(value) && !Object.hasOwn(value, '__proto__');
      case 'required':
        if (isNames(value)) rule.required = new Set(value.filter((key) => key !== '__proto__'));
        return isNames(value) && !value.includes('__proto__');
      case 'additionalProperties':
        // Which keys it is for would depend on the patterns.
        if (given.patternProperties === undefined) rule.others = one();
        return true;
      case 'propertyNames':
        rule.names = one();
        return true;
      case 'items':
      case 'prefixItems':
        if (isArray(value)) rule.prefix = list();
        else if (keyword === 'items') rule.items = one();
        return isArray(value) || keyword === 'items';
      case 'additionalItems':
        if (isArray(given.items)) rule.items = one();
        return true;
      default:
        try {
          const check = checkOf(keyword, given);
          if (check !== undefined) rule.checks.push(check);
          return true;
        } catch {
          return false;
        }
    }
  }
}

/** These rules and all that hold with them. */
export function sidesOf(rules: readonly Rule[]): Rule[] {
  // A set also visits what is added while it is walked.
  const sides = new Set(rules);
  for (const { all } of sides) for (const one of all) sides.add(one);
  return [...sides];
}

/** It may be said inside a union with `null`, which is how a reference is made nullable. */
export function isReadOnly(rules: readonly Rule[]): boolean {
  const besideNull = sidesOf(rules).flatMap(({ unions }) =>
    unions.flatMap(({ branches }) => {
      const others = branches.filter(({ types }) => types?.join() !== 'null');
      return others.length === 1 ? others : [];
    }),
  );
  return sidesOf([...rules, ...besideNull]).some(({ given }) => given.readOnly === true);
}

/** Whether all of a rule is checked, so that a value which passes surely fits it. */
export function isCheckedWhole(root: Rule): boolean {
  const rules = new Set([root]);
  for (const { isPartial, all, unions, not, properties, others, names, prefix, items } of rules) {
    if (isPartial) return false;
    const parts = [
      all,
      unions.flatMap(({ branches }) => branches),
      not,
      [...(properties?.values() ?? [])],
      others,
      names,
      prefix,
      items,
    ];
    for (const part of parts.flat()) if (part !== undefined) rules.add(part);
  }
  return true;
}
