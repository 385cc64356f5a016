import type { Definition, DefinitionOf, Field } from '../core/parser/definition.js';
import { createNode, type Node } from '../core/parser/node.js';
import { fieldsAmong, isCheck, isTag, mayHave, readersOf } from '../core/parser/readers.js';
import { rebuilt } from '../engine/rebuilt.js';
import { rewriting, type Rewrite } from '../engine/rewrite.js';
import { withJsonType } from './json-type.js';

/** The tags that must be sent as text. Where a branch declares the tag's field, its own parser has the say. */
const textTags = new WeakSet<Definition>();

function noteTextTags({ tag, branches }: DefinitionOf<'tagged'>): void {
  const isDeclared = ({ name, node }: Field): boolean => name === tag.name && !isTag(node);
  for (const branch of branches.values()) {
    if (mayHave(branch, (one) => one.kind === 'map' && one.fields.some(isDeclared))) continue;
    for (const { name, node } of fieldsAmong(readersOf(branch)))
      if (name === tag.name) textTags.add(node.definition);
  }
}

/** Whether it gives what it gets, as `P.anything` does, so that a step after it is the first to read that. */
function handsOn({ definition }: Node): boolean {
  if (definition.kind === 'record') return handsOn(definition.item);
  if (definition.kind === 'array') return definition.separator === undefined && handsOn(definition.item);
  return definition.kind === undefined && (definition.handsOn ?? definition.narrow !== undefined);
}

function exactly(definition: Definition, rewrite: Rewrite): Definition {
  if (definition.asExact) return definition;
  if (definition.kind === undefined || definition.kind === 'enum') {
    const node = createNode(definition);
    // A check converts nothing, and in a join it tests what the other side has converted.
    return isCheck(node) || (isTag(node) && !textTags.has(definition))
      ? definition
      : withJsonType(definition);
  }
  if (definition.kind === 'tagged') noteTextTags(definition);
  const readsResult = definition.kind === 'pipe' && !handsOn(definition.inner);
  const made = rebuilt(definition, (part, isNext) => (isNext && readsResult ? part : rewrite(part)));
  return made.kind === 'array' || made.kind === 'tuple' ? withJsonType(made) : made;
}

/** Outside a form, each value inside must already have the JSON type that its input schema names. */
export const exactNode: Rewrite = rewriting(exactly);
