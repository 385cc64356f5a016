import type { Run } from '../core/call/context.js';
import type { Field } from '../core/parser/definition.js';
import { fieldOf } from '../core/parser/fields.js';
import { Mark } from '../core/parser/marks.js';
import { createNode, withTraits, type Node } from '../core/parser/node.js';
import { REQUIRED, withIfAbsent, withMarks } from '../core/parser/traits.js';
import { isSame } from '../core/values/same.js';
import { arrayNode } from '../engine/containers/array.js';
import { itemsIn } from '../engine/containers/items.js';
import { mapNode } from '../engine/containers/map.js';
import { tupleNode } from '../engine/containers/tuple.js';
import { defaultOf } from '../engine/operators/defaults.js';
import { lazyNode } from '../engine/operators/lazy.js';
import { orNode } from '../engine/operators/or.js';
import { wrapped } from '../engine/wrapped.js';
import { anything } from '../parsers/scalars/anything.js';
import { withJsonType } from '../schema/json-type.js';
import { checkBy, nodeIn } from './checks.js';
import { isCheckedWhole, isReadOnly, sidesOf, type Rule, type TypeName, type Union } from './rules.js';
import { mayBeFile, scalarNode, scalarsByType, withFiles } from './scalars.js';
import type { Source } from './source.js';
import { checksFor, nodeOfTypes } from './types.js';
import { constantTagOf, unionNode } from './unions.js';
import { testing, testOfNames, testOfNot } from './verdicts.js';

// Schemas that hold together become one parser. `and` would not do: to it, one side's default meets the
// other's `required`, and one side's keys are none of the other's `additionalProperties`.

// A longer chain of references goes on behind a `P.lazy`, so that no walk over the parser runs out of stack.
const MAX_EAGER_DEPTH = 32;
// The branches of unions that hold together multiply.
const MAX_BRANCHES = 5000;

/** Makes parsers of the rules of one document, and each only once. */
export class Builder {
  private readonly built = new Map<string, Node>();
  private readonly scalars: ReturnType<typeof scalarsByType>;
  private depth = 0;

  /** With `outer`, it takes the parsers that are there, and adds none to them. */
  constructor(
    private readonly source: Source,
    private readonly outer?: Builder,
  ) {
    this.scalars = outer?.scalars ?? scalarsByType();
  }

  private known(key: string): Node | undefined {
    return this.built.get(key) ?? this.outer?.known(key);
  }

  /** The parser for which all these rules hold. `chosen` are the unions of which a branch is among them. */
  node(rules: readonly Rule[], chosen: readonly Union[] = []): Node {
    // A bare reference adds nothing, so all uses of a schema get one parser.
    const sides = sidesOf(rules).filter(
      ({ given, isPartial }) => isPartial ?? Object.keys(given).join() !== '$ref',
    );
    const key = [...sides, ...chosen]
      .map(({ id }) => id)
      .sort((a, b) => a - b)
      .join();
    const known = this.known(key);
    if (known !== undefined) return known;
    let node: Node | undefined;
    const build = (): Node => {
      this.depth++;
      const made = this.build(sides, chosen);
      this.depth--;
      const isSecret = sides.some(({ given }) => given.format === 'password' || given.writeOnly === true);
      return (node = isSecret ? createNode(made.definition, withMarks(made.traits, Mark.sensitive)) : made);
    };
    const later = lazyNode(() => node ?? build());
    this.built.set(key, later);
    if (this.depth < MAX_EAGER_DEPTH) this.built.set(key, build());
    return node ?? later;
  }

  /** The same as a field. A required one has no use for a default. */
  field(rules: readonly Rule[], isRequired: boolean): Node {
    const node = this.node(rules);
    const fallback = sidesOf(rules).find(({ given }) => given.default !== undefined)?.given.default;
    if (!isRequired && fallback === undefined) return withTraits(node, node.traits);
    return withTraits(
      node,
      withIfAbsent(node.traits, isRequired ? REQUIRED : defaultOf(fallback, nodeIn(anything))),
    );
  }

  /** A request has files, and no property that is `readOnly`. */
  private get isRequest(): boolean {
    return this.source.owner === 'fromOpenApi';
  }

  private isSure(rule: Rule): boolean {
    return this.source.isWhole || isCheckedWhole(rule);
  }

