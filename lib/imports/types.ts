import { typed } from '../core/call/boundary.js';
import type { Run } from '../core/call/context.js';
import { notAllowed, wrongType } from '../core/issues/issue-template.js';
import { createNode, type Node } from '../core/parser/node.js';
import { isSame } from '../core/values/same.js';
import { isArray, isMap } from '../core/values/values.js';
import { nullableNode } from '../engine/operators/nullable.js';
import { orNode } from '../engine/operators/or.js';
import { wrapped } from '../engine/wrapped.js';
import { anything } from '../parsers/scalars/anything.js';
import { NOTHING } from '../schema/combine.js';
import { nodeIn } from './checks.js';
import { TYPES, type Rule, type TypeName } from './rules.js';

// Which types of value some rules allow, and the one parser for them all.

const NEVER = notAllowed('never', 'left out');

export function hasType(value: unknown, type: TypeName): boolean {
  if (type === 'object' || type === 'array') return type === 'array' ? isArray(value) : isMap(value);
  if (type === 'integer') return Number.isInteger(value);
  return type === 'null' ? value === null : typeof value === type;
}

export const checksFor = (type: TypeName, sides: readonly Rule[]): Node[] =>
  sides.flatMap(({ checks }) =>
    checks.flatMap(([own, check]) => (own === type || (own === 'number' && type === 'integer') ? check : [])),
  );

const speaksOf = (rule: Rule, type: TypeName): boolean =>
  rule.checks.some(([own]) => own === type) ||
  (type === 'object' && (rule.properties ?? rule.required ?? rule.others ?? rule.names) !== undefined) ||
  (type === 'array' && (rule.prefix ?? rule.items) !== undefined);

/** Any value but those of these types. In a form, text is meant for one of them. */
function otherThan(types: readonly TypeName[]): Node {
  const node = nodeIn(anything);
  if (types.length === 0) return node;
  const expects = 'a value of another type';
  const template = wrongType('type', expects);
  const run: Run = (value, context) =>
    (context.form && !isMap(value) && !isArray(value)) || types.some((type) => hasType(value, type))
      ? context.fail(template, value)
      : node.run(value, context);
  return createNode(typed({ ...node.definition, run, expects }));
}

/** `nodeFor` gets each type that needs a parser, with the listed values that have it. */
export function nodeOfTypes(
  sides: readonly Rule[],
  isFile: boolean,
  nodeFor: (type: TypeName, members?: readonly unknown[]) => Node,
): Node {
  const [listed, ...others] = sides.flatMap(({ values }) => values);
  const members = listed?.filter((one) => others.every((list) => list.some((other) => isSame(one, other))));
  const isAllowed = (type: TypeName): boolean =>
    sides.every(({ types }) => types?.includes(type) ?? true) &&
    (members?.some((one) => hasType(one, type)) ?? true);
  const isAnyType = members === undefined && sides.every(({ types }) => types === undefined);
  const types = TYPES.filter((type) =>
    isAnyType
      ? (isFile && type === 'string') || sides.some((side) => speaksOf(side, type))
      : isAllowed(type) && !(type === 'integer' && isAllowed('number')),
  );
  const nodes = types.map((type) =>
    nodeFor(
      type,
      members?.filter((one) => hasType(one, type)),
    ),
  );
  const [first, ...later] = isAnyType ? [...nodes, otherThan(types)] : nodes;
  if (first === undefined)
    return createNode({
      run: (value, context) => context.fail(NEVER, value),
      expects: 'left out',
      schema: () => NOTHING,
    });
  if (later.length === 0) return first;
  if (types[1] === 'null') return nullableNode(first);
  // Wrapped, so that a union around it keeps it as one branch.
  return createNode(wrapped(orNode([first, ...later]).definition, ({ run }) => run));
}
