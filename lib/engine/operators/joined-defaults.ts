import { FAILED, type Run } from '../../core/call/context.js';
import { withClientKeys } from '../../core/parser/client-keys.js';
import type { DefinitionOf } from '../../core/parser/definition.js';
import type { Node } from '../../core/parser/node.js';
import { isTag, mayBeContainer } from '../../core/parser/readers.js';
import { REQUIRED, type Default, type IfAbsent, type Traits } from '../../core/parser/traits.js';
import { isArray, isMap } from '../../core/values/values.js';
import { defaultThrough } from './defaults.js';
import { merged } from './merge.js';

type Acquainted = DefinitionOf<'join'>['acquainted'];

/** One side's default, as far as the other side has a say: it reads an unticked box, and adds its fields to a structure. */
function forBoth(given: Default, owner: Node, other: Node, acquainted: Acquainted): Default {
  if (!given.isUnticked && !mayBeContainer(other)) return given;
  let reader: Node | undefined;
  const complete: Run = (value, context) => {
    if (!given.isUnticked && !isMap(value) && !isArray(value)) return value;
    const sent = given.isUnticked ? false : withClientKeys([owner, other], value);
    const added = (reader ??= acquainted(owner, other)[1]).run(sent, context);
    return added === FAILED ? FAILED : merged(value, added, sent, [owner, other]);
  };
  return defaultThrough(given, complete);
}

/** What a field gives when it is absent, if two parsers read it. A default counts first, and then `required`. */
export function ifBothAbsent(
  left: Node,
  right: Node,
  acquainted: Acquainted,
  view: (traits: Traits) => Traits,
): IfAbsent | undefined {
  const [first, second] = [view(left.traits).ifAbsent, view(right.traits).ifAbsent];
  // A union chooses its branch before any default is looked at.
  if (isTag(left) || isTag(right)) return REQUIRED;
  if (first?.kind !== 'default') {
    if (second?.kind === 'default') return forBoth(second, right, left, acquainted);
    return first?.kind === 'required' ? first : (second ?? first);
  }
  if (second?.kind !== 'default') return forBoth(first, left, right, acquainted);
  if (first === second || (first.isFixed && second.isFixed)) return second;
  const both = defaultThrough(first, (value, context) => {
    const other = second.produce(context);
    return other === FAILED ? FAILED : merged(value, other, undefined, [left, right]);
  });
  return { ...both, value: second.value, isUnticked: second.isUnticked };
}
