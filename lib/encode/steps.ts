import { FAILED, type Run } from '../core/call/context.js';
import { outcomeOf, resultOf } from '../core/call/outcome.js';
import { wrongType } from '../core/issues/issue-template.js';
import { revised } from '../core/issues/parse-failure.js';
import { together } from '../core/issues/together.js';
import type { DefinitionOf } from '../core/parser/definition.js';
import { merged } from '../core/parser/merge.js';
import type { Node } from '../core/parser/node.js';
import { ignoreRejection } from '../core/text/mistakes.js';
import { isSame } from '../core/values/same.js';
import { ANY_SPELLING, isAlike, isRespelled } from './compare.js';
import { declaredBy } from './passed-on.js';
import { failAsOtherType } from './scalar.js';
import {
  adopted,
  failKeeping,
  isOneWay,
  isOnlyUnsayable,
  readBack,
  READS_BACK_OTHERWISE,
  tried,
  WRITING,
  writtenFor,
  type WriterOf,
} from './writing.js';

// The writers of operators that judge or convert. Each writes with its parts, and has the parser read that back.

/** Lets a parser judge what `write` gives, with its own checks and refinements. With `sameText`, it must also give the value back. */
export function judged(node: Node, write: Run, sameText?: typeof isRespelled): Run {
  return (value, context, name) => {
    const written = tried(write, value, context, name);
    const wire = adopted(written, context);
    if (wire === FAILED) return wire;
    const read = readBack(node, wire, context, name);
    if (read === FAILED) return failKeeping(wire, context);
    const isKept = sameText === undefined || written.isOneWay || isAlike(value, read, sameText);
    return isKept ? wire : failKeeping(wire, context, READS_BACK_OTHERWISE, value);
  };
}

const BACK_HAS_THROWN = wrongType('transform', 'a value that its function back can convert');

export function transformWriter(
  node: Node,
  { inner, conversion }: DefinitionOf<'transform'>,
  writerOf: WriterOf,
): Run {
  const { method, back } = conversion;
  const write = writerOf(inner);
  if (back === undefined) {
    const oneWay: Run = (value, context, name) => {
      WRITING.of(context).isOneWay = true;
      return write(value, context, name);
    };
    return method === 'chain' ? judged(node, oneWay) : oneWay;
  }
  const writeBack: Run = (value, context, name) => {
    let before: unknown;
    try {
      before = back(value);
      ignoreRejection(before);
    } catch {
      // In a union, it gets the values of the other branches too.
      return failAsOtherType(BACK_HAS_THROWN, value, context);
    }
    // Not adopted, since `back` has undone all conversions before it.
    return resultOf(tried(write, before, context, name), context);
  };
  return judged(node, writeBack, isRespelled);
}

/** Finds what the first step must give for the second to give the value: its JSON, the text of that, or the value as it is read. */
export function pipeWriter(node: Node, { inner, next }: DefinitionOf<'pipe'>, writerOf: WriterOf): Run {
  const [first, second] = [writerOf(inner), writerOf(next)];
  if (isOneWay(inner)) return declaredBy([next], [inner], node, first);
  const isNextOneWay = isOneWay(next);
  return (value, context, name) => {
    const json = writtenFor('json', second, value, context);
    if (json === FAILED && !isOnlyUnsayable(context.failure)) return json;
    const candidates: unknown[] = json === FAILED ? [] : [json];
    if (typeof json === 'number' || typeof json === 'boolean') candidates.push(String(json));
    let { failure } = context;
    // As it is read, it has only the keys that the second step lets through.
    const read = readBack(next, json === FAILED ? value : json, context, name);
    if (read !== FAILED && !isSame(read, json) && (!isNextOneWay || isAlike(value, read)))
      candidates.push(read);

    for (const [index, candidate] of candidates.entries()) {
      const wire = first(candidate, context, name);
      if (wire !== FAILED || context.hitLimit) return wire;
      if (index === 0) ({ failure } = context);
    }
    return context.failWith(failure);
  };
}

export function joinWriter(node: Node, { sides }: DefinitionOf<'join'>, writerOf: WriterOf): Run {
  const write: Run = (value, context, name) => {
    const [left, right] = sides();
    const first = outcomeOf(writerOf(left)(value, context, name), context);
    const second = context.hitLimit ? first : outcomeOf(writerOf(right)(value, context, name), context);
    const wire = merged(first.result, second.result, [left], [right], 'key');
    const failure = together(first.failure, second.failure);
    return failure === undefined ? wire : context.failWith(revised(failure, { salvage: wire }));
  };
  return judged(node, write, ANY_SPELLING);
}
