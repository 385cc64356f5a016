import { Context, FAILED, PLAIN_MODE, type Run } from '../../core/context.js';
import type { Definition } from '../../core/definition.js';
import { issuesOf } from '../../core/issues/pending-issue.js';
import { mistake, synchronous } from '../../core/mistakes.js';
import { changed, NO_TRAITS, type IfAbsent, type Traits } from '../../core/traits.js';
import { hasTag, isArray, isDate, isObject, isPlainObject, putOwn, type Fields } from '../../core/values.js';

// By hand, because structuredClone refuses functions and strips class instances of their class.
function copyOf(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (isArray(value)) return value.map(copyOf);
  if (isDate(value)) return new Date(value.getTime());
  if (hasTag<Set<unknown>>(value, 'Set')) return new Set(Array.from(value, copyOf));
  if (hasTag<Map<unknown, unknown>>(value, 'Map'))
    return new Map(Array.from(value, ([key, inner]) => [key, copyOf(inner)]));
  if (!isPlainObject(value)) return value;
  const copy: Fields = {};
  for (const [key, inner] of Object.entries(value)) putOwn(copy, key, copyOf(inner));
  return copy;
}

/** Text becomes what a branded parser gives for it, since only the parser can make a branded value. */
function branded(value: unknown, { readDefault }: Definition): unknown {
  if (value === undefined) throw mistake('A default', 'a value', value);
  if (typeof value !== 'string' || readDefault === undefined) return value;
  const context = new Context(PLAIN_MODE, false);
  const result = readDefault(value, context);
  if (result !== FAILED) return result;
  throw new TypeError(`The default ${JSON.stringify(value)} ${issuesOf(context.failure)[0].message}`);
}

const isFunction = (value: unknown): value is () => unknown => typeof value === 'function';

export function defaultOf(given: unknown, definition: Definition): IfAbsent {
  if (isFunction(given)) {
    const produce = (): unknown => {
      const value = synchronous('The function given to default', given());
      return value === undefined ? value : branded(value, definition);
    };
    return { kind: 'default', produce, value: undefined, isFixed: false };
  }
  const value = copyOf(branded(given, definition));
  return { kind: 'default', produce: () => copyOf(value), value, isFixed: !isObject(value) };
}

function ifAbsentThrough(ifAbsent: IfAbsent | undefined, convert: Run): IfAbsent | undefined {
  if (ifAbsent?.kind !== 'default') return ifAbsent;
  const produce = (context: Context): unknown => {
    const value = ifAbsent.produce(context);
    if (value === FAILED) return value;
    // The default is the programmer's, so options about the client's input do not apply to it.
    const own = new Context(PLAIN_MODE, false);
    const result = convert(value, own);
    return result === FAILED ? context.failWith(own.failure) : result;
  };
  return { kind: 'default', produce, value: ifAbsent.value, isFixed: false, isAnswer: ifAbsent.isAnswer };
}

/** Puts a default that is the client's answer to a later test, as a value that was sent would be. */
export function withAnswerThrough(traits: Traits, test: Run): Traits {
  if (traits === NO_TRAITS) return traits;
  return changed(traits, ({ ifAbsent }) => ({
    ifAbsent: ifAbsent?.kind === 'default' && ifAbsent.isAnswer ? ifAbsentThrough(ifAbsent, test) : ifAbsent,
  }));
}

/** Passes a default through a conversion that comes after it, so that the field's type holds. */
export function withDefaultThrough(traits: Traits, convert: Run): Traits {
  if (traits === NO_TRAITS) return traits;
  return changed(traits, ({ ifAbsent }) => ({ ifAbsent: ifAbsentThrough(ifAbsent, convert) }));
}
