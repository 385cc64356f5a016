import type { Context, Run } from '../core/call/context.js';
import type { Node } from '../core/parser/node.js';
import { mapsOf } from '../core/parser/readers.js';
import { isMap } from '../core/values/values.js';
import { OPEN_FORMS } from './blanks.js';
import { holdsPairs, readObject, readPairs } from './pairs.js';

export const holdsForm = (node: Node): boolean => mapsOf(node).some(({ isForm }) => isForm);

/** Runs `read` on the input as a form, whose keys are split as `shape` declares. */
export function readAsForm<A>(
  shape: Node,
  read: (values: unknown, context: Context) => A,
  input: unknown,
  context: Context,
): A {
  const { form } = context;
  // In a form, the keys have been split already.
  const values = holdsPairs(input)
    ? readPairs(input, [shape])
    : isMap(input) && !form
      ? readObject(input, [shape])
      : input;
  context.form = true;
  const open = OPEN_FORMS.of(context);
  open.count++;
  const result = read(values, context);
  open.count--;
  context.form = form;
  return result;
}

/** The rule of a parser that is made of maps: all of them read a form if one is a `P.form`. */
export function asFormIfAny(whole: () => Node, read: Run): Run {
  // Looked at on first use, since a lazy map may not exist yet.
  let isForm: boolean | undefined;
  return (input, context, name) => {
    isForm ??= holdsForm(whole());
    return isForm ? readAsForm(whole(), read, input, context) : read(input, context, name);
  };
}
