import { Context, FAILED, PLAIN_MODE } from '../core/call/context.js';
import type { Entries, Field, MapLayout } from '../core/parser/definition.js';
import { expectsOf } from '../core/parser/expects.js';
import { fieldsWith, requireKeyOutsideLazy } from '../core/parser/fields.js';
import type { Node } from '../core/parser/node.js';
import { isReserved } from '../core/parser/other-keys.js';
import { ifAbsentOf } from '../core/parser/presence.js';
import { OPTIONAL, withIfAbsent } from '../core/parser/traits.js';
import { AS_TEXT, type JsonSchema, type SchemaWriter } from '../core/types/json-schema.js';
import { joinedNode } from '../engine/operators/and.js';
import { orNode } from '../engine/operators/or.js';
import { anyOf, both, describesWire, eachBranch, NOTHING } from './combine.js';

/** Whether a client must send it: it is required, or its default is refused, as for a box that must be ticked. */
export function mustBeSent(node: Node): boolean {
  const ifAbsent = ifAbsentOf(node);
  if (ifAbsent?.kind !== 'default') return ifAbsent?.kind === 'required';
  const isTestable = ifAbsent.mayFail === true && ifAbsent.value !== undefined;
  return isTestable && ifAbsent.produce(new Context(PLAIN_MODE, false)) === FAILED;
}

/** The schema of the keys that a parser reads, which are always text; `undefined` if no schema describes them. */
export function keySchema(key: Node, writer: SchemaWriter): JsonSchema | undefined {
  const given = writer.inlined(key);
  if (writer.side === 'output') return given.type === 'string' ? given : undefined;
  const names = eachBranch(given, (branch) => {
    const pattern = branch[AS_TEXT];
    return pattern === undefined ? both({ type: 'string' }, branch) : { type: 'string', pattern };
  });
  return names === NOTHING ? undefined : names;
}

export function recordSchema({ item, key }: Entries, writer: SchemaWriter): JsonSchema {
  const schema: JsonSchema = { type: 'object', additionalProperties: writer.value(item) };
  if (key === undefined) return schema;
  const names = keySchema(key, writer);
  if (names !== undefined) return { ...schema, propertyNames: names };
  return writer.side === 'output'
    ? schema
    : { ...schema, description: `Each key must be ${expectsOf(key)}.` };
}

/** The rests of joined maps as one. An input must fit them all, and a result comes from any of them. */
function asOneRest(rests: readonly Entries[], { side }: SchemaWriter): Entries {
  return rests.reduce((one, other) => {
    const shared = joinedNode(one.item, other.item);
    const key = one.key && other.key && orNode([one.key, other.key]);
    return { key, item: side === 'input' ? shared : orNode([one.item, other.item, shared]) };
  });
}

/** The keywords for the keys that `rest` reads. `declared` is the keys of the map's fields. */
function restSchema({ item, key }: Entries, declared: readonly string[], writer: SchemaWriter): JsonSchema {
  const value = writer.value(item);
  if (key === undefined) return { additionalProperties: value };
  const names = keySchema(key, writer);
  if (names === undefined)
    return {
      additionalProperties: value,
      description: `Other keys must be ${expectsOf(key)}.`,
    };
  const { pattern } = names;
  const isPattern = pattern !== undefined && Object.keys(names).length === 2;
  // `patternProperties` also holds for the fields that match it.
  if (isPattern && !declared.some((one) => new RegExp(pattern, 'u').test(one)))
    return { patternProperties: { [pattern]: value } };
  const fields: JsonSchema[] = declared.length === 0 ? [] : [{ type: 'string', enum: declared }];
  return { additionalProperties: value, propertyNames: anyOf([...fields, names]) };
}

/** The same map for a document, where the keys of a `rest` that lists them are fields like any other. */
export function asDocumented(map: MapLayout): MapLayout {
  const [rest, another] = map.rests;
  if (another !== undefined || rest?.key?.definition.kind !== 'enum') return map;
  const keys = rest.key.definition.members
    .map(String)
    .filter((key) => key !== '__proto__' && !isReserved(key, map));
  const listed = keys.map((key) => ({ key, name: key, node: rest.item }));
  return {
    ...map,
    fields: [...map.fields, ...fieldsWith(listed, (traits) => withIfAbsent(traits, OPTIONAL))],
    rests: [],
  };
}

export function mapSchema(map: MapLayout, writer: SchemaWriter): JsonSchema {
  const { fields, strict, rests } = asDocumented(map);
  fields.forEach(requireKeyOutsideLazy);
  const isOutput = writer.side === 'output';
  const isResult = !describesWire(writer);
  const keyOf = ({ key, name }: Field): string => (isResult ? name : key);
  const required = fields.filter(({ node }) => {
    const kind = ifAbsentOf(node)?.kind;
    return isResult ? kind === 'required' || kind === 'default' : mustBeSent(node);
  });
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map((field) => [keyOf(field), writer.value(field.node)])),
    ...(required.length > 0 && { required: required.map(keyOf) }),
    ...((strict || isOutput) && { additionalProperties: false }),
    ...(rests.length > 0 && restSchema(asOneRest(rests, writer), fields.map(keyOf), writer)),
  };
}
