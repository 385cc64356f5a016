import { Context, FAILED, PLAIN_MODE, type Failed } from '../../core/call/context.js';
import { factsFor, type IssueTemplate } from '../../core/issues/issue-template.js';
import type { IssueFacts, IssueKind } from '../../core/issues/issue.js';
import { marked, type ParseFailure } from '../../core/issues/parse-failure.js';
import type { DefinitionOf, Field } from '../../core/parser/definition.js';
import { Mark } from '../../core/parser/marks.js';
import { readersOf } from '../../core/parser/readers.js';
import { textOf } from '../../core/text/text.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import type { Fields } from '../../core/values/values.js';
import { bestOf, hasVote, type Branch, type Choice, type Way } from './or-choice.js';

/** A branch after it has been tried in vain. */
export interface TriedBranch {
  readonly branch: Branch;
  readonly failure: ParseFailure;
  /** What the branch warned of, which counts only if it is the one that the `or` goes on with. */
  readonly stripped: readonly ParseFailure[] | undefined;
}

// A literal that matches outweighs the enums of any written map.
const LITERAL_WEIGHT = 1000;

const tags = new WeakMap<Way, readonly (Field & { readonly readers: readonly DefinitionOf<'enum'>[] })[]>();

/** The fields that only enums and literals read. */
export const tagsOf = (way: Way): NonNullable<ReturnType<typeof tags.get>> =>
  getOrCreate(tags, way, () =>
    way.maps
      .flatMap(({ fields }) => fields)
      .flatMap((field) => {
        const readers = readersOf(field.node);
        return readers.every((reader) => reader.kind === 'enum') ? { ...field, readers } : [];
      }),
  );

/** How well the input matches the literal and enum fields of these maps; 0 if it contradicts a literal. */
function tagScore(way: Way, input: Fields, context: Context): number {
  let score = 0;
  for (const { key, node, readers } of tagsOf(way)) {
    if (!hasVote(key, node, input, context)) continue;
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
function isInexact(template: IssueTemplate | undefined): boolean {
  return template !== undefined && factsFor(template).cause === 'inexact';
}

/** The issue that lists the alternatives. `templates` are those of the branches that have refused the value as a whole. */
function noBranchFits(
  kind: IssueKind,
  templates: readonly (IssueTemplate | undefined)[],
  expects: () => string,
  single: boolean,
  fitted: boolean,
): IssueTemplate {
  const message = (): string => textOf(templates.find(isInexact)?.message ?? `must be ${expects()}`);
  const facts = (): IssueFacts => {
    const codes = [...new Set(templates.flatMap((template) => template?.code ?? []))];
    return templates.some(isInexact) ? { codes, cause: 'inexact' } : { codes };
  };
  return { kind, code: 'or', message, facts, single, fitted };
}

/** Reports the branch that was clearly meant, or else one issue that lists the alternatives. */
export function refuse(
  tried: readonly TriedBranch[],
  value: unknown,
  context: Context,
  { expects }: Choice,
): Failed {
  const fitted = tried.filter(({ failure }) => failure.fitted);
  const meant = meantAmong(fitted, value, context);
  const chosen = meant ?? fitted[0];
  if (chosen?.stripped !== undefined) context.warnings?.push(...chosen.stripped);
  if (meant !== undefined) return context.failWith(meant.failure);

  const isIncorrect = ({ failure }: TriedBranch): boolean => failure.template?.kind === 'incorrect';
  const kind = tried.every(isIncorrect) || fitted.some(isIncorrect) ? 'incorrect' : 'invalid';
  const single = !tried.some(({ branch }) => branch.readsContainer);
  // The issue keeps only these of the branches' failures, since a memo may hold one for every item.
  const templates = tried.map(({ failure }) => failure.template);
  context.fail(noBranchFits(kind, templates, expects, single, chosen !== undefined), value);
  if (chosen !== undefined) context.failure.salvage = chosen.failure.salvage;
  // The one issue stands for those of the branches, so it hides and raises as they would.
  const marks = tried.reduce<number>((all, { failure }) => all | failure.marks, Mark.none);
  const enforced = chosen !== undefined && chosen.failure.fatal > 0 ? Mark.enforced : Mark.none;
  return context.failWith(marked(context.failure, marks | enforced));
}
