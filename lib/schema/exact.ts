import type { Definition, DefinitionOf, Field } from '../core/parser/definition.js';
import { createNode, type Node } from '../core/parser/node.js';
import { isCheck, isTag, mapsOf } from '../core/parser/readers.js';
import { mapNode } from '../engine/containers/map.js';
import { deferred } from '../engine/deferred.js';
import { declaresTag, taggedNode } from '../engine/operators/tagged.js';
import { rebuilt } from '../engine/rebuilt.js';
import { type Rewrite, rewriting } from '../engine/rewrite.js';
import { withShadowsOf } from '../engine/shadow.js';
import { withJsonType } from './json-type.js';

/** The maps of a branch, with the tag that `P.tagged` has joined to them as exact text. */
function withExactTag(node: Node, name: string): Node {
  const { definition, traits } = node;
  const exactTag = (field: Field): Field =>
    field.name === name
      ? { ...field, node: createNode(withJsonType(field.node.definition), field.node.traits) }
      : field;
  if (!mapsOf(node).some(({ fields }) => fields.some((field) => field.name === name))) return node;
  const made =
    definition.kind === 'map'
      ? mapNode(definition.fields.map(exactTag), definition).definition
      : rebuilt(definition, (part, isNext) => (isNext ? part : withExactTag(part, name)));
  const exact = createNode({ ...made, named: definition.named }, traits);
  return withShadowsOf(exact, [node], (next) => withExactTag(next, name));
}

/** A tag must be sent as text, unless its branch declares the field, whose own parser then has the say. */
function withExactTags({ tag, branches, common }: DefinitionOf<'tagged'>): Definition {
  const exactBranch = (branch: Node): Node =>
    declaresTag(branch, tag) ? branch : withExactTag(branch, tag.name);
  const exact = Array.from(branches, ([text, branch]) => [text, deferred([branch], exactBranch)] as const);
  return taggedNode(tag, new Map(exact), common).definition;
}

/** Whether it gives what it gets, as `P.anything` does, so that a step after it is the first to read that. */
function isPassthrough({ definition }: Node): boolean {
  if (definition.kind === 'record') return isPassthrough(definition.item);
  if (definition.kind === 'array')
    return definition.separator === undefined && isPassthrough(definition.item);
  return definition.kind === undefined && (definition.isPassthrough ?? definition.narrow !== undefined);
}

function exactly(definition: Definition, rewrite: Rewrite): Definition {
  if (definition.rewrap) return definition;
  if (definition.kind === undefined || definition.kind === 'enum') {
    const node = createNode(definition);
    // A check converts nothing, and in a join it tests what the other side has converted.
    return isCheck(node) || isTag(node) ? definition : withJsonType(definition);
  }

  const readsResult = definition.kind === 'pipe' && !isPassthrough(definition.inner);
  const made = rebuilt(definition, (part, isNext) => (isNext && readsResult ? part : rewrite(part)));
  if (made.kind === 'tagged') return withExactTags(made);
  return made.kind === 'array' || made.kind === 'tuple' ? withJsonType(made) : made;
}

/** Outside a form, each value inside must already have the JSON type that its input schema names. */
export const exactNode: Rewrite = rewriting(exactly);
