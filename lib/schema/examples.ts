import { isLeft, isRight } from 'fp-ts/lib/Either.js';
import { parseWith } from '../core/call/boundary.js';
import { pathText } from '../core/issues/issue.js';
import type { Node } from '../core/parser/node.js';
import { notesOf } from '../core/parser/notes.js';
import type { Side } from '../core/types/json-schema.js';
import { encodeWith } from '../encode/encode.js';
import { asJson } from './combine.js';

/** A parser's examples as JSON. One that a later method has made wrong, such as a check, is left out. */
export function examplesOf(node: Node, side: Side): unknown[] {
  const examples = (notesOf(node).examples ?? []).flatMap((example) => {
    const asGiven = encodeWith(example.node, example.value, 'json');
    if (isLeft(asGiven)) {
      const [{ path, message }] = asGiven.left;
      throw new TypeError(`The example${path.length > 0 ? `'s ${pathText(path)}` : ''} ${message}`);
    }
    // Later methods may have changed its keys, or its type.
    const asItIsNow = encodeWith(node, example.value, 'json');
    const sent = (isRight(asItIsNow) ? asItIsNow : asGiven).right;
    const read = parseWith(node, sent);
    return isLeft(read) ? [] : [side === 'input' ? sent : asJson(read.right)];
  });
  return [...new Map(examples.map((example) => [JSON.stringify(example), example])).values()];
}
