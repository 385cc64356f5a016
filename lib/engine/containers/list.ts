import type { Context, Run } from '../../core/call/context.js';
import { wrongType } from '../../core/issues/issue-template.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { NO_TRAITS } from '../../core/parser/traits.js';
import { isBlank } from '../../core/values/values.js';
import { isOneValue } from '../../form/uploads.js';
import { arrayNode } from './array.js';
import { itemsIn, namingBadIndex, readItems, type Items } from './items.js';
import { failAsWrongType } from './wrong-type.js';

const NOT_A_LIST = wrongType('list', 'a list');

const isVisibleAscii = (code: number): boolean => code > 32 && code < 127;

// By hand: `split`, then `trim` and `filter`, takes half as long again on the short lists of a query.
export function split(text: string, separator: string): string[] {
  const pieces: string[] = [];
  for (let start = 0; start < text.length;) {
    const found = text.indexOf(separator, start);
    const end = found < 0 ? text.length : found;
    const isTrimmed =
      end > start && isVisibleAscii(text.charCodeAt(start)) && isVisibleAscii(text.charCodeAt(end - 1));
    const piece = isTrimmed ? text.slice(start, end) : text.slice(start, end).trim();
    if (piece.length > 0) pieces.push(piece);
    start = end + separator.length;
  }
  return pieces;
}

function withoutBlanks(items: Items): Items {
  const { values, indexes } = items;
  if (!values.some(isBlank)) return items;
  const kept = [...values.keys()].filter((position) => !isBlank(values[position]));
  return {
    values: kept.map((position) => values[position]),
    indexes: kept.map((position) => indexes?.[position] ?? String(position)),
  };
}

export function listed(value: unknown, separator: string, context: Context): Items | undefined {
  if (typeof value === 'string') return { values: split(value, separator) };
  const items = isOneValue(value) ? { values: [value] } : itemsIn(value, context);
  return items && withoutBlanks(items);
}

/** A list, or without a separator an array. */
export function listNode(item: Node, separator: string | undefined): Node {
  if (separator === undefined) return arrayNode(item);
  const run: Run = (value, context) => {
    const items = listed(value, separator, context);
    return items === undefined
      ? failAsWrongType(namingBadIndex(NOT_A_LIST, value, context), value, context, run)
      : readItems(item, items, context);
  };
  return createNode(
    {
      run,
      emit: (value, coder) => `
        if (typeof ${value} !== 'string') ${value} = ${coder.refer(run)}(${value}, context);
        else {
          ${value} = ${coder.refer(split)}(${value}, ${coder.refer(separator)});
          ${coder.read(arrayNode(item), value)}
        }`,
      kind: 'array',
      item,
      separator,
    },
    NO_TRAITS,
    [item],
  );
}
