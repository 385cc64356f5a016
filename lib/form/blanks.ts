import { runUnder } from '../core/call/branch-memo.js';
import { FAILED, type Context } from '../core/call/context.js';
import type { Definition } from '../core/parser/definition.js';
import { whenAbsent, type Node } from '../core/parser/node.js';
import { ifAbsentOf, isRequired } from '../core/parser/presence.js';
import { fieldsAmong, readersOf } from '../core/parser/readers.js';
import { looksEmpty } from '../core/text/invisible.js';
import { isBlank, isMap, isObject } from '../core/values/values.js';
import { MAX_LEVELS } from './limits.js';

/** Form libraries have `null` for a radio group with no choice, and `NaN` for an empty number. */
function isUntouched(value: unknown, context: Context): boolean {
  return (value === null || Number.isNaN(value)) && context.isInFormParser;
}

/** Whether a value that a parser has refused is a form's way of sending nothing. */
export function isRefusedBlank(value: unknown, context: Context): boolean {
  if (!context.form || context.hitLimit) return false;
  return typeof value === 'string' ? looksEmpty(value) : isBlank(value) || isUntouched(value, context);
}

/** Unlike a text input, a file input never shows what is stored, so leaving it empty clears nothing. */
export const isUntouchedFile = (blank: unknown): boolean => isObject(blank);

/** What the parser gives for `null` in place of a blank, or `undefined` if it refuses that too. */
export function blankAsNull(node: Node, context: Context, key: string | number = 0): unknown {
  const result = runUnder(key, node, null, context, typeof key === 'string' ? key : undefined);
  return result === FAILED && !context.hitLimit ? undefined : result;
}

/** The same for a field or an entry, which may be absent. */
export function clearedBy(blank: unknown, node: Node, context: Context, name: string): unknown {
  return isUntouchedFile(blank) ? undefined : blankAsNull(node, context, name);
}

/** What a record's value gives for a blank that its parser has refused. */
export function blankAsAbsent(blank: unknown, node: Node, context: Context, name: string): unknown {
  const asNull = clearedBy(blank, node, context, name);
  return asNull === undefined ? whenAbsent(node, context) : asNull;
}

/** Whether a form has said nothing by this value: it is a blank that counts as absent, or a group of only such. */
export function saysNothing(node: Node, value: unknown, context: Context, name: string, depth = 0): boolean {
  if (isRefusedBlank(value, context))
    return (
      runUnder(name, node, value, context, name) === FAILED &&
      clearedBy(value, node, context, name) === undefined
    );
  if (!context.form || !isMap(value) || depth === MAX_LEVELS) return false;
  const fields = fieldsAmong(readersOf(node));
  const isUnsaid = (key: string): boolean => {
    const field = fields.find((one) => one.key === key);
    return field !== undefined && saysNothing(field.node, value[key], context, key, depth + 1);
  };
  const keys = Object.keys(value);
  const { memo } = context;
  context.memo = memo?.under(name, node, value);
  const isEmpty = keys.length > 0 && keys.every(isUnsaid);
  context.memo = memo;
  return isEmpty;
}

/** Whether it is a required map with a checkbox in it, of which a browser may send nothing at all. */
export function isGroupOfBoxes(node: Node, seen = new Set<Definition>(), depth = 0): boolean {
  if (!isRequired(node) || depth === MAX_LEVELS || seen.has(node.definition)) return false;
  seen.add(node.definition);
  const readers = readersOf(node);
  if (readers.some(({ kind }) => kind !== 'map')) return false;
  return fieldsAmong(readers).some((field) => {
    const ifAbsent = ifAbsentOf(field.node);
    return ifAbsent?.kind === 'default' ? ifAbsent.isUnticked : isGroupOfBoxes(field.node, seen, depth + 1);
  });
}
