import { runCallback } from '../../core/call/branch-memo.js';
import { FAILED, type Context, type Run } from '../../core/call/context.js';
import type { Conversion } from '../../core/parser/definition.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { mistake, requireText, synchronous } from '../../core/text/mistakes.js';
import { isObject } from '../../core/values/values.js';
import { salvageAfter } from './pipe.js';

/** Reads the `Either` that a user's function has given for `value`. */
export function fromEither(
  given: unknown,
  value: unknown,
  code: 'custom' | 'chain',
  context: Context,
): unknown {
  const what = `function given to ${code === 'custom' ? 'P.custom' : code}`;
  const result = synchronous(`The ${what}`, given);
  const tag = isObject(result) && '_tag' in result ? result._tag : undefined;
  if (!isObject(result) || (tag !== 'Left' && tag !== 'Right'))
    throw mistake(`The result of the ${what}`, 'an Either', result);
  if (tag === 'Right') return synchronous(`The ${what}`, Reflect.get(result, 'right'));
  const message: unknown = Reflect.get(result, 'left');
  requireText(`The message that the ${what} returns`, message);
  const issue = { code, message: String(message), quoted: value };
  // What `chain` gets has passed a parser, so it has the right type.
  return code === 'chain'
    ? context.failCheck({ kind: 'incorrect', ...issue, fitted: true }, value)
    : context.fail({ kind: 'invalid', ...issue }, value);
}

export function transformNode(inner: Node, conversion: Conversion): Node {
  const { method, convert } = conversion;
  const step: Run = (value, context) =>
    method === 'chain'
      ? fromEither(convert(value), value, method, context)
      : synchronous('The function given to transform', convert(value));
  const run: Run = (value, context, name) => {
    const read = inner.run(value, context, name);
    if (read === FAILED) return read;
    const result = runCallback(step, read, value, context, name);
    return result === FAILED ? salvageAfter(value, context) : result;
  };
  return createNode({ kind: 'transform', run, inner, conversion, step });
}
