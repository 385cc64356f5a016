import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { wrongType } from '../../core/issues/issue-template.js';
import type { Emit } from '../../core/parser/definition.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { isBlank } from '../../core/values/values.js';
import { isJsonArrayOf } from '../../form/json-parts.js';
import { isOneValue } from '../../form/uploads.js';
import { emitArray } from '../compile/emit-array.js';
import { tiered } from '../compile/hot.js';
import { itemsIn, namingBadIndex, readItems, type Items } from './items.js';
import { failAsWrongType } from './wrong-type.js';

const NOT_AN_ARRAY = wrongType('array', 'an array');

/** A form has no other way to send an empty array than one blank that is no item. */
function orEmpty(result: unknown, { values }: Items, context: Context): unknown {
  if (result !== FAILED || !context.form || values.length !== 1 || !isBlank(values[0])) return result;
  return context.failure.inner?.template?.kind === 'missing' ? [] : result;
}

export function arrayNode(item: Node): Node {
  const plain: Run = (value, context) => {
    const isOneItem = context.form && isOneValue(value) && !isJsonArrayOf(item, value, context);
    const items = itemsIn(value, context) ?? (isOneItem ? { values: [value] } : undefined);
    if (items !== undefined) return orEmpty(readItems(item, items, context), items, context);
    return failAsWrongType(namingBadIndex(NOT_AN_ARRAY, value, context), value, context, plain);
  };

  const emit: Emit = (value, coder) =>
    emitArray(
      {
        item,
        plain,
        resume: (values, start, context) =>
          orEmpty(readItems(item, { values }, context, start), { values }, context),
      },
      value,
      coder,
    );
  return createNode({ kind: 'array', run: tiered(plain, emit, 1), item, separator: undefined, emit });
}
