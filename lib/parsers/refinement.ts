import type { Callback, Refinement } from '../core/parser/definition.js';
import type { Node } from '../core/parser/node.js';
import { fieldsAmong, holdsMaps, isOpen, mayHave, readersOf } from '../core/parser/readers.js';
import { mistake, requireFunction, requireOptions, requireText } from '../core/text/mistakes.js';
import type { RefineOptions } from '../core/types/parser.js';
import { isArray } from '../core/values/values.js';

const isStep = (step: unknown): boolean => typeof step === 'string' || Number.isSafeInteger(step);

function requireNeeds(node: Node, needs: unknown): void {
  if (!holdsMaps(node)) throw new TypeError('The option needs of refine is only for a map');
  if (!isArray(needs)) throw mistake('The option needs of refine', 'an array of fields', needs);
  // The fields of a union or a lazy parser may not exist yet, and a `rest` reads any key.
  const isKnown = !mayHave(
    node,
    (one) => isOpen(one) || ['or', 'tagged', 'nullable'].includes(one.kind ?? ''),
  );
  const names = isKnown ? fieldsAmong(readersOf(node)).map(({ name }) => name) : undefined;
  for (const name of needs) {
    if (typeof name !== 'string' || names?.includes(name) === false)
      throw mistake('A field in the option needs of refine', "one of the map's", name);
  }
}

/** Checks the arguments of `refine`. */
export function refinementOf(
  node: Node,
  predicate: Callback,
  message: string,
  options: RefineOptions & { readonly needs?: readonly string[] } = {},
): Refinement {
  requireFunction('The predicate of refine', predicate);
  requireText('The message of refine', message);
  requireOptions('refine', options, ['path', 'code', 'needs']);
  const { path = [], code = 'refine', needs } = options;
  if (!isArray(path) || !path.every(isStep))
    throw mistake('The option path of refine', "an array of keys and indexes, such as ['again']", path);
  requireText('The option code of refine', code);
  if (needs !== undefined) requireNeeds(node, needs);
  return { predicate, message, code, path: path.slice(), needs: needs?.slice() };
}
