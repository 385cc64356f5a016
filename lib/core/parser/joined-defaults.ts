import { Context, FAILED, PLAIN_MODE, type Run } from '../call/context.js';
import { isArray, isMap } from '../values/values.js';
import { withClientKeys } from './client-keys.js';
import type { DefinitionOf } from './definition.js';
import { convertsMore, merged } from './merge.js';
import { isTag, mayBeContainer } from './readers.js';
import { REQUIRED, type Default, type IfAbsent } from './traits.js';

// What becomes of a default when another parser reads it, after its own or beside it.

/** The default as `step` makes it. */
export function defaultThrough(given: Default, step: Run, mayFail = true): Default {
  const produce = (context: Context): unknown => {
    const value = given.produce(context);
    if (value === FAILED) return value;
    // The default is the programmer's, so options about the client's input do not apply to it.
    const own = new Context(PLAIN_MODE, context.form && given.isUnticked === true);
    const result = step(value, own);
    return result === FAILED ? context.failWith(own.failure) : result;
  };
  return { ...given, produce, isFixed: false, mayFail: mayFail || given.mayFail };
}

/** One side's default, as far as the `other` side has a say: it reads an unticked box, and adds its fields to a structure. */
function completed(given: Default, { left, right, sides }: DefinitionOf<'join'>, other: 0 | 1): Default {
  if (!given.isUnticked && !mayBeContainer(other === 0 ? left : right)) return given;
  return defaultThrough(given, (value, context) => {
    if (!given.isUnticked && !isMap(value) && !isArray(value)) return value;
    const added = sides()[other].run(
      given.isUnticked ? false : withClientKeys([left, right], value),
      context,
    );
    if (added === FAILED) return FAILED;
    return other === 0 ? merged(added, value, [left], [right]) : merged(value, added, [left], [right]);
  });
}

/** What a join gives when it is absent, from what its sides give. A default counts first, and then `required`. */
export function ifBothAbsent(
  join: DefinitionOf<'join'>,
  first: IfAbsent | undefined,
  second: IfAbsent | undefined,
): IfAbsent | undefined {
  const { left, right } = join;
  // A union chooses its branch before any default is looked at.
  if (isTag(left) || isTag(right)) return REQUIRED;
  if (first?.kind !== 'default') {
    if (second?.kind === 'default') return completed(second, join, 0);
    return first?.kind === 'required' ? first : (second ?? first);
  }
  if (second?.kind !== 'default') return completed(first, join, 1);
  if (first === second) return second;
  const counting = convertsMore([left], [right], first.value, second.value) ? first : second;
  if (first.isFixed && second.isFixed) return counting;
  const both = defaultThrough(first, (value, context) => {
    const other = second.produce(context);
    return other === FAILED ? FAILED : merged(value, other, [left], [right]);
  });
  return { ...both, value: counting.value, isUnticked: second.isUnticked };
}
