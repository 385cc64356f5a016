import type { Context, Run } from '../core/call/context.js';
import type { Node } from '../core/parser/node.js';
import { mapsOf } from '../core/parser/readers.js';
import { isMap } from '../core/values/values.js';
import { holdsPairs, readObject, readPairs } from './pairs.js';

export const holdsForm = (node: Node): boolean => mapsOf(node).some(({ isForm }) => isForm);

/** Runs `read` by the rules of a `P.form`. */
export function runAsForm<A>(
  read: (values: unknown, context: Context) => A,
  values: unknown,
  context: Context,
): A {
  const { form, isInFormParser } = context;
  context.form = context.isInFormParser = true;
  const result = read(values, context);
  context.form = form;
  context.isInFormParser = isInFormParser;
  return result;
}

/** The same, once the keys of the input are split as `shape` declares. */
export function readAsForm<A>(
  shape: Node,
  read: (values: unknown, context: Context) => A,
  input: unknown,
  context: Context,
): A {
  if (holdsPairs(input)) return runAsForm(read, readPairs(input, [shape]), context);
  // In a form, the keys have been split already.
  if (context.form || !isMap(input)) return runAsForm(read, input, context);
  const { digits } = context;
  // The digits of long numbers have the same keys, and must go to the same places.
  if (isMap(digits)) context.digits = readObject(digits, [shape]);
  const result = runAsForm(read, readObject(input, [shape]), context);
  context.digits = digits;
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
