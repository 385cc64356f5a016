import { Context, FAILED, PLAIN_MODE, type Failed } from '../../core/context.js';
import type { Field, MapLayout } from '../../core/definition.js';
import { factsFor } from '../../core/issues/issue-template.js';
import type { IssueFacts } from '../../core/issues/issue.js';
import { marked, type ParseFailure } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/marks.js';
import { isRequired, type Node } from '../../core/node.js';
import { restTakes } from '../../core/other-keys.js';
import { isContainer, mapsOf, readersOf } from '../../core/readers.js';
import { textOf } from '../../core/text.js';
import { isMap, ownValue, type Fields } from '../../core/values.js';

/** A branch of an `or`, with what is needed to tell whether a value was meant for it. */
export interface Branch {
  readonly node: Node;
  /** The maps that read the branch's input. */
  readonly maps: readonly MapLayout[];
  readonly readsContainer: boolean;
  /** Its maps have fields, but none that is required, so it accepts any object that has none of their keys. */
  readonly takesAnyObject: boolean;
}

/** A branch after it has been tried in vain. */
export interface TriedBranch {
  readonly branch: Branch;
  readonly failure: ParseFailure;
  /** What the branch warned of, which counts only if it is the one that the `or` goes on with. */
  readonly stripped: readonly ParseFailure[] | undefined;
}

export function branchOf(node: Node): Branch {
  const maps = mapsOf(node);
  const containers = readersOf(node).filter(isContainer);
  const isOptional = ({ fields, rest }: MapLayout): boolean =>
    (fields.length > 0 || rest !== undefined) && !fields.some((field) => isRequired(field.node));
  const takesAnyObject = maps.length > 0 && maps.length === containers.length && maps.every(isOptional);
  return { node, maps, readsContainer: containers.length > 0, takesAnyObject };
}

function bestOf({ maps }: Branch, score: (map: MapLayout) => number): number {
  return maps.reduce((best, map) => Math.max(best, score(map)), 0);
}

/**
 * The branches, with the maps reordered among themselves: those that declare more of the input's keys
 * first. A map is left out if it would only make `{}` of an input that another map has keys of.
 */
export function inOrderFor(input: Fields, branches: readonly Branch[]): readonly Branch[] {
  const maps = branches.filter((branch) => branch.maps.length > 0);
  if (maps.length < 2) return branches;
  const declared = (map: MapLayout): number =>
    map.fields.reduce((count, { key }) => (ownValue(input, key) === undefined ? count : count + 1), 0) +
    (map.rest === undefined ? 0 : Object.keys(input).filter((key) => restTakes(map, key)).length);
  const ranked = maps
    .map((branch) => ({ branch, count: bestOf(branch, declared) }))
    .sort((a, b) => b.count - a.count);
  const isClaimed = (ranked[0]?.count ?? 0) > 0;
  const places = ranked
    .filter(({ branch, count }) => count > 0 || !isClaimed || !branch.takesAnyObject)
    .values();
  return branches.flatMap((branch) =>
    branch.maps.length > 0 ? (places.next().value?.branch ?? []) : branch,
  );
}

// A literal that matches outweighs the enums of any written map.
const LITERAL_WEIGHT = 1000;

/** How well the input matches a map's literal and enum fields; 0 if it contradicts a literal. */
function tagScore(fields: readonly Field[], input: Fields): number {
  let score = 0;
  for (const { key, node } of fields) {
    const value = ownValue(input, key);
    const readers = value === undefined ? [] : readersOf(node);
    if (readers.length === 0 || !readers.every((reader) => reader.kind === 'enum')) continue;
    const isLiteral = readers.length === 1 && readers[0]?.members.length === 1;
    const matches = readers.some(({ run }) => run(value, new Context(PLAIN_MODE, false)) !== FAILED);
    if (matches) score += isLiteral ? LITERAL_WEIGHT : 1;
    else if (isLiteral) return 0;
  }
  return score;
}

/** The one branch that a value was clearly meant for: the only one of its type, or the best match of its tags. */
function meantAmong(fitted: readonly TriedBranch[], value: unknown): TriedBranch | undefined {
  if (fitted.length < 2 || !isMap(value)) return fitted.length === 1 ? fitted[0] : undefined;
  const scores = fitted.map(({ branch }) => bestOf(branch, ({ fields }) => tagScore(fields, value)));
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
  const meant = meantAmong(fitted, value);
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
