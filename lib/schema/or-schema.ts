import type { Definition, DefinitionOf, MapLayout } from '../core/parser/definition.js';
import { withoutOuterLazy, type Node } from '../core/parser/node.js';
import { mapsOf } from '../core/parser/readers.js';
import type { JsonSchema, SchemaWriter } from '../core/types/json-schema.js';
import { branchOf } from '../engine/operators/or-choice.js';
import { branchesAddedBy } from '../engine/operators/or.js';
import { anyOf, both, describesWire, eachBranch } from './combine.js';
import { keySchema } from './map-schema.js';

const keysIn = (maps: readonly MapLayout[]): string[] =>
  maps.flatMap(({ fields }) => fields.map(({ key }) => key));

/** A named union is one reference in the schema, but its branches are tried, and skipped, one by one. */
function mayBeSkipped(branch: Node, open: readonly Definition[] = []): boolean {
  const { definition } = withoutOuterLazy(branch);
  if (open.includes(definition)) return false;
  return (
    branchOf(branch).takesAnyObject ||
    (definition.kind === 'or' && definition.branches.some((one) => mayBeSkipped(one, [...open, definition])))
  );
}

/** Rules out the keys that only other maps read. `inOrderFor` may skip this branch for an input that has one. */
function withoutRivalKeys(
  branch: Node,
  rivals: readonly MapLayout[],
  joined: readonly Node[],
  writer: SchemaWriter,
): JsonSchema {
  const own = keysIn(mapsOf(branch));
  const keys = [...new Set(keysIn(rivals))].filter((key) => !own.includes(key));
  const ofRests = rivals
    .flatMap(({ rests }) => rests)
    .map(({ key }): JsonSchema => (key && keySchema(key, writer)) ?? {});
  const declared = [...new Set([...keysIn(joined.flatMap(mapsOf)), ...own])];
  const ownNames: JsonSchema[] = declared.length === 0 ? [] : [{ enum: declared }];
  return {
    ...(keys.length > 0 && { not: anyOf(keys.map((key) => ({ type: 'object', required: [key] }))) }),
    ...(ofRests.length > 0 && { propertyNames: anyOf([...ownNames, { not: anyOf(ofRests) }]) }),
  };
}

/** A union behind a `P.lazy` adds its branches as any other does, unless it contains itself and so is a reference. */
function openedBehindLazy(branch: Node, writer: SchemaWriter): readonly Node[] {
  const inner = branch.definition.kind === 'lazy' ? branchesAddedBy(withoutOuterLazy(branch)) : [];
  const isOpened = inner.length > 1 && writer.operand(branch).$ref === undefined;
  return isOpened ? inner.flatMap((one) => openedBehindLazy(one, writer)) : [branch];
}

/**
 * An input may fit a branch and still not be read by it, so such a branch's schema rules out its rivals' keys.
 * `joined` is the parsers that read the same object, and `write` gives a branch's schema with them.
 */
export function choiceSchema(
  given: readonly Node[],
  writer: SchemaWriter,
  joined: readonly Node[] = [],
  write = (branch: Node): JsonSchema => writer.operand(branch),
): JsonSchema {
  const branches = given.flatMap((branch) => openedBehindLazy(branch, writer));
  return anyOf(
    branches.map((branch, index) => {
      const schema = write(branch);
      if (writer.side === 'output' || !mayBeSkipped(branch)) return schema;
      const rule = withoutRivalKeys(branch, branches.toSpliced(index, 1).flatMap(mapsOf), joined, writer);
      if (Object.keys(rule).length === 0) return schema;
      return eachBranch(schema, (one) => ((one.type ?? 'object') === 'object' ? both(one, rule) : one));
    }),
  );
}

export function taggedSchema({ tag, branches }: DefinitionOf<'tagged'>, writer: SchemaWriter): JsonSchema {
  const variants = Array.from(branches, ([text, node]) => [text, writer.variant(text, node)] as const);
  const mapping = Object.fromEntries(
    variants.flatMap(([text, { $ref }]) => ($ref === undefined ? [] : [[text, $ref]])),
  );
  return {
    type: 'object',
    oneOf: variants.map(([, schema]) => schema),
    discriminator: { propertyName: describesWire(writer) ? tag.key : tag.name, mapping },
  };
}
