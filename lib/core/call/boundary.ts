import { left, right, type Either } from 'fp-ts/lib/Either.js';
import type { Issues } from '../issues/issue.js';
import { issuesOf } from '../issues/pending-issue.js';
import { runRoot, type Node } from '../parser/node.js';
import { Context, FAILED, PLAIN_MODE } from './context.js';

/** The one place where the engine's result becomes an `Either`. */
export function toEither(result: unknown, context: Context): Either<Issues, unknown> {
  return result === FAILED ? left(issuesOf(context.failure)) : right(result);
}

export function parseWith(node: Node, value: unknown): Either<Issues, unknown> {
  const context = new Context(PLAIN_MODE, false);
  return toEither(runRoot(node, value, context), context);
}

/**
 * Gives what the engine made its public type. The engine works on `unknown`: what a parser gives is
 * worked out in `types/`, and the type tests hold the two together.
 */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the caller's return type is the point
export function typed<T>(value: unknown): T {
  return value as T;
}
