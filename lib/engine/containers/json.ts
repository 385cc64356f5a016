import { once } from '../../core/call/branch-memo.js';
import { FAILED, matchingDigits, type Run } from '../../core/call/context.js';
import { notScalar } from '../../core/issues/issue-template.js';
import { isTooDeep, TOO_DEEP } from '../../core/json/depth.js';
import { digitsFor } from '../../core/json/digits-for.js';
import { JSON_BODY } from '../../core/json/json-body.js';
import { mayHoldLongNumber } from '../../core/json/long-numbers.js';
import { JSON_TEXTS } from '../../core/json/lost-digits.js';
import { jsonIn, syntaxErrorIn } from '../../core/json/syntax.js';
import { Mark } from '../../core/parser/marks.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { NO_TRAITS, withMarks } from '../../core/parser/traits.js';
import { textOfUpload } from '../../form/uploads.js';
import { salvageAfter } from '../operators/pipe.js';

const OPAQUE = withMarks(NO_TRAITS, Mark.opaque);
const NOT_JSON = notScalar('json', 'JSON text');

export function jsonNode(inner: Node): Node {
  const read = once((value, context, name) => {
    const text = String(value);
    const decoded = jsonIn(text);
    if (decoded === undefined)
      return context.fail(
        notScalar('json', () => `JSON text: ${syntaxErrorIn(text)}`),
        value,
      );
    // What is inside is JSON, even when the text came in a form.
    const { form, digits } = context;
    context.form = false;
    context.digits = digitsFor(inner, text);
    const result = inner.run(decoded, context, name);
    context.form = form;
    context.digits = digits;
    return result;
  });
  const run: Run = (value, context, name) => {
    const body = value === context.params ? JSON_BODY.ifStarted(context) : undefined;
    if (body !== undefined) {
      const { digits } = context;
      context.digits = matchingDigits(value, digitsFor(inner, body.text ?? ''));
      const result = inner.run(value, context, name);
      context.digits = digits;
      if (body.text !== undefined) JSON_TEXTS.of(context).push(body.text);
      return result;
    }
    const text = typeof value === 'string' ? value : textOfUpload(value);
    if (text === undefined) return context.fail(NOT_JSON, value);
    if (isTooDeep(text)) return context.fail(TOO_DEEP, value);
    const result = read(text, context, name);
    if (result === FAILED) return salvageAfter(value, context);
    if (mayHoldLongNumber(text)) JSON_TEXTS.of(context).push(text);
    return result;
  };
  return createNode({ kind: 'json', run, inner, around: jsonNode }, OPAQUE);
}
