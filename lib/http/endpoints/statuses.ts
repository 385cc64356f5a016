import type { Node } from '../../core/parser/node.js';
import { mistake } from '../../core/text/mistakes.js';
import { isPlainObject } from '../../core/values/values.js';
import { toNode } from '../../parsers/structures/shorthand.js';
import { isBodiless } from '../body/answer-kind.js';

/** The parser of the body for each status, or `undefined` where it has none. */
export type NodesByStatus<Status> = ReadonlyMap<Status, Node | undefined>;

function entriesOf(
  key: string,
  shapes: unknown,
  statuses: RegExp,
  expected: string,
): [string, Node | undefined][] {
  if (!isPlainObject(shapes))
    throw mistake(`The ${key} of an endpoint`, 'an object of shapes by status', shapes);
  return Object.entries(shapes).map(([status, shape]) => {
    if (!statuses.test(status)) throw mistake(`A key of ${key}`, expected, status);
    return [status, shape === null ? undefined : toNode(shape, `The response ${status}`)];
  });
}

export function responseNodes(responses: unknown = {}): NodesByStatus<string> {
  return new Map(entriesOf('responses', responses, /^(?:[1-5]\d\d|default)$/, "an HTTP status or 'default'"));
}

export function returnNodes(returns: unknown): NodesByStatus<number> | undefined {
  if (returns === undefined) return undefined;
  const entries = entriesOf('returns', returns, /^[2-5]\d\d$/, 'an HTTP status from 200 to 599');
  if (entries.length === 0) throw new TypeError('The returns of an endpoint must have at least one status');
  for (const [status, node] of entries) {
    if (node !== undefined && isBodiless(Number(status)))
      throw new TypeError(`An answer with the status ${status} cannot have a body: declare it as null`);
  }
  return new Map(entries.map(([status, node]) => [Number(status), node]));
}
