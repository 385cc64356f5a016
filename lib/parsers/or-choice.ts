import { Context, FAILED, PLAIN_MODE, type Failed } from '../core/context.js';
import { Mark, marked, type Failure } from '../core/failure.js';
import { isRequired, type Field, type Node } from '../core/node.js';
import { readersOf } from '../core/readers.js';
import { isMap, ownValue, type Fields } from '../core/values.js';

/** A branch of an `or`, with what is needed to tell whether a value was meant for it. */
export interface Branch {
  readonly node: Node;
  /** The fields of each map that reads the branch's input. */
  readonly maps: readonly (readonly Field[])[];
  readonly isStructure: boolean;
  /** Its maps have fields, but none that is required, so it accepts any object that has none of their keys. */
  readonly takesAnyObject: boolean;
}

export interface Refusal {
  readonly branch: Branch;
  readonly failure: Failure;
  /** What the branch warned of, which counts only if it is the one that the `or` goes on with. */
  readonly stripped: readonly Failure[] | undefined;
}

export function branchOf(node: Node): Branch {
  const readers = readersOf(node);
  const maps = readers.flatMap(({ fields }) => (fields === undefined ? [] : [fields]));
  const structures = readers.filter(({ structure }) => structure !== undefined);
  const isOptional = (fields: readonly Field[]): boolean =>
    fields.length > 0 && !fields.some((field) => isRequired(field.node));
  const takesAnyObject = maps.length > 0 && maps.length === structures.length && maps.every(isOptional);
  return { node, maps, isStructure: structures.length > 0, takesAnyObject };
}

function bestOf({ maps }: Branch, score: (fields: readonly Field[]) => number): number {
  return maps.reduce((best, fields) => Math.max(best, score(fields)), 0);
}

/**
 * The branches, with the maps reordered among themselves: those that declare more of the input's keys
 * first. A map is left out if it would only make `{}` of an input that another map has keys of.
 */
export function inOrderFor(input: Fields, branches: readonly Branch[]): readonly Branch[] {
  const maps = branches.filter((branch) => branch.maps.length > 0);
  if (maps.length < 2) return branches;
  const declared = (fields: readonly Field[]): number =>
    fields.reduce((count, { key }) => (ownValue(input, key) === undefined ? count : count + 1), 0);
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

/** What an input must not have for `inOrderFor` to be sure to try this branch: the keys of the other maps. */
export function rivalKeys(branch: Branch, branches: readonly Branch[]): string[] {
  const keysOf = ({ maps }: Branch): string[] => maps.flat().map(({ key }) => key);
  const own = keysOf(branch);
  return branch.takesAnyObject
    ? [...new Set(branches.flatMap(keysOf))].filter((key) => !own.includes(key))
    : [];
}

// A literal that matches outweighs the enums of any written map.
const LITERAL_WEIGHT = 1000;

/** How well the input matches a map's literal and enum fields; 0 if it contradicts a literal. */
function tagScore(fields: readonly Field[], input: Fields): number {
  let score = 0;
  for (const { key, node } of fields) {
    const value = ownValue(input, key);
    const readers = value === undefined ? [] : readersOf(node);
    if (readers.length === 0 || readers.some(({ members }) => members === undefined)) continue;
    const isLiteral = readers.length === 1 && readers[0]?.members?.length === 1;
    const matches = readers.some(({ run }) => run(value, new Context(PLAIN_MODE, false)) !== FAILED);
    if (matches) score += isLiteral ? LITERAL_WEIGHT : 1;
    else if (isLiteral) return 0;
  }
  return score;
}

function meantAmong(fitted: readonly Refusal[], value: unknown): Refusal | undefined {
  if (fitted.length < 2 || !isMap(value)) return fitted.length === 1 ? fitted[0] : undefined;
  const scores = fitted.map(({ branch }) => bestOf(branch, (fields) => tagScore(fields, value)));
  const best = Math.max(...scores);
  const index = scores.indexOf(best);
  return best > 0 && index === scores.lastIndexOf(best) ? fitted[index] : undefined;
}

/** Reports the branch that was clearly meant, or else one issue that lists the alternatives. */
export function refuse(
  refusals: readonly Refusal[],
  value: unknown,
  context: Context,
  expects: () => string,
): Failed {
  const fitted = refusals.filter(({ failure }) => failure.fitted);
  const meant = meantAmong(fitted, value);
  const chosen = meant ?? fitted[0];
  if (chosen?.stripped !== undefined) context.warnings?.push(...chosen.stripped);
  if (meant !== undefined) return context.failWith(meant.failure);

  const isIncorrect = ({ failure }: Refusal): boolean => failure.problem?.kind === 'incorrect';
  const kind = refusals.every(isIncorrect) || fitted.some(isIncorrect) ? 'incorrect' : 'invalid';
  const single = !refusals.some(({ branch }) => branch.isStructure);
  context.fail(
    { kind, code: 'or', message: () => `must be ${expects()}`, single, fitted: chosen !== undefined },
    value,
  );
  if (chosen !== undefined) context.failure.salvage = chosen.failure.salvage;
  // The one issue stands for those of the branches, so it hides and raises as they would.
  const marks = refusals.reduce<number>((all, { failure }) => all | failure.marks, Mark.none);
  const enforced = chosen !== undefined && chosen.failure.fatal > 0 ? Mark.enforced : Mark.none;
  return context.failWith(marked(context.failure, marks | enforced));
}
