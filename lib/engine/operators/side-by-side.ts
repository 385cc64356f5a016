import { FAILED, type Run } from '../../core/context.js';
import { revised } from '../../core/issues/parse-failure.js';
import { createNode, type Node } from '../../core/node.js';
import { readsContainer } from '../../core/readers.js';
import { carried } from '../../core/traits.js';
import { isArray, isMap, objectFor, ownValue, putOwn } from '../../core/values.js';
import { anyOf, both, eachBranch } from '../../schema/combine.js';

/** All that two parsers have made of `raw`. Of two scalars, the last that was converted counts. */
function merged(first: unknown, second: unknown, raw: unknown): unknown {
  if (second === undefined || second === first) return first;
  if (isArray(first) && isArray(second) && first.length === second.length) {
    return first.map((item, index) => merged(item, second[index], isArray(raw) ? raw[index] : undefined));
  }
  if (!isMap(first) || !isMap(second)) return second === raw && first !== undefined ? first : second;
  const keys = [...new Set([...Object.keys(first), ...Object.keys(second)])];
  const result = objectFor(keys);
  for (const key of keys) {
    putOwn(
      result,
      key,
      merged(ownValue(first, key), ownValue(second, key), isMap(raw) ? ownValue(raw, key) : undefined),
    );
  }
  return result;
}

/** Both parsers read the same value, as for a field that two joined maps declare. */
export function sideBySide(left: Node, right: Node): Node {
  const run: Run = (value, context, name) => {
    const first = left.run(value, context, name);
    const second = first === FAILED ? first : right.run(value, context, name);
    if (second !== FAILED) return merged(first, second, value);
    // What one of them would go on with may hold keys that the other was there to refuse.
    return context.failWith(revised(context.failure, { salvage: context.asItCame(value) }));
  };
  return createNode(
    {
      run,
      expects: right.definition.expects,
      schema: (writer) => {
        const [first, second] = [writer.inlined(left), writer.inlined(right)];
        if (writer.side === 'input')
          return eachBranch(first, (one) => eachBranch(second, (other) => both(one, other)));
        // Merged structures need not fit the output of either.
        return readsContainer(left) && readsContainer(right) ? {} : anyOf([first, second]);
      },
      kind: 'wrapper',
      operands: () => [left, right],
    },
    carried(left.traits, right.traits),
  );
}
