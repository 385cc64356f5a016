import { typed } from '../../core/call/boundary.js';
import { requireOptions, requireText } from '../../core/text/mistakes.js';
import type { Infer, ParserLike, RecordOf } from '../../core/types/infer.js';
import type { SourceOf } from '../../core/types/input.js';
import type { Parser, ParserOf } from '../../core/types/parser.js';
import { arrayNode } from '../../engine/containers/array.js';
import { listNode } from '../../engine/containers/list.js';
import { recordNode } from '../../engine/containers/record.js';
import { tupleNode } from '../../engine/containers/tuple.js';
import { nodeOf, nodesOf, ParserObject } from '../parser-object.js';
import { toNode } from './shorthand.js';

/** Reads an array, or an object whose keys are all indexes, checking each item. */
export function array<Item extends ParserLike>(
  item: Item,
): Parser<Infer<Item>[], 'optional', SourceOf<Item>[]> {
  return typed(new ParserObject(arrayNode(toNode(item, 'The item of P.array'))));
}

/** Reads an array, one scalar, or text split on the separator (a comma by default). Empty items are dropped. */
export function list<Item extends ParserLike>(
  item: Item,
  options?: { readonly separator?: string | undefined },
): Parser<Infer<Item>[], 'optional', SourceOf<Item>[]> {
  const node = toNode(item, 'The item of P.list');
  if (options !== undefined) requireOptions('P.list', options, ['separator']);
  const separator = options?.separator ?? ',';
  requireText('The separator of P.list', separator);
  return typed(new ParserObject(listNode(node, separator)));
}

/** Reads an array of exactly these items, in this order. */
export function tuple<Items extends readonly [ParserLike, ...ParserLike[]]>(
  ...items: Items
): Parser<
  { -readonly [K in keyof Items]: Infer<Items[K]> },
  'optional',
  { -readonly [K in keyof Items]: SourceOf<Items[K]> }
> {
  return typed(new ParserObject(tupleNode(nodesOf(items, 'P.tuple', toNode))));
}

/** Reads an object with any keys, checking each key and value. `P.record(P.anything)` is any object. */
export function record<Value extends ParserLike, Key = string>(
  value: Value,
  key?: ParserOf<Key>,
): Parser<RecordOf<Key, Infer<Value>>, 'optional', RecordOf<Key, SourceOf<Value>>> {
  const item = toNode(value, 'The value of P.record');
  const keyNode = (key ?? undefined) === undefined ? undefined : nodeOf(key, 'The key of P.record');
  return typed(new ParserObject(recordNode({ item, key: keyNode })));
}
