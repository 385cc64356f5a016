import { Context, FAILED, PLAIN_MODE, type Failed } from '../../core/call/context.js';
import { factsFor } from '../../core/issues/issue-template.js';
import type { IssueFacts } from '../../core/issues/issue.js';
import { marked, type ParseFailure } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/parser/marks.js';
import { readersOf } from '../../core/parser/readers.js';
import { textOf } from '../../core/text/text.js';
import type { Fields } from '../../core/values/values.js';
import { bestOf, hasVote, type Branch, type Way } from './or-choice.js';

/** A branch after it has been tried in vain. */
export interface TriedBranch {
  readonly branch: Branch;
  readonly failure: ParseFailure;
  /** What the branch warned of, which counts only if it is the one that the `or` goes on with. */
  readonly stripped: readonly ParseFailure[] | undefined;
}

// A literal that matches outweighs the enums of any written map.
const LITERAL_WEIGHT = 1000;

/** How well the input matches the literal and enum fields of these maps; 0 if it contradicts a literal. */
function tagScore(way: Way, input: Fields, context: Context): number {
  let score = 0;
  for (const { key, node } of way.flatMap(({ fields }) => fields)) {
    const readers = readersOf(node);
    if (!readers.every((reader) => reader.kind === 'enum') || !hasVote(key, node, input, context)) continue;
    const isLiteral = readers.length === 1 && readers[0]?.members.length === 1;
    const matches = readers.some(
      ({ run }) => run(input[key], new Context(PLAIN_MODE, context.form)) !== FAILED,
    );
    if (matches) score += isLiteral ? LITERAL_WEIGHT : 1;
    else if (isLiteral) return 0;
  }
  return score;
}

/** The one branch that a value was clearly meant for: the only one of its type, or the best match of its tags. */
function meantAmong(
  fitted: readonly TriedBranch[],
  value: unknown,
  context: Context,
): TriedBranch | undefined {
  if (fitted.length < 2) return fitted[0];
  const scores = fitted.map(({ branch }) => bestOf(branch, tagScore, value, context));
  const best = Math.max(...scores);
  const index = scores.indexOf(best);
  return best > 0 && index === scores.lastIndexOf(best) ? fitted[index] : undefined;
}

/** A rounded number is of the type that the alternatives name, so listing them would explain nothing. */
function isInexact({ failure: { template } }: TriedBranch): boolean {
  return template !== undefined && factsFor(template).cause === 'inexact';
}

function factsOfBranches(tried: readonly TriedBranch[]): IssueFacts {
  const codes = [...new Set(tried.flatMap(({ failure }) => failure.template?.code ?? []))];
  return tried.some(isInexact) ? { codes, cause: 'inexact' } : { codes };
}

/** Reports the branch that was clearly meant, or else one issue that lists the alternatives. */
export function refuse(
  tried: readonly TriedBranch[],
  value: unknown,
  context: Context,
  expects: () => string,
): Failed {
  const fitted = tried.filter(({ failure }) => failure.fitted);
  const meant = meantAmong(fitted, value, context);
  const chosen = meant ?? fitted[0];
  if (chosen?.stripped !== undefined) context.warnings?.push(...chosen.stripped);
  if (meant !== undefined) return context.failWith(meant.failure);

  const isIncorrect = ({ failure }: TriedBranch): boolean => failure.template?.kind === 'incorrect';
  const kind = tried.every(isIncorrect) || fitted.some(isIncorrect) ? 'incorrect' : 'invalid';
  const single = !tried.some(({ branch }) => branch.readsContainer);
  const message = (): string => {
    const inexact = tried.find(isInexact)?.failure.template;
    return inexact === undefined ? `must be ${expects()}` : textOf(inexact.message);
  };
  context.fail(
    { kind, code: 'or', message, facts: () => factsOfBranches(tried), single, fitted: chosen !== undefined },
    value,
  );
  if (chosen !== undefined) context.failure.salvage = chosen.failure.salvage;
  // The one issue stands for those of the branches, so it hides and raises as they would.
  const marks = tried.reduce<number>((all, { failure }) => all | failure.marks, Mark.none);
  const enforced = chosen !== undefined && chosen.failure.fatal > 0 ? Mark.enforced : Mark.none;
  return context.failWith(marked(context.failure, marks | enforced));
}
