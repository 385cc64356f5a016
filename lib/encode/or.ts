import { isRight } from 'fp-ts/lib/Either.js';
import { parseWith, typed } from '../core/call/boundary.js';
import { Context, FAILED, PLAIN_MODE, type Run } from '../core/call/context.js';
import { wrongType } from '../core/issues/issue-template.js';
import type { ParseFailure } from '../core/issues/parse-failure.js';
import { digitsFor, readsDigits } from '../core/json/digits-for.js';
import type { Field } from '../core/parser/definition.js';
import type { Node } from '../core/parser/node.js';
import { readsContainer } from '../core/parser/readers.js';
import { isSame } from '../core/values/same.js';
import { isMap, isObject, type Fields } from '../core/values/values.js';
import type { Branch, Choice } from '../engine/operators/or-choice.js';
import { tagsOf } from '../engine/operators/or-refusal.js';
import { choiceAmong, tryEach } from '../engine/operators/or.js';
import { isInsideLazy } from '../engine/recursion.js';
import { covers } from './compare.js';
import { commonTo } from './declared.js';
import { failAsOtherType } from './scalar.js';
import {
  adopted,
  failKeeping,
  isOnlyUnsayable,
  readBack,
  READS_BACK_OTHERWISE,
  tried,
  type WriterOf,
  type Written,
} from './writing.js';

// A union has each branch write the value. It takes a wire that loses nothing which another has, and that
// the union reads back by the branch which wrote it.

/** What one branch has made of the value. */
class Candidate {
  private read: { readonly value: unknown } | undefined;

  constructor(
    readonly branch: Branch,
    readonly written: Written,
    private readonly context: Context,
    private readonly name: string | undefined,
  ) {}

  get wire(): unknown {
    return this.written.result;
  }

  get failure(): ParseFailure | undefined {
    return this.written.failure;
  }

  get keyCount(): number {
    return isMap(this.wire) ? Object.keys(this.wire).length : 0;
  }

  /** What its own branch reads of its wire. */
  get readBack(): unknown {
    return (this.read ??= { value: readBack(this.branch.node, this.wire, this.context, this.name) }).value;
  }

  /** Whether nothing of the value is lost by taking this one in place of the other. */
  keepsAllOf(other: Candidate, value: unknown): boolean {
    if (other === this) return true;
    if (other.failure !== undefined)
      return (
        (covers(this.wire, other.wire) && hasKeysAt(this.wire, other.failure)) || covers(this.readBack, value)
      );
    return this.written.isOneWay || other.written.isOneWay
      ? covers(this.wire, other.wire)
      : covers(this.readBack, other.readBack, value);
  }

  /** Whether the union reads its wire as its branch does, from JSON text too, where a long number keeps its digits. */
  isReadAlikeBy(union: Node, choice: Choice): boolean {
    const { context, wire } = this;
    if (this.failure !== undefined || !this.isChosenIn(context, union, choice)) return false;
    // Inside a recursive parser, writing out each level would take quadratic time.
    const mayBeLong =
      !context.form && (typeof wire === 'number' || (isObject(wire) && !isInsideLazy(context)));
    const digits = mayBeLong && readsDigits(union) ? digitsFor(union, JSON.stringify(wire)) : undefined;
    if (digits === undefined) return true;
    const exact = new Context(PLAIN_MODE, false);
    exact.digits = digits;
    return this.isChosenIn(exact, union, choice);
  }

  private isChosenIn(context: Context, union: Node, choice: Choice): boolean {
    const { branch, wire, name } = this;
    let chosen: Node | undefined;
    const read = readBack(union, wire, context, name, () =>
      tryEach(choice, wire, context, name, (one) => (chosen = one)),
    );
    return (
      read !== FAILED && (chosen === branch.node || isSame(read, readBack(branch.node, wire, context, name)))
    );
  }
}

/** Whether a wire has a scalar at each place where another branch could not say its value. */
function hasKeysAt(wire: unknown, { key, inner, earlier }: ParseFailure): boolean {
  const isThere =
    !isObject(wire) ||
    (inner !== undefined && Object.hasOwn(wire, key) && hasKeysAt(Reflect.get(wire, key), inner));
  return isThere && (earlier === undefined || hasKeysAt(wire, earlier));
}

