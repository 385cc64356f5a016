import { FAILED, PLAIN_MODE } from '../../core/call/context.js';
import { type Node, runRoot } from '../../core/parser/node.js';
import { declaredKeys, fieldsAmong } from '../../core/parser/readers.js';
import {
  type Fields,
  hasTag,
  isArray,
  isMap,
  isPlainObject,
  ownValue,
  putOwn,
} from '../../core/values/values.js';
import { Place } from '../../form/place.js';
import { beginAnswerHeaders } from '../body/answer-kind.js';
import { type HeaderLines, headerLinesOf } from './returned-headers.js';

/** What a handler has given for the headers that `node` declares, under their names in any case, and its other headers. */
export function splitHeaders(node: Node, given: unknown = {}): [values: unknown, others: unknown] {
  const fields = fieldsAmong([node.definition]);
  if (hasTag<Headers>(given, 'Headers')) {
    // These are text already. What cannot be read stays as it is, for the writer to refuse.
    const context = beginAnswerHeaders(node, given, { ...PLAIN_MODE, lenient: true });
    const values = runRoot(node, context.params, context);
    return [values === FAILED ? context.failure.salvage : values, given];
  }
  if (!isPlainObject(given)) return [{}, given];
  const [values, others]: [Fields, Fields] = [{}, {}];
  for (const [name, value] of Object.entries(given)) {
    const field = fields.find((one) =>
      [one.name, one.key].some((own) => own.toLowerCase() === name.toLowerCase()),
    );
    putOwn(field ? values : others, field?.name ?? name, value);
  }
  return [values, others];
}

/** The other headers, with the declared ones as `wire` has them. */
export function withDeclaredHeaders(
  others: HeaderLines,
  node: Node,
  wire: unknown,
  owner: string,
): HeaderLines {
  const headers = new Map(others);
  for (const key of declaredKeys(node)) headers.delete(key.toLowerCase());
  const lines = fieldsAmong([node.definition]).map(({ key, node: field }) => {
    const [value, { separator }] = [isMap(wire) ? ownValue(wire, key) : undefined, new Place([field])];
    if (!isArray(value) || separator === undefined) return [key, value] as const;
    if (value.some((item) => String(item).includes(separator)))
      throw new TypeError(`The header ${key} in the answer of ${owner} has an item with its separator in it`);
    return [key, value.join(separator)] as const;
  });
  return new Map([...headers, ...headerLinesOf(Object.fromEntries(lines), owner)]);
}
