import { isLeft, right, type Either } from 'fp-ts/lib/Either.js';
import { typed } from '../core/call/boundary.js';
import type { Issues } from '../core/issues/issue.js';
import { mistake, requireOptions } from '../core/text/mistakes.js';
import type { Infer, ParserLike } from '../core/types/infer.js';
import type { Input } from '../core/types/input.js';
import { encodeWith, makeWith } from '../encode/encode.js';
import { asFormData, asQuery, type WirePair } from '../encode/pairs.js';
import { shapeNode } from './shape-cache.js';

/** What `encode` gives for each value of its option `as`. */
interface Encoded {
  readonly json: unknown;
  readonly query: URLSearchParams;
  readonly form: FormData;
}

/** The options of `encode`. */
export interface EncodeOptions<As extends keyof Encoded = keyof Encoded> {
  /** Plain JSON values (`'json'`, the default), `URLSearchParams` (`'query'`) or `FormData` (`'form'`). */
  readonly as?: As | undefined;
}

const TARGETS: readonly unknown[] = ['json', 'query', 'form'];

/**
 * Writes a typed value as a client would send it: only declared fields, under the client's keys.
 * What it gives reads back as the same value. Otherwise it gives issues.
 */
export function encode<S extends ParserLike, As extends keyof Encoded = 'json'>(
  value: Input<S>,
  shape: S,
  options?: EncodeOptions<As>,
): Either<Issues, Encoded[As]> {
  if (options !== undefined) requireOptions('encode', options, ['as']);
  const target: keyof Encoded = options?.as ?? 'json';
  if (!TARGETS.includes(target))
    throw mistake('The option as of encode', "'json', 'query' or 'form'", target);
  const result = encodeWith(shapeNode(shape, 'The shape given to encode'), value, target);
  if (target === 'json' || isLeft(result)) return typed(result);
  return typed(right((target === 'query' ? asQuery : asFormData)(typed<WirePair[]>(result.right))));
}

/**
 * The typed constructor: takes a value under our names and with our types, and gives it checked, with
 * its defaults and brands. Issues have our names too.
 */
export function make<S extends ParserLike>(input: Input<S>, shape: S): Either<Issues, Infer<S>> {
  return typed(makeWith(shapeNode(shape, 'The shape given to make'), input));
}
