import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { notAllowed, wrongType } from '../../core/issues/issue-template.js';
import { link, type ParseFailure } from '../../core/issues/parse-failure.js';
import { expectsTuple } from '../../core/parser/expects.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { isJsonArrayOf } from '../../form/json-parts.js';
import { isOneValue } from '../../form/uploads.js';
import { itemsIn, namingBadIndex, refusedItem } from './items.js';
import { failAsWrongType } from './wrong-type.js';

function readEach(items: readonly Node[], values: readonly unknown[], context: Context): unknown {
  let links: ParseFailure | undefined;
  const output = items.map((item, position) => {
    let result = context.runChild(item, values[position], position);
    if (result === FAILED) result = refusedItem(item, values[position], position, context);
    if (result !== FAILED) return result;
    links = link(links, position, context.failure);
    // Unlike an array, it keeps the place of an item that is lost, or the later ones would change their meaning.
    return context.failure.salvage;
  });
  return links === undefined ? output : context.failInside(links, output);
}

export function tupleNode(items: readonly Node[]): Node {
  const { length } = items;
  const expects = (): string => expectsTuple(length);
  const run: Run = (value, context) => {
    const isOneItem =
      context.form && isOneValue(value) && !items.some((item) => isJsonArrayOf(item, value, context));
    const sent = itemsIn(value, context) ?? (isOneItem ? { values: [value] } : undefined);
    if (sent === undefined)
      return failAsWrongType(
        namingBadIndex(wrongType('tuple', expects), value, context),
        value,
        context,
        run,
      );
    const { values, indexes = [] } = sent;
    if (values.length !== length) {
      const missed = values.length < length ? 'min' : 'max';
      return context.fail(notAllowed('tuple', expects, { min: length, max: length, missed }), value);
    }
    // To close a gap would hand an item to the parser of another.
    if (indexes.some((index, position) => index !== String(position)))
      return context.fail(wrongType('tuple', `${expects()}, numbered from 0 without a gap`), value);
    return readEach(items, values, context);
  };
  return createNode({ kind: 'tuple', run, items });
}
