import { marked, revised, type ParseFailure } from '../issues/parse-failure.js';
import { chained, entriesOf } from '../issues/together.js';
import { itemsAmong, stagesOf } from '../parser/client-keys.js';
import { Mark } from '../parser/marks.js';
import type { Node } from '../parser/node.js';
import { fieldsAmong } from '../parser/readers.js';
import { settled } from '../parser/traits.js';

const has = ({ traits }: Node, marks: number): boolean => (settled(traits).marks & marks) !== 0;

export const holdsSecret = (node: Node): boolean => has(node, Mark.sensitive | Mark.holdsSensitive);

// Below this, all is hidden: a recursive parser would otherwise walk a deep failure again at each level.
const MAX_DEPTH = 8;

/** Hides each value that any of these parsers holds secret, whichever of them has refused it. */
export function keepingSecrets(failure: ParseFailure, nodes: readonly Node[], depth = 0): ParseFailure {
  const secretive = nodes.filter(holdsSecret);
  if (secretive.length === 0) return failure;
  if (depth === MAX_DEPTH || secretive.some((node) => has(node, Mark.sensitive)))
    return marked(failure, Mark.sensitive);
  const stages = stagesOf(secretive);
  const hidden = entriesOf(failure).map((entry) => {
    if (entry.inner === undefined) return marked(entry, Mark.sensitive);
    const fields = fieldsAmong(stages).filter(({ key }) => key === entry.key);
    const isField = fields.length > 0 && secretive.length === 1 && secretive[0]?.definition.kind === 'map';
    const parts = [...fields.map(({ node }) => node), ...(isField ? [] : itemsAmong(stages))];
    return revised(entry, { inner: keepingSecrets(entry.inner, parts, depth + 1) });
  });
  return chained(hidden, failure);
}
