import { typed } from '../../core/call/boundary.js';
import type { Node } from '../../core/parser/node.js';
import { requireFunction, synchronous } from '../../core/text/mistakes.js';
import type { Infer, ParserLike } from '../../core/types/infer.js';
import type { SourceOf } from '../../core/types/input.js';
import type { AllOf, AnyOf, Parser, ParserOf } from '../../core/types/parser.js';
import { lazyNode } from '../../engine/operators/lazy.js';
import { orNode } from '../../engine/operators/or.js';
import { nodesOf, ParserObject } from '../parser-object.js';
import { toNode } from './shorthand.js';

type Operands = readonly [ParserOf<unknown>, ...ParserOf<unknown>[]];

/** Gives what the first branch that accepts gives. Maps that declare more of the input's keys go first. */
export function or<T extends Operands>(...branches: T): AnyOf<T> {
  return typed(new ParserObject(orNode(nodesOf(branches, 'P.or'))));
}

/** Feeds each parser's result to the next, as `a.and(b).and(c)` does. */
export function and<T extends Operands>(
  ...steps: T & ([AllOf<T>] extends [never] ? never : unknown)
): AllOf<T> {
  nodesOf(steps, 'P.and');
  const [first, ...rest] = typed<readonly [ParserObject, ...ParserObject[]]>(steps);
  return typed(rest.reduce((left, right) => left.and(right), first));
}

/** Reads what the returned parser reads, so that a parser can contain itself, to 256 levels. */
export function lazy<Like extends ParserLike>(
  parser: () => Like,
): Parser<Infer<Like>, 'optional', SourceOf<Like>> {
  requireFunction('The argument of P.lazy', parser);
  const resolve = (): Node =>
    toNode(
      synchronous('The function given to P.lazy', parser()),
      'The result of the function given to P.lazy',
    );
  return typed(new ParserObject(lazyNode(resolve)));
}
