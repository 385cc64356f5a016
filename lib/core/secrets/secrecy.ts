import { marked, revised, type ParseFailure } from '../issues/parse-failure.js';
import { chained, entriesOf } from '../issues/together.js';
import { fieldsAt } from '../parser/client-keys.js';
import { marksOf } from '../parser/marks-of.js';
import { Mark } from '../parser/marks.js';
import type { Node } from '../parser/node.js';
import { isContainer, itemsAmong, stagesOf } from '../parser/readers.js';

const has = (node: Node, marks: number): boolean => (marksOf(node) & marks) !== 0;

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
    const fields = fieldsAt(secretive, entry.key, 'key');
    const isField = fields.length > 0 && stages.filter(isContainer).length === 1;
    const parts = [...fields.map(({ node }) => node), ...(isField ? [] : itemsAmong(stages))];
    return revised(entry, { inner: keepingSecrets(entry.inner, parts, depth + 1) });
  });
  return chained(hidden, failure);
}