/** Those whose branch the value fits. As in reading, a map that would only make `{}` does not, if another has keys of it. */
function fitting(all: readonly Candidate[], value: unknown): Candidate[] {
  const isClaimed = all.some(
    (one) => one.keyCount > 0 || (isMap(value) && one.failure?.inner?.received !== undefined),
  );
  return all.filter(({ failure, wire, keyCount, branch }) =>
    failure
      ? isOnlyUnsayable(failure)
      : !(isClaimed && branch.takesAnyObject && isMap(wire) && keyCount === 0),
  );
}

/** What the enums and literals of a branch say of the value. A wire has them under their keys, refused ones too. */
function tagsIn({ branch, wire }: Candidate): 'literal' | 'enum' | 'none' | 'contradicted' {
  const verdicts = branch.ways.map((way) => {
    const sent = tagsOf(way).filter(({ key }) => isMap(wire) && wire[key] !== undefined);
    const matches = ({ key, node }: Field): boolean => isRight(parseWith(node, typed<Fields>(wire)[key]));
    if (!sent.every(matches)) return 'contradicted';
    return sent.some(({ readers }) => readers.every(({ members }) => members.length === 1))
      ? 'literal'
      : sent.length > 0
        ? 'enum'
        : 'none';
  });
  return (
    (['literal', 'enum', 'none', 'contradicted'] as const).find((one) => verdicts.includes(one)) ?? 'none'
  );
}

/** The one branch that the value's tags choose: by a literal, or by an enum if they rule out all others. */
function chosenByTags(candidates: readonly Candidate[]): Candidate | undefined {
  const open = candidates.filter((one) => tagsIn(one) !== 'contradicted');
  const chosen = open.filter(
    (one) => tagsIn(one) === 'literal' || (open.length === 1 && tagsIn(one) === 'enum'),
  );
  return chosen.length === 1 ? chosen[0] : undefined;
}

/** For a value that fits no branch. Unless its tags choose one, log-only mode sends only what all branches of its type declare. */
function refuse(
  all: readonly Candidate[],
  union: Node,
  choice: Choice,
  value: unknown,
  context: Context,
): unknown {
  const ofType = all.filter(({ failure }) => failure?.fitted ?? true);
  const chosen = chosenByTags(ofType);
  if (chosen?.failure) return adopted(chosen.written, context);
  const issuesIn = ({ failure }: Candidate): number => failure?.count ?? 0;
  const [likeliest] = ofType
    .filter(({ failure }) => failure)
    .sort((a, b) => b.keyCount - a.keyCount || issuesIn(a) - issuesIn(b));
  if (likeliest === undefined)
    return failAsOtherType(
      wrongType('or', choice.expects),
      value,
      context,
      readsContainer(union) ? union : undefined,
    );
  adopted(likeliest.written, context);
  return failKeeping(commonTo(ofType.map(({ wire }) => wire)), context);
}

export function orWriter(union: Node, branches: readonly Node[], writerOf: WriterOf): Run {
  const choice = choiceAmong(branches);
  return (value, context, name) => {
    const all: Candidate[] = [];
    for (const branch of choice.branches) {
      const one = new Candidate(branch, tried(writerOf(branch.node), value, context, name), context, name);
      if (context.hitLimit) return FAILED;
      // Nothing can be lost of a scalar, so the first branch that works will do.
      if (!isObject(value) && one.isReadAlikeBy(union, choice)) return adopted(one.written, context);
      all.push(one);
    }
    const fits = fitting(all, value);
    if (fits.length === 0) return refuse(all, union, choice, value, context);
    const isWhole = (one: Candidate): boolean =>
      !one.failure && fits.every((other) => one.keepsAllOf(other, value));
    const chosen = isObject(value)
      ? fits.find((one) => isWhole(one) && one.isReadAlikeBy(union, choice))
      : undefined;
    const reported = chosen ?? fits.find(({ failure }) => failure);
    return reported
      ? adopted(reported.written, context)
      : failKeeping(fits[0]?.wire, context, READS_BACK_OTHERWISE, value);
  };
}
