import { isLeft, type Either } from 'fp-ts/lib/Either.js';
import { typed } from '../../core/boundary.js';
import { FAILED } from '../../core/context.js';
import { mistake, requireFunction, requireText, synchronous } from '../../core/mistakes.js';
import type { Converted } from '../../core/types/input.js';
import type { Parser } from '../../core/types/parser.js';
import { isObject } from '../../core/values.js';
import { once } from '../../engine/operators/attempts.js';
import { define } from '../parser-object.js';

function isEither(value: unknown): boolean {
  return isObject(value) && '_tag' in value && (value._tag === 'Left' || value._tag === 'Right');
}

/**
 * Makes a parser of a function that gives `right(value)` or `left(message)`. `name` is the key of
 * the field, where there is one.
 */
export function custom<A>(
  read: (value: unknown, name: string | undefined) => Either<string, A>,
): Parser<A, 'optional', Converted<A>> {
  requireFunction('The argument of P.custom', read);
  const parser = define({
    run: once((value, context, name) => {
      if (context.refusesUnreadable(value)) return FAILED;
      const result = synchronous('The function given to P.custom', read(value, name));
      if (!isEither(result))
        throw mistake('The result of the function given to P.custom', 'an Either', result);
      if (!isLeft(result)) return synchronous('The function given to P.custom', result.right);
      requireText('The message that the function given to P.custom returns', result.left);
      return context.fail({ kind: 'invalid', code: 'custom', message: result.left, quoted: value }, value);
    }),
    expects: 'a valid value',
    schema: () => ({}),
  });
  return typed(parser);
}
