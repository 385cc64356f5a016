import { typed } from '../core/boundary.js';
import type { Infer, ParserLike } from '../core/infer.js';
import type { Node } from '../core/node.js';
import type { AllOf, AnyOf, Parser, ParserOf } from '../core/parser.js';
import { arrayNode } from './array.js';
import { orNode } from './or.js';
import { nodeOf, ParserObject } from './parser.js';
import { toNode } from './shape.js';

type Operands = readonly [ParserOf<unknown>, ...ParserOf<unknown>[]];

function operandsOf(owner: string, parsers: readonly unknown[]): Node[] {
  if (parsers.length === 0) throw new TypeError(`${owner} needs at least one parser`);
  return parsers.map((parser, index) => nodeOf(parser, `Argument ${index + 1} of ${owner}`));
}

/** Gives what the first branch that accepts gives. Maps that declare more of the input's keys go first. */
export function or<T extends Operands>(...branches: T): AnyOf<T> {
  return typed(new ParserObject(orNode(operandsOf('P.or', branches))));
}

/** Feeds each parser's result to the next, as `a.and(b).and(c)` does. */
export function and<T extends Operands>(
  ...steps: T & ([AllOf<T>] extends [never] ? never : unknown)
): AllOf<T> {
  operandsOf('P.and', steps);
  const [first, ...rest] = typed<readonly [ParserObject, ...ParserObject[]]>(steps);
  return typed(rest.reduce((left, right) => left.and(right), first));
}

/** Reads an array, or an object whose keys are all indexes, checking each item. */
export function array<Item extends ParserLike>(item: Item): Parser<Infer<Item>[], 'optional'> {
  return typed(new ParserObject(arrayNode(toNode(item, 'The item of P.array'))));
}
