import type { Either } from 'fp-ts/lib/Either.js';
import { typed } from '../../core/call/boundary.js';
import { once } from '../../core/call/branch-memo.js';
import { FAILED } from '../../core/call/context.js';
import { requireFunction } from '../../core/text/mistakes.js';
import type { Converted } from '../../core/types/input.js';
import type { Parser } from '../../core/types/parser.js';
import { fromEither } from '../../engine/operators/transform.js';
import { define } from '../parser-object.js';

/**
 * Makes a parser of a function that gives `right(value)` or `left(message)`. `name` is the key of
 * the field, where there is one.
 */
export function custom<A>(
  read: (value: unknown, name: string | undefined) => Either<string, A>,
): Parser<A, 'optional', Converted<A>> {
  requireFunction('The argument of P.custom', read);
  const parser = define({
    run: once((value, context, name) =>
      context.refusesUnreadable(value) ? FAILED : fromEither(read(value, name), value, 'custom', context),
    ),
    expects: 'a valid value',
    foreign: 'twoWay',
    schema: () => ({}),
  });
  return typed(parser);
}
