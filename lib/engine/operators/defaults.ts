import { Context, FAILED, PLAIN_MODE, type Run } from '../../core/call/context.js';
import { issuesOf } from '../../core/issues/pending-issue.js';
import type { Definition } from '../../core/parser/definition.js';
import type { Node } from '../../core/parser/node.js';
import { containsLazy } from '../../core/parser/readers.js';
import type { Default } from '../../core/parser/traits.js';
import { mistake, synchronous } from '../../core/text/mistakes.js';
import {
  hasTag,
  isArray,
  isDate,
  isObject,
  isPlainObject,
  putOwn,
  type Fields,
} from '../../core/values/values.js';
import { withoutLazies } from '../deferred.js';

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

/** Reads the text of a default with the branded branches. It stays text if another branch could give it. */
function readerOfBranches(branches: readonly Definition[]): Run | undefined {
  const readers = branches.map(brandReaderOf);
  if (readers.every((reader) => reader === undefined)) return undefined;
  return (text, context) => {
    for (const [index, { run }] of branches.entries()) {
      const result = (readers[index] ?? run)(text, context);
      if (result !== FAILED && (readers[index] !== undefined || result === text)) return result;
    }
    return readers.includes(undefined) ? text : FAILED;
  };
}

/** The rule of the parser that gives this one a branded type, if there is one. */
function brandReaderOf(definition: Definition): Run | undefined {
  const own = definition.isBranded && definition.run;
  if (definition.kind === 'or')
    return readerOfBranches(definition.branches.map((one) => one.definition)) ?? own;
  if (definition.kind === 'pipe') return brandReaderOf(definition.next.definition) ?? own;
  const keepsType = 'inner' in definition && definition.kind !== 'transform' && definition.kind !== 'json';
  return (keepsType ? brandReaderOf(definition.inner.definition) : undefined) ?? own;
}

/** Text becomes what a branded parser gives for it, since only the parser can make a branded value. */
function branded(value: unknown, node: Node): unknown {
  const readDefault = typeof value === 'string' ? brandReaderOf(withoutLazies(node).definition) : undefined;
  if (readDefault === undefined) return value;
  const context = new Context(PLAIN_MODE, false);
  const result = readDefault(value, context);
  if (result !== FAILED) return result;
  throw new TypeError(`The default ${JSON.stringify(value)} ${issuesOf(context.failure)[0].message}`);
}

const isFunction = (value: unknown): value is () => unknown => typeof value === 'function';

export function defaultOf(given: unknown, node: Node): Default {
  if (given === undefined) throw mistake('A default', 'a value', given);
  if (isFunction(given)) {
    const produce = (): unknown => branded(synchronous('The function given to default', given()), node);
    return { kind: 'default', produce, value: undefined, isFixed: false };
  }
  // Whether a `P.lazy` is branded shows only once it is used.
  if (typeof given === 'string' && containsLazy(node))
    return {
      ...defaultOf(() => given, node),
      get value() {
        return branded(given, node);
      },
    };
  const value = copyOf(branded(given, node));
  return { kind: 'default', produce: () => copyOf(value), value, isFixed: !isObject(value) };
}
