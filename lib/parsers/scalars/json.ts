import { isLeft } from 'fp-ts/lib/Either.js';
import { JsonFromString } from 'io-ts-types/lib/JsonFromString.js';
import { FAILED } from '../../core/context.js';
import { notScalar, pastLimit } from '../../core/issues/issue-template.js';
import { digitsFor } from '../../core/json/digits-for.js';
import { syntaxErrorIn } from '../../core/json/syntax.js';
import { Mark } from '../../core/marks.js';
import { NO_TRAITS, withChild, withMarks } from '../../core/traits.js';
import type { Infer, ParserLike } from '../../core/types/infer.js';
import { HOLDS } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { once } from '../../engine/operators/attempts.js';
import { salvageAfter } from '../../engine/operators/pipe.js';
import { decode, hasUtf8Mark, UTF_8 } from '../../form/charset.js';
import { contentOf } from '../../form/uploads.js';
import { define } from '../parser-object.js';
import { toNode } from '../structures/shorthand.js';
import { anything } from './anything.js';

const OPAQUE = withMarks(NO_TRAITS, Mark.opaque);
const NOT_JSON = notScalar('json', 'JSON text');

// A parameter has no limit of size, and JSON.parse takes a second for four million open brackets.
const MAX_LEVELS = 10_000;
const TOO_DEEP = pastLimit(MAX_LEVELS, `is JSON that is nested more than ${MAX_LEVELS} levels deep`);

function isTooDeep(text: string): boolean {
  if (text.length <= MAX_LEVELS) return false;
  let levels = 0;
  let inString = false;
  for (let index = 0; index < text.length && levels <= MAX_LEVELS; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '[' || character === '{') levels++;
    else if (character === ']' || character === '}') levels--;
  }
  return levels > MAX_LEVELS;
}

/** A browser can give a part of a form the type JSON only by sending it as a Blob. */
function textOfUpload(value: unknown): string | undefined {
  const bytes = contentOf(value);
  return bytes && decode(hasUtf8Mark(bytes) ? bytes.subarray(3) : bytes, UTF_8);
}

/** Reads JSON text inside a parameter, and gives what it holds. */
export function json(): Parser<unknown, 'optional'>;
/** Reads JSON text inside a parameter, and gives what `inner` makes of it. */
export function json<Inner extends ParserLike>(inner: Inner): Parser<Infer<Inner>, 'optional'>;
export function json(inner: ParserLike = anything): Parser<unknown, 'optional'> {
  const node = toNode(inner, 'The argument of P.json');
  return define(
    {
      run: once((value, context, name) => {
        const text = typeof value === 'string' ? value : textOfUpload(value);
        if (text === undefined) return context.fail(NOT_JSON, value);
        if (isTooDeep(text)) return context.fail(TOO_DEEP, value);
        const decoded = JsonFromString.decode(text);
        if (isLeft(decoded))
          return context.fail(
            notScalar('json', () => `JSON text: ${syntaxErrorIn(text)}`),
            value,
          );
        // What is inside is JSON, even when the text came in a form.
        const { form, digits } = context;
        context.form = false;
        context.digits = digitsFor(node, text);
        const result = node.run(decoded.right, context, name);
        context.form = form;
        context.digits = digits;
        return result === FAILED ? salvageAfter(value, context) : result;
      }),
      expects: 'JSON text',
      schema: (writer) =>
        writer.side === 'output'
          ? writer.value(node)
          : {
              type: 'string',
              description: 'Must be JSON text.',
              contentMediaType: 'application/json',
              contentSchema: writer.value(node),
              [HOLDS]: 'converted',
            },
    },
    withChild(OPAQUE, node.traits, 'item'),
  );
}
