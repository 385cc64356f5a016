import { left, right, type Either } from 'fp-ts/lib/Either.js';
import { Context, FAILED, PLAIN_MODE } from '../core/call/context.js';
import { amended, asIssues, type Issue, type Issues } from '../core/issues/issue.js';
import { issuesOf } from '../core/issues/pending-issue.js';
import { pathWithNames } from '../core/parser/client-keys.js';
import { failAsMissing, runRoot, type Node } from '../core/parser/node.js';
import { hasDefault, isRequired } from '../core/parser/presence.js';
import { JSON_PARTS } from '../form/json-parts.js';
import { pairsOf } from './pairs.js';
import { writerOf } from './write.js';
import { WRITING, writtenFor, type Target } from './writing.js';

/**
 * The wire of a whole value, or `FAILED`. In a lenient context, the failure's salvage is the value as far as it
 * is declared. The failure has the client's keys: see `withNames`.
 */
export function wireOf(node: Node, value: unknown, target: Target, context: Context): unknown {
  if (value === undefined && hasDefault(node)) return undefined;
  if (value === undefined && isRequired(node)) return failAsMissing(node, context);
  // So that a union reads text that looks like JSON as the reader of multipart would.
  if (target === 'form') JSON_PARTS.of(context);
  return writtenFor(target, writerOf(node), value, context);
}

/** The issue with our names in its path. */
export function withNames<One extends Issue>(node: Node, issue: One, value?: unknown): One {
  return amended(issue, { path: pathWithNames(node, issue, value) });
}

function eitherWithNames(
  node: Node,
  value: unknown,
  result: unknown,
  context: Context,
): Either<Issues, unknown> {
  return result === FAILED
    ? left(asIssues(issuesOf(context.failure).map((issue) => withNames(node, issue, value))))
    : right(result);
}

/** Writes a value, and reads that. */
export function makeWith(node: Node, value: unknown): Either<Issues, unknown> {
  const writing = new Context(PLAIN_MODE, false);
  WRITING.of(writing).keepsFiles = true;
  const wire = wireOf(node, value, 'json', writing);
  if (wire === FAILED) return eitherWithNames(node, value, wire, writing);
  const reading = new Context(PLAIN_MODE, false);
  return eitherWithNames(node, value, runRoot(node, wire, reading), reading);
}

/** Gives JSON values, or the pairs of a query or form. */
export function encodeWith(node: Node, value: unknown, target: Target): Either<Issues, unknown> {
  const context = new Context(PLAIN_MODE, false);
  const wire = wireOf(node, value, target, context);
  const result = wire === FAILED || target === 'json' ? wire : pairsOf(node, wire, target, context);
  return eitherWithNames(node, value, result, context);
}
