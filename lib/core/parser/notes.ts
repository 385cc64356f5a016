import type { Definition } from './definition.js';
import type { Node } from './node.js';
import { traitSourcesOf } from './readers.js';
import { NO_TRAITS, overlaid, type Traits } from './traits.js';

// The traits that an operator has from its operands as they are: `a.describe('…').nullable()` has that description.

/** It may run the function of a `P.lazy`. `open` is those that are being looked into. */
export function notesOf(
  { definition, traits }: Node,
  open: readonly Definition[] = [],
): Omit<Traits, 'ifAbsent' | 'message'> {
  if (open.includes(definition)) return traits;
  const inside = definition.kind === 'lazy' ? [...open, definition] : open;
  const inherited = traitSourcesOf(definition).map((source) => ({
    ...NO_TRAITS,
    ...notesOf(source, inside),
  }));
  return [...inherited, traits].reduce(overlaid);
}

type Keys = Pick<Traits, 'sentAs' | 'spelledAs'>;

const lastOf = (earlier: Keys | undefined, later: Keys | undefined): Keys | undefined =>
  later === undefined
    ? earlier
    : { sentAs: later.sentAs ?? earlier?.sentAs, spelledAs: later.spelledAs ?? earlier?.spelledAs };

/** What a parser says of its key, if anything. A map asks while it is built, so no `P.lazy` is looked into. */
export function keyTraitsOf({ definition, traits, mayHaveKey }: Node): Keys | undefined {
  if (!mayHaveKey) return undefined;
  const inherited = definition.kind === 'lazy' ? undefined : keyTraitsAmong(traitSourcesOf(definition));
  return (traits.sentAs ?? traits.spelledAs) === undefined ? inherited : lastOf(inherited, traits);
}

/** The same of several, of which the last counts. */
export function keyTraitsAmong(nodes: readonly Node[]): Keys | undefined {
  let keys: Keys | undefined;
  for (const node of nodes) keys = lastOf(keys, keyTraitsOf(node));
  return keys;
}
