import { FAILED, type Run } from '../core/call/context.js';
import { wrongType } from '../core/issues/issue-template.js';
import { link, revised } from '../core/issues/parse-failure.js';
import type { DefinitionOf } from '../core/parser/definition.js';
import { failAsMissing, type Node } from '../core/parser/node.js';
import { keepingSecrets } from '../core/secrets/secrecy.js';
import { isMap } from '../core/values/values.js';
import { declaresTag } from '../engine/operators/tagged.js';
import { fieldReader, isRow } from './rows.js';
import { failAsOtherType, failSendingAsItIs } from './scalar.js';
import { tried, type WriterOf } from './writing.js';

const NOT_AN_OBJECT = wrongType('tagged', 'an object');
const TAG_IS_TEXT = wrongType('type', 'a string');

export function taggedWriter(
  { tag, branches, common }: DefinitionOf<'tagged'>,
  node: Node,
  writerOf: WriterOf,
): Run {
  return (value, context, name) => {
    if (!isRow(value)) return failAsOtherType(NOT_AN_OBJECT, value, context, node);
    const given = fieldReader(value)(tag.name);
    const text = given === undefined ? failAsMissing(tag.node, context) : tag.node.run(given, context);
    const branch = typeof text === 'string' ? branches.get(text) : undefined;
    if (branch !== undefined && (text === given || declaresTag(branch, tag))) {
      const wire = writerOf(branch)(value, context, name);
      // A row whose tag is wrong holds the secrets of another branch.
      return wire === FAILED ? context.failWith(keepingSecrets(context.failure, [node])) : wire;
    }
    if (branch !== undefined) context.fail(TAG_IS_TEXT, given);
    failSendingAsItIs(given, context);
    // With no branch, log-only mode sends the tag and the common fields.
    const { failure } = context;
    const shared = tried(writerOf(common), value, context).result;
    const wire = {
      ...(failure.salvage !== undefined && { [tag.key]: failure.salvage }),
      ...(isMap(shared) && shared),
    };
    return context.failInside(revised(link(undefined, tag.key, failure), { isOwn: true }), wire);
  };
}
