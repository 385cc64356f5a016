import type { DefinitionOf, Field } from '../core/parser/definition.js';
import { createNode, type Node } from '../core/parser/node.js';
import { hasDefault, isRequired } from '../core/parser/presence.js';
import {
  fieldsAmong,
  holdsMaps,
  isCheck,
  isTag,
  mayHave,
  readersOf,
  readsContainer,
  sureFieldsOf,
} from '../core/parser/readers.js';
import type { JsonSchema, SchemaWriter } from '../core/types/json-schema.js';
import { joinedNode } from '../engine/operators/and.js';
import { anyOf, both, branchesOf, describesWire, eachBranch, NOTHING } from './combine.js';
import { choiceSchema } from './or-schema.js';
import { narrowed } from './pipe-schema.js';

const bothOfEach = (first: JsonSchema, second: JsonSchema): JsonSchema =>
  eachBranch(first, (one) => eachBranch(second, (other) => both(one, other)));

const holdsTag = (node: Node): boolean => readersOf(node).some((one) => one.kind === 'enum' && one.isTag);

/** A tag is also sent as the boolean or number that its text spells. */
function withSpelled(tag: JsonSchema): JsonSchema {
  const text = tag.const;
  if (text === 'true' || text === 'false') return anyOf([tag, { type: 'boolean', const: text === 'true' }]);
  const isNumber = Number.isFinite(Number(text)) && String(Number(text)) === text;
  return isNumber ? anyOf([tag, { type: 'number', const: Number(text) }]) : tag;
}

/** Of two parsers that read the same value and are not both maps. */
function sideBySide(left: Node, right: Node, writer: SchemaWriter): JsonSchema {
  const [first, second] = [writer.inlined(left), writer.inlined(right)];
  const isInput = writer.side === 'input';
  if (isCheck(left) !== isCheck(right)) {
    const [schema, check] = isCheck(left) ? [second, left] : [first, right];
    return eachBranch(schema, (branch) => {
      const checked = narrowed(branch, check, writer);
      // The check tests what was sent, if it does not apply to the converted value.
      return checked === NOTHING && !isInput ? branch : checked;
    });
  }
  if (holdsTag(left) || holdsTag(right)) {
    // The tag stays in the result, where it tells the branches apart, unless a step converts it.
    const isKept =
      describesWire(writer) ||
      ![left, right].some((side) => mayHave(side, ({ kind }) => kind === 'transform' || kind === 'pipe'));
    return isKept
      ? bothOfEach(isTag(right) ? withSpelled(second) : second, isTag(left) ? withSpelled(first) : first)
      : {};
  }
  if (isInput) return bothOfEach(first, second);
  // Merged structures need not fit the output of either.
  return readsContainer(left) && readsContainer(right) ? {} : anyOf([first, second]);
}

/** The maps as one. A default that only some branch of a union has does not stand in for a required field. */
function asOneMap(maps: readonly Node[], sure: readonly Field[], writer: SchemaWriter): JsonSchema {
  const { definition } = maps.reduce((left, right) => joinedNode(left, right));
  const schema = writer.operand(createNode({ ...definition, named: undefined }));
  if (writer.side === 'output' || definition.kind !== 'map') return schema;
  const isFilled = (name: string): boolean =>
    sure.some((field) => field.name === name && hasDefault(field.node));
  const needed = fieldsAmong(maps.map((map) => map.definition)).filter(
    ({ name, node }) => isRequired(node) && !isFilled(name),
  );
  const keys = definition.fields.flatMap(({ key, name }) =>
    needed.some((field) => field.name === name) ? key : [],
  );
  const required = [...new Set([...(schema.required ?? []), ...keys])];
  return required.length === 0 ? schema : { ...schema, required };
}

/** Multiplies out the unions among joined parsers, so that each alternative is one map with all its fields. */
function multiplied(nodes: readonly Node[], sure: readonly Field[], writer: SchemaWriter): JsonSchema {
  const first = nodes.findIndex(({ definition }) => definition.kind !== 'map');
  // A tagged union takes in only maps, so any other parser is set apart before it.
  const apart = nodes[first]?.definition.kind === 'tagged' ? nodes.findIndex((one) => !holdsMaps(one)) : -1;
  const index = apart < 0 ? first : apart;
  const node = nodes[index];
  if (node === undefined) return asOneMap(nodes, sure, writer);
  const others = nodes.toSpliced(index, 1);
  const inPlace = (...parts: Node[]): JsonSchema =>
    multiplied(nodes.toSpliced(index, 1, ...parts), sure, writer);
  const { definition } = node;
  if (!holdsMaps(node))
    return sideBySide(
      node,
      others.reduce((left, right) => joinedNode(left, right)),
      writer,
    );
  if (definition.kind === 'or') return choiceSchema(definition.branches, writer, others, inPlace);
  if (definition.kind === 'join') return inPlace(definition.left, definition.right);
  if (!('inner' in definition)) return asOneMap(nodes, sure, writer);
  const takesNull = (other: Node): boolean =>
    branchesOf(writer.inlined(other)).some(({ type }) => type === 'null');
  const schema = inPlace(definition.inner);
  return definition.kind === 'nullable' && others.every(takesNull)
    ? anyOf([schema, { type: 'null' }])
    : schema;
}

export function joinSchema({ left, right }: DefinitionOf<'join'>, writer: SchemaWriter): JsonSchema {
  return holdsMaps(left) && holdsMaps(right)
    ? multiplied([left, right], [...sureFieldsOf(left), ...sureFieldsOf(right)], writer)
    : sideBySide(left, right, writer);
}
