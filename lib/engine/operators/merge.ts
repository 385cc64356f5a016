import { itemsAmong, stagesOf } from '../../core/parser/client-keys.js';
import type { Node } from '../../core/parser/node.js';
import { fieldsAmong, isTag } from '../../core/parser/readers.js';
import { isArray, isMap, objectFor, ownValue, putOwn } from '../../core/values/values.js';

/** All that two parsers, which are among `nodes`, have made of `raw`. Of two scalars, the last that was converted counts. */
export function merged(first: unknown, second: unknown, raw: unknown, nodes: readonly Node[]): unknown {
  if (second === undefined || second === first) return first;
  if (first === undefined) return second;
  if (isArray(first) && isArray(second) && first.length === second.length) {
    const stages = stagesOf(nodes);
    return first.map((item, index) =>
      merged(item, second[index], isArray(raw) ? raw[index] : undefined, itemsAmong(stages, index)),
    );
  }
  // A tag is only text for choosing a branch, so the branch's own reading of it counts.
  if (!isMap(first) || !isMap(second)) return second === raw && !nodes.some(isTag) ? first : second;
  const names = [...Object.keys(first), ...Object.keys(second).filter((name) => !Object.hasOwn(first, name))];
  const result = objectFor(names);
  for (const name of names) {
    const [one, other] = [ownValue(first, name), ownValue(second, name)];
    const isContested = one !== other && one !== undefined && other !== undefined;
    const stages = isContested ? stagesOf(nodes) : [];
    const fields = fieldsAmong(stages).filter((field) => field.name === name);
    const sent = isMap(raw)
      ? ownValue(raw, fields.findLast(({ key }) => key !== name)?.key ?? name)
      : undefined;
    putOwn(
      result,
      name,
      merged(one, other, sent, [...fields.map(({ node }) => node), ...itemsAmong(stages)]),
    );
  }
  return result;
}
