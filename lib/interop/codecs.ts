import { isLeft, left } from 'fp-ts/lib/Either.js';
import { Type, type Context as CodecContext, type Decoder, type ValidationError } from 'io-ts';
import { parseWith, typed } from '../core/call/boundary.js';
import { once } from '../core/call/branch-memo.js';
import { FAILED } from '../core/call/context.js';
import { ParseError } from '../core/issues/errors.js';
import { MAX_ISSUES, type Issue } from '../core/issues/issue.js';
import type { Callback } from '../core/parser/definition.js';
import { expectsOf, WHILE_BUILDING } from '../core/parser/expects.js';
import { mistake } from '../core/text/mistakes.js';
import type { Converted } from '../core/types/input.js';
import type { Parser } from '../core/types/parser.js';
import { holdsAllOf } from '../core/values/same.js';
import { isArray, isObject, type Fields } from '../core/values/values.js';
import { encodeWith } from '../encode/encode.js';
import { define, nodeOf } from '../parsers/parser-object.js';
import { failForeign, valueAt } from './foreign.js';

/** Whether the entries below a codec are its members, which io-ts numbers, and no keys of the value. */
function hasMembers(codec: object): boolean {
  if ('types' in codec && '_tag' in codec)
    return codec._tag === 'UnionType' || codec._tag === 'IntersectionType';
  // Exact, readonly, refined and recursive codecs hand their own entry to the codec they wrap.
  const wraps =
    'type' in codec && '_tag' in codec && codec._tag !== 'ArrayType' && codec._tag !== 'ReadonlyArrayType';
  return wraps && isObject(codec.type) && hasMembers(codec.type);
}

function foreignIssue({ context, message }: ValidationError): Pick<Issue, 'path' | 'message'> {
  const path: (string | number)[] = [];
  let expected = context[0];
  for (const [index, entry] of context.entries()) {
    const outer = context[index - 1];
    if (outer === undefined || hasMembers(outer.type)) continue;
    path.push(isArray(outer.actual) ? Number(entry.key) : entry.key);
    expected = entry;
  }
  return { path, message: message ?? `must be ${expected?.type.name ?? 'valid'}` };
}

/** Makes a parser of an io-ts codec, such as any of io-ts-types. Its issues keep their paths. */
export function fromCodec<A, Input = unknown>(codec: Decoder<Input, A>): Parser<A, 'optional', Converted<A>> {
  if (!isObject(codec) || typeof codec.validate !== 'function')
    throw mistake('The argument of fromCodec', 'an io-ts codec', codec);
  const { encode } = typed<Fields>(codec);
  const parser = define({
    run: once((value, context) => {
      if (context.refusesUnreadable(value)) return FAILED;
      const result = codec.decode(typed<Input>(value));
      if (!isLeft(result)) return result.right;
      // A union reports one error for each member, and they are one issue here.
      const issues = new Map(
        result.left
          .slice(0, 10 * MAX_ISSUES)
          .map(foreignIssue)
          .map((issue) => [JSON.stringify(issue), issue]),
      );
      return failForeign('fromCodec', [...issues.values()], value, context);
    }),
    expects: codec.name,
    foreign: 'twoWay',
    // A mere decoder has no way back.
    spell: (value) => (typeof encode === 'function' ? typed<Callback>(encode).call(codec, value) : value),
    schema: () => ({}),
  });
  return typed(parser);
}

/**
 * Makes an io-ts codec of a parser. Its errors keep their paths. Its `encode` gives what ours does as JSON,
 * and throws a `ParseError` where ours gives issues. State `Written` if JSON holds the value as another type.
 */
export function toCodec<A, Written = A>(parser: Parser<A>): Type<A, Written> {
  const node = nodeOf(parser, 'The argument of toCodec');
  const errorOf = ({ path, message }: Issue, input: unknown, context: CodecContext): ValidationError => ({
    value: valueAt(input, path),
    context: [
      ...context,
      ...path.map((key, depth) => ({
        key: String(key),
        type: codec,
        actual: valueAt(input, path.slice(0, depth + 1)),
      })),
    ],
    message,
  });
  const codec: Type<A, unknown> = new Type<A, unknown>(
    expectsOf(node, WHILE_BUILDING),
    (value): value is A => {
      const result = parseWith(node, value);
      if (!isLeft(result) && holdsAllOf(result.right, value)) return true;
      // A converted value is one if it is read back from what it is written as.
      const written = encodeWith(node, value, 'json');
      const back = isLeft(written) ? written : parseWith(node, written.right);
      return !isLeft(back) && holdsAllOf(back.right, value);
    },
    (input, context) => {
      const result = parser.parse(input);
      return isLeft(result) ? left(result.left.map((issue) => errorOf(issue, input, context))) : result;
    },
    (value) => {
      const written = encodeWith(node, value, 'json');
      if (isLeft(written)) throw new ParseError(written.left);
      return written.right;
    },
  );
  return typed(codec);
}
