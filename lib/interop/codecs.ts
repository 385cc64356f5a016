import { isLeft, left } from 'fp-ts/lib/Either.js';
import { identity, Type, type Context as CodecContext, type Decoder, type ValidationError } from 'io-ts';
import { parseWith, typed } from '../core/boundary.js';
import { FAILED } from '../core/context.js';
import { expectsOf } from '../core/expects.js';
import { MAX_ISSUES, type Issue } from '../core/issues/issue.js';
import { mistake } from '../core/mistakes.js';
import { holdsAllOf } from '../core/same.js';
import type { Converted } from '../core/types/input.js';
import type { Parser } from '../core/types/parser.js';
import { isArray, isObject } from '../core/values.js';
import { once } from '../engine/operators/attempts.js';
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
    schema: () => ({}),
  });
  return typed(parser);
}

/**
 * Makes an io-ts codec of a parser. Its errors keep their paths, `encode` gives the value as it is,
 * and `is` holds for a value that the parser gives back unchanged.
 */
export function toCodec<A>(parser: Parser<A>): Type<A, A> {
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
  const codec: Type<A, A> = new Type<A, A>(
    expectsOf(node),
    (value): value is A => {
      const result = parseWith(node, value);
      return !isLeft(result) && holdsAllOf(result.right, value);
    },
    (input, context) => {
      const result = parser.parse(input);
      return isLeft(result) ? left(result.left.map((issue) => errorOf(issue, input, context))) : result;
    },
    identity,
  );
  return codec;
}