  private build(sides: readonly Rule[], chosen: readonly Union[]): Node {
    const open = sides.flatMap(({ unions }) => unions).filter((one) => !chosen.includes(one));
    const [union] = open;
    if (union === undefined) {
      const excluded = sides.flatMap(({ not }) => (not && this.isSure(not) ? not : []));
      const isFile = this.isRequest && sides.some(mayBeFile);
      return testing(
        nodeOfTypes(sides, isFile, (type, members) => this.ofType(type, sides, members)),
        excluded.map((rule) => testOfNot(this.node([rule]))),
      );
    }
    if (open.reduce((count, { branches }) => count * branches.length, 1) > MAX_BRANCHES)
      throw new TypeError(
        `${this.source.owner} reads unions that make at most ${MAX_BRANCHES} combinations for one value`,
      );
    const { branches, isExclusive, tag } = union;
    const taking = (some: readonly Rule[], builder: Builder = this): Node =>
      builder.node([...sides, ...some], [...chosen, union]);
    return unionNode(
      branches.map((branch) => taking([branch])),
      isExclusive && branches.every((branch) => this.isSure(branch)),
      constantTagOf(branches.map((branch) => sidesOf([...sides, branch]))) ??
        (tag && { ...tag, isSure: false }),
      // A client chooses these, so this builder must not keep them.
      (positions) =>
        taking(
          branches.filter((_, position) => positions.includes(position)),
          new Builder(this.source, this),
        ),
    );
  }

  private ofType(type: TypeName, sides: readonly Rule[], members: readonly unknown[] | undefined): Node {
    const checks = checksFor(type, sides);
    if (type === 'null') return this.scalars.null;
    if (type !== 'object' && type !== 'array') {
      const scalar = scalarNode(this.scalars[type], checks, members);
      return this.isRequest && type === 'string' ? withFiles(scalar, sides) : scalar;
    }
    const isListed = (value: unknown): boolean => members?.some((one) => isSame(one, value)) === true;
    if (members) checks.push(checkBy('enum', 'one of the values that its schema lists', isListed));
    const tests = checks.map(({ run }) => run);
    if (type === 'array') return testing(this.array(sides), tests);
    return testing(this.map(sides), [
      ...tests,
      ...sides.flatMap(({ names }) => (names ? testOfNames(this.node([names])) : [])),
    ]);
  }

  private map(sides: readonly Rule[]): Node {
    const keys = new Set(
      sides.flatMap(({ properties, required }) => [...(properties?.keys() ?? []), ...(required ?? [])]),
    );
    const [fields, dropped]: [Field[], string[]] = [[], []];
    for (const key of keys) {
      const rules = sides.flatMap(({ properties, others }) => properties?.get(key) ?? others ?? []);
      const isRequired = sides.some(({ required }) => required?.has(key));
      if (this.isRequest && isReadOnly(rules)) dropped.push(key);
      else fields.push(fieldOf(key, this.field(rules, isRequired)));
    }
    const others = sides.flatMap((side) => side.others ?? []);
    const strict = sides.some(({ given, others: rule }) => rule && given.additionalProperties === false);
    const isOpen =
      others.length > 0 || sides.some((side) => side.isOpen) || sides.every(({ properties }) => !properties);
    const rests = isOpen && !strict ? [{ item: this.node(others), key: undefined }] : [];
    return mapNode(fields, { strict, isForm: false, rests, dropped, siblings: [] });
  }

  private array(sides: readonly Rule[]): Node {
    const itemAt = (index: number): Node =>
      this.node(sides.flatMap(({ prefix, items }) => prefix?.[index] ?? items ?? []));
    const first = Array.from(
      { length: Math.max(...sides.map(({ prefix }) => prefix?.length ?? 0)) },
      (_, index) => itemAt(index),
    );
    const later = itemAt(Infinity);
    if (first.length === 0) return createNode(withJsonType(arrayNode(later).definition));
    // A tuple has one length, and `prefixItems` leaves that open.
    const byLength: Run = (value, context) => {
      const { length } = itemsIn(value, context)?.values ?? [value];
      return tupleNode(Array.from({ length }, (_, index) => first[index] ?? later)).run(value, context);
    };
    return createNode(withJsonType(wrapped(arrayNode(orNode([...first, later])).definition, () => byLength)));
  }
}
