import { FAILED, type Context, type Run } from '../core/call/context.js';
import { whenAbsent, type Node } from '../core/parser/node.js';
import { fieldsAmong, readersOf } from '../core/parser/readers.js';
import { isSame } from '../core/values/same.js';
import { isArray, isPlainObject } from '../core/values/values.js';
import { blankAsNull } from '../form/blanks.js';
import { failKeeping, NEEDS_JSON, WRITING } from './writing.js';

const isEmpty = (wire: unknown): boolean =>
  wire === null || ((isArray(wire) || isPlainObject(wire)) && Object.keys(wire).length === 0);

/**
 * A query or form has no `null`, `[]` or `{}`. This gives what the parser reads as the same: a blank, a group
 * with one blank, or nothing (`undefined`) for a field with that default. An item has no `name`.
 */
function spelledInForm(node: Node, wire: unknown, context: Context, name?: string): unknown {
  if (!isEmpty(wire)) return wire;
  const meant = node.run(wire, context, name);
  const read = (sent: unknown): unknown => {
    const result = node.run(sent, context, name);
    return result === FAILED && sent === '' ? blankAsNull(node, context, name) : result;
  };
  if (isSame(read(''), meant)) return '';
  if (name !== undefined && isSame(whenAbsent(node, context), meant)) return undefined;
  const groups = wire === null ? [] : fieldsAmong(readersOf(node)).map(({ key }) => ({ [key]: '' }));
  return (
    groups.find((group) => isSame(read(group), meant)) ?? failKeeping(undefined, context, NEEDS_JSON, wire)
  );
}

/** Writes a field, an entry or an item. It gives `undefined` for what is left out. */
export function writePart(node: Node, write: Run, value: unknown, context: Context, name?: string): unknown {
  const wire = write(value, context, name);
  return wire === FAILED || WRITING.of(context).target === 'json'
    ? wire
    : spelledInForm(node, wire, context, name);
}
