import { FAILED, type Context, type Run } from '../core/call/context.js';
import { notAllowed, wrongType } from '../core/issues/issue-template.js';
import { link, type ParseFailure } from '../core/issues/parse-failure.js';
import type { DefinitionOf } from '../core/parser/definition.js';
import { expectsTuple } from '../core/parser/expects.js';
import type { Node } from '../core/parser/node.js';
import { isArray, isBlank } from '../core/values/values.js';
import { tiered } from '../engine/compile/hot.js';
import { writePart } from './blanks.js';
import { emitArrayWriter } from './emit.js';
import { itemsOf } from './rows.js';
import { failAsOtherType, itemsAsArriving } from './scalar.js';
import { failKeeping, READS_BACK_OTHERWISE, unsayable, type WriterOf } from './writing.js';

const NOT_AN_ARRAY = wrongType('array', 'an array');
const LOST_ITEM = unsayable('would be dropped from its list: use P.array');

function itemWriter(item: Node, dropsBlanks: boolean, writerOf: WriterOf): Run {
  const write = writerOf(item);
  return (value, context) => {
    const wire = writePart(item, write, value, context);
    if (wire === undefined) return failKeeping(undefined, context, READS_BACK_OTHERWISE, value);
    return dropsBlanks && isBlank(wire) ? failKeeping(wire, context, LOST_ITEM, value) : wire;
  };
}

export function arrayWriter({ item, separator }: DefinitionOf<'array'>, node: Node, writerOf: WriterOf): Run {
  const writeItem = itemWriter(item, separator !== undefined, writerOf);
  /** Given the `start` of the wire, it goes on from the next item, which has just been refused. */
  const writeItems = (items: readonly unknown[], context: Context, start?: unknown[]): unknown => {
    const wire = start ?? [];
    const refusedAt = start?.length;
    let links: ParseFailure | undefined;
    for (let index = wire.length; index < items.length; index++) {
      const written = index === refusedAt ? FAILED : writeItem(items[index], context);
      if (written === FAILED) links = link(links, index, context.failure);
      const kept = written === FAILED ? context.failure.salvage : written;
      if (kept !== undefined) wire.push(kept);
      if (links !== undefined && (context.hitLimit || context.hasEnough(links))) break;
    }
    return links === undefined ? itemsAsArriving(wire, context) : context.failInside(links, wire);
  };
  const plain: Run = (value, context) => {
    const items = itemsOf(value);
    return items ? writeItems(items, context) : failAsOtherType(NOT_AN_ARRAY, value, context, node);
  };
  const rules = { node: item, write: writeItem, dropsBlanks: separator !== undefined, resume: writeItems };
  return tiered(plain, (value, coder) => emitArrayWriter(rules, plain, value, coder), 1);
}

export function tupleWriter({ items }: DefinitionOf<'tuple'>, node: Node, writerOf: WriterOf): Run {
  const writers = items.map((item) => itemWriter(item, false, writerOf));
  const expects = expectsTuple(items.length);
  return (value, context) => {
    if (!isArray(value)) return failAsOtherType(wrongType('tuple', expects), value, context, node);
    let links: ParseFailure | undefined;
    const wire = writers.slice(0, value.length).map((write, index) => {
      const written = context.hitLimit ? null : write(value[index], context);
      if (written !== FAILED) return written;
      links = link(links, index, context.failure);
      return context.failure.salvage ?? null;
    });
    if (value.length !== items.length) return failKeeping(wire, context, notAllowed('tuple', expects), value);
    return links === undefined ? itemsAsArriving(wire, context) : context.failInside(links, wire);
  };
}
