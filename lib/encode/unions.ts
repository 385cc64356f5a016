import { Context, FAILED, PLAIN_MODE, type Run } from '../core/call/context.js';
import { wrongType } from '../core/issues/issue-template.js';
import { link, revised, type ParseFailure } from '../core/issues/parse-failure.js';
import { digitsFor } from '../core/json/digits-for.js';
import type { DefinitionOf } from '../core/parser/definition.js';
import { expectsOneOf } from '../core/parser/expects.js';
import { failAsMissing, type Node } from '../core/parser/node.js';
import { fieldsAmong, isTag, readersOf } from '../core/parser/readers.js';
import { isSame } from '../core/values/same.js';
import { isMap, isObject } from '../core/values/values.js';
import { CHOICES } from '../engine/operators/attempts.js';
import { branchOf } from '../engine/operators/or-choice.js';
import { allBranches } from '../engine/operators/or.js';
import { covers, fieldValue } from './compare.js';
import { failAsOtherType, failSendingAsItIs } from './scalar.js';
import {
  failKeeping,
  isValid,
  readBack,
  READS_BACK_OTHERWISE,
  wireOrSalvage,
  WRITING,
  type Outcome,
  type WriterOf,
} from './writing.js';

type Written = Outcome & { readonly branch: Node };

function readsAsItsBranch(
  union: Node,
  { branch, wire }: Written,
  context: Context,
  name: string | undefined,
): boolean {
  const read = readBack(union, wire, context, name);
  if (read === FAILED) return false;
  return CHOICES.of(context).chosen === branch || isSame(read, readBack(branch, wire, context, name));
}

/** Whether the union reads a wire as the branch that wrote it does, from JSON text too, where a long number keeps its digits. */
function readsAlike(union: Node, written: Written, context: Context, name: string | undefined): boolean {
  if (!readsAsItsBranch(union, written, context, name)) return false;
  // Inside a recursive parser, writing out each level would take quadratic time.
  const isTried =
    !context.form &&
    (typeof written.wire === 'number' || (isObject(written.wire) && WRITING.of(context).depth === 0));
  const digits = isTried ? digitsFor(union, JSON.stringify(written.wire)) : undefined;
  if (digits === undefined) return true;
  const exact = new Context(PLAIN_MODE, false);
  exact.digits = digits;
  return readsAsItsBranch(union, written, exact, name);
}

const sizeOf = ({ wire }: Written): number => (isMap(wire) ? Object.keys(wire).length : 0);

/** Has the issues of the branch that was clearly meant, as the reader would, or else lists the alternatives. */
function refuse(refused: readonly Written[], value: unknown, context: Context): unknown {
  const fitted = refused.filter(({ failure }) => failure?.fitted);
  const issuesIn = ({ failure }: Written): number => failure?.count ?? 0;
  const [meant] = fitted.sort((a, b) => sizeOf(b) - sizeOf(a) || issuesIn(a) - issuesIn(b));
  if (meant?.failure !== undefined) return context.failWith(meant.failure);
  return failAsOtherType(
    wrongType('or', () => expectsOneOf(refused.map(({ branch }) => branch))),
    value,
    context,
  );
}

/** Writes with a branch that loses nothing which another would write, and that the union then reads alike. */
export function orWriter(union: Node, given: readonly Node[], writerOf: WriterOf): Run {
  const branches = allBranches(given);
  return (value, context, name) => {
    const writing = WRITING.of(context);
    const { oneWays } = writing;
    const all: Written[] = [];
    const take = ({ wire, wasOneWay }: Written): unknown => (
      (writing.oneWays = oneWays + Number(wasOneWay)),
      wire
    );
    for (const branch of branches) {
      writing.oneWays = oneWays;
      const wire = writerOf(branch)(value, context, name);
      if (context.hitLimit) return FAILED;
      const failure = wire === FAILED ? context.failure : undefined;
      const written = {
        branch,
        wire: wireOrSalvage(wire, context),
        failure,
        wasOneWay: writing.oneWays > oneWays,
      };
      // Nothing can be lost of a scalar, so the first branch that works will do.
      if (!isObject(value) && failure === undefined && readsAlike(union, written, context, name))
        return take(written);
      all.push(written);
    }
    // As in reading, a map that would only make `{}` is no choice if another has keys of the value.
    const isClaimed = all.some(
      (one) => sizeOf(one) > 0 || (isMap(value) && one.failure?.inner?.received !== undefined),
    );
    const valid = all.filter((one) =>
      one.failure
        ? isValid(one.failure)
        : !(isClaimed && isMap(one.wire) && sizeOf(one) === 0 && branchOf(one.branch).takesAnyObject),
    );
    if (valid.length === 0) return refuse(all, value, context);
    const reads = new Map<Written, unknown>();
    const readOf = (one: Written): unknown => {
      if (!reads.has(one)) reads.set(one, readBack(one.branch, one.wire, context, name));
      return reads.get(one);
    };
    const keepsAllOf = (one: Written, other: Written): boolean => {
      if (other.failure)
        return (
          (covers(one.wire, other.wire) && hasKeysAt(one.wire, other.failure)) || covers(readOf(one), value)
        );
      return one.wasOneWay || other.wasOneWay
        ? covers(one.wire, other.wire)
        : covers(readOf(one), readOf(other), value);
    };
    const isWhole = (one: Written): boolean =>
      valid.every((other) => other === one || keepsAllOf(one, other));
    const chosen = valid.find(
      (one) => !one.failure && isWhole(one) && isObject(value) && readsAlike(union, one, context, name),
    );
    if (chosen !== undefined) return take(chosen);
    const failure = valid.find((one) => one.failure)?.failure;
    return failure
      ? context.failWith(failure)
      : failKeeping(valid[0]?.wire, context, READS_BACK_OTHERWISE, value);
  };
}

/** Whether a wire has a scalar at each place where another branch could not say its value. */
function hasKeysAt(wire: unknown, { key, inner, earlier }: ParseFailure): boolean {
  const isThere =
    !isObject(wire) ||
    (inner !== undefined && Object.hasOwn(wire, key) && hasKeysAt(Reflect.get(wire, key), inner));
  return isThere && (earlier === undefined || hasKeysAt(wire, earlier));
}

const NOT_AN_OBJECT = wrongType('tagged', 'an object');
const TAG_IS_TEXT = wrongType('type', 'a string');

export function taggedWriter({ tag, branches, common }: DefinitionOf<'tagged'>, writerOf: WriterOf): Run {
  const declaresTag = (branch: Node): boolean =>
    fieldsAmong(readersOf(branch)).some(({ name, node }) => name === tag.name && !isTag(node));
  return (value, context, name) => {
    if (!isMap(value)) {
      return failAsOtherType(NOT_AN_OBJECT, value, context);
    }
    const given = fieldValue(value, tag.name);
    const text = given === undefined ? failAsMissing(tag.node.traits, context) : tag.node.run(given, context);
    const branch = typeof text === 'string' ? branches.get(text) : undefined;
    if (branch !== undefined && (text === given || declaresTag(branch)))
      return writerOf(branch)(value, context, name);
    if (branch !== undefined) context.fail(TAG_IS_TEXT, given);
    failSendingAsItIs(given, context);
    // With no branch, log-only mode sends the tag and the common fields.
    const { failure } = context;
    const shared = wireOrSalvage(writerOf(common)(value, context), context);
    const wire = {
      ...(failure.salvage !== undefined && { [tag.key]: failure.salvage }),
      ...(isMap(shared) && shared),
    };
    return context.failInside(revised(link(undefined, tag.key, failure), { isOwn: true }), wire);
  };
}
