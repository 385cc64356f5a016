import { typed } from '../core/boundary.js';
import type { Context, Run } from '../core/context.js';
import type { Infer, ParserLike } from '../core/infer.js';
import { HOLDS } from '../core/json-schema/schema.js';
import { requireOptions, requireText } from '../core/mistakes.js';
import { createNode, type Node } from '../core/node.js';
import { holding, NO_TRAITS } from '../core/traits.js';
import type { Parser } from '../core/parser.js';
import { wrongType } from '../core/problem.js';
import { isBlank } from '../core/values.js';
import { arrayNode } from './array.js';
import { itemsIn, readItems, type Items } from './items.js';
import { ParserObject } from './parser.js';
import { toNode } from './shape.js';
import { isOneValue } from './uploads.js';

const NOT_A_LIST = wrongType('list', 'a list');

const isVisibleAscii = (code: number): boolean => code > 32 && code < 127;

// By hand: `split`, then `trim` and `filter`, takes half as long again on the short lists of a query.
function split(text: string, separator: string): string[] {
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

function listed(value: unknown, separator: string, context: Context): Items | undefined {
  if (typeof value === 'string') return { values: split(value, separator) };
  const items = isOneValue(value) ? { values: [value] } : itemsIn(value, context);
  return items && withoutBlanks(items);
}

function listNode(item: Node, separator: string): Node {
  const run: Run = (value, context) => {
    const items = listed(value, separator, context);
    return items === undefined ? context.fail(NOT_A_LIST, value) : readItems(item, items, context);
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
      expects: 'a list',
      schema: (writer) => ({ type: 'array', items: writer.value(item), [HOLDS]: 'list' }),
      structure: 'list',
      item,
      withItem: (other) => listNode(other, separator),
      separator,
    },
    holding(NO_TRAITS, item.traits, 'item'),
  );
}

/** Reads an array, one scalar, or text split on the separator (a comma by default). Empty items are dropped. */
export function list<Item extends ParserLike>(
  item: Item,
  options?: { readonly separator?: string | undefined },
): Parser<Infer<Item>[], 'optional'> {
  const node = toNode(item, 'The item of P.list');
  if (options !== undefined) requireOptions('P.list', options, ['separator']);
  const separator = options?.separator ?? ',';
  requireText('The separator of P.list', separator);
  return typed(new ParserObject(listNode(node, separator)));
}
