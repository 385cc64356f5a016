import { FAILED, type Context, type Run } from '../core/call/context.js';
import { wrongType } from '../core/issues/issue-template.js';
import { together } from '../core/issues/together.js';
import type { DefinitionOf } from '../core/parser/definition.js';
import type { Node } from '../core/parser/node.js';
import { operandsOf, reachedFrom } from '../core/parser/readers.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { isSame } from '../core/values/same.js';
import { isObject } from '../core/values/values.js';
import { merged } from '../engine/operators/merge.js';
import { ANY_SPELLING, isAlike, isRespelled } from './compare.js';
import { failAsOtherType } from './scalar.js';
import {
  failAsTooDeep,
  failKeeping,
  isValid,
  MAX_DEPTH,
  readBack,
  READS_BACK_OTHERWISE,
  wireOrSalvage,
  WRITING,
  writtenFor,
  type Outcome,
  type Target,
  type WriterOf,
} from './writing.js';

// The writers of operators that judge or convert. Each writes with its parts, and has the parser read that back.

/** Lets a parser judge what `write` gives, with its own checks and refinements. With `sameText`, it must also give the value back. */
export function judged(node: Node, write: Run, sameText?: typeof isRespelled): Run {
  return (value, context, name) => {
    const writing = WRITING.of(context);
    const { oneWays } = writing;
    const wire = write(value, context, name);
    if (wire === FAILED) return wire;
    const read = readBack(node, wire, context, name);
    if (read === FAILED) return failKeeping(wire, context);
    const isKept = sameText === undefined || writing.oneWays > oneWays || isAlike(value, read, sameText);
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
    const oneWay: Run = (value, context, name) => (
      WRITING.of(context).oneWays++,
      write(value, context, name)
    );
    return method === 'chain' ? judged(node, oneWay) : oneWay;
  }
  const writeBack: Run = (value, context, name) => {
    const writing = WRITING.of(context);
    const { oneWays } = writing;
    let before: unknown;
    try {
      before = back(value);
    } catch {
      // In a union, it gets the values of the other branches too.
      return failAsOtherType(BACK_HAS_THROWN, value, context);
    }
    const wire = write(before, context, name);
    // `back` has undone all conversions before it.
    writing.oneWays = oneWays;
    return wire;
  };
  return judged(node, writeBack, isRespelled);
}

const isOneWay = (node: Node): boolean =>
  reachedFrom([node], (one) =>
    one.kind === 'transform' ? [] : one.kind === 'pipe' ? [one.inner, one.next] : operandsOf(one),
  ).some((one) =>
    one.kind === 'transform'
      ? one.conversion.back === undefined
      : 'foreign' in one && one.foreign === 'oneWay',
  );

/** Finds what the first step must give for the second to give the value: its JSON, the text of that, or the value as it is read. */
export function pipeWriter({ inner, next }: DefinitionOf<'pipe'>, writerOf: WriterOf): Run {
  const [first, second] = [writerOf(inner), writerOf(next)];
  let takesInput: boolean | undefined;
  return (value, context, name) => {
    takesInput ??= isOneWay(inner);
    if (takesInput) return first(value, context, name);
    const json = writtenFor('json', second, value, context);
    if (json === FAILED && !isValid(context.failure)) return json;
    const candidates: unknown[] = json === FAILED ? [] : [json];
    if (typeof json === 'number' || typeof json === 'boolean') candidates.push(String(json));
    let { failure } = context;
    // As it is read, it has only the keys that the second step lets through.
    const read = next.run(json === FAILED ? value : json, context, name);
    if (read !== FAILED && !isSame(read, json) && (!isOneWay(next) || isAlike(value, read)))
      candidates.push(read);

    for (const [index, candidate] of candidates.entries()) {
      const wire = first(candidate, context, name);
      if (wire !== FAILED || context.hitLimit) return wire;
      if (index === 0) ({ failure } = context);
    }
    return context.failWith(failure);
  };
}

export function joinWriter(
  node: Node,
  { left, right, acquainted }: DefinitionOf<'join'>,
  writerOf: WriterOf,
): Run {
  // Made on first use, since a lazy field may not exist yet.
  let sides: readonly Node[] | undefined;
  const write: Run = (value, context, name) => {
    const [first, second] = (sides ??= acquainted(left, right)).map((side) => {
      const wire = writerOf(side)(value, context, name);
      return { wire: wireOrSalvage(wire, context), failure: wire === FAILED ? context.failure : undefined };
    });
    const wire = merged(first?.wire, second?.wire, value, sides);
    const failure =
      first?.failure && second?.failure
        ? together(first.failure, second.failure)
        : (first?.failure ?? second?.failure);
    if (failure === undefined) return wire;
    context.failWith(failure);
    return failKeeping(wire, context);
  };
  return judged(node, write, ANY_SPELLING);
}

type ByTarget = Partial<Record<Target, Outcome>>;

const AT_WORK: Outcome = { wire: undefined, failure: undefined, wasOneWay: false };

/** Remembers what it made of an object, since each branch of a union around it asks. */
export function lazyWriter(target: () => Node, writerOf: WriterOf): Run {
  return (value: unknown, context: Context, name) => {
    const writing = WRITING.of(context);
    const { oneWays } = writing;
    const node = target();
    const byNode = getOrCreate(
      (writing.written ??= new Map<unknown, Map<Node, ByTarget>>()),
      value,
      () => new Map<Node, ByTarget>(),
    );
    const known = getOrCreate(byNode, node, (): ByTarget => ({}));
    let outcome = known[writing.target];
    if (outcome === AT_WORK || writing.depth >= MAX_DEPTH + Number(!isObject(value)))
      return failAsTooDeep(context);
    if (outcome === undefined) {
      known[writing.target] = AT_WORK;
      writing.depth++;
      const wire = writerOf(node)(value, context, name);
      writing.depth--;
      outcome = {
        wire,
        failure: wire === FAILED ? context.failure : undefined,
        wasOneWay: writing.oneWays > oneWays,
      };
      known[writing.target] = outcome;
    }
    writing.oneWays += Number(outcome.wasOneWay);
    return outcome.failure ? context.failWith(outcome.failure) : outcome.wire;
  };
}
