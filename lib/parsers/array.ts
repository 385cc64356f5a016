import { emitArray } from '../compile/array.js';
import { tiered } from '../compile/hot.js';
import { FAILED, type Context, type Run } from '../core/context.js';
import { createNode, type Emit, type Node } from '../core/node.js';
import { holding, NO_TRAITS } from '../core/traits.js';
import { wrongType } from '../core/problem.js';
import { isBlank } from '../core/values.js';
import { itemsIn, readItems, type Items } from './items.js';
import { isOneValue } from './uploads.js';

const NOT_AN_ARRAY = wrongType('array', 'an array');

/** A form has no other way to send an empty array than one blank that is no item. */
function isEmptyArrayOfForm({ values }: Items, context: Context): boolean {
  if (!context.form || values.length !== 1 || !isBlank(values[0])) return false;
  return context.failure.inner?.problem?.kind === 'missing';
}

export function arrayNode(item: Node): Node {
  const read = (items: Items, context: Context, start?: unknown[]): unknown => {
    const result = readItems(item, items, context, start);
    return result === FAILED && isEmptyArrayOfForm(items, context) ? [] : result;
  };
  const plain: Run = (value, context) => {
    const items =
      itemsIn(value, context) ?? (context.form && isOneValue(value) ? { values: [value] } : undefined);
    return items === undefined ? context.fail(NOT_AN_ARRAY, value) : read(items, context);
  };

  const emit: Emit = (value, coder) =>
    emitArray(
      { item, plain, resume: (values, start, context) => read({ values }, context, start) },
      value,
      coder,
    );
  return createNode(
    {
      run: tiered(plain, emit, 1),
      expects: 'an array',
      schema: (writer) => ({ type: 'array', items: writer.value(item) }),
      emit,
      structure: 'array',
      item,
      withItem: arrayNode,
    },
    holding(NO_TRAITS, item.traits, 'item'),
  );
}
