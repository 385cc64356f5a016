import type { Field, MapLayout, Rest } from '../../core/definition.js';
import { fieldsWith } from '../../core/fields.js';
import { isReserved } from '../../core/other-keys.js';
import { textOf } from '../../core/text.js';
import { OPTIONAL, settled, withIfAbsent } from '../../core/traits.js';
import type { JsonSchema, SchemaWriter } from '../../core/types/json-schema.js';
import { anyOf } from '../../schema/combine.js';
import { keySchema } from './entries.js';

/** The keywords for the keys that `rest` reads. `declared` is the keys of the map's fields. */
function restSchema({ item, key }: Rest, declared: readonly string[], writer: SchemaWriter): JsonSchema {
  const value = writer.value(item);
  if (key === undefined) return { additionalProperties: value };
  const names = keySchema(key, writer);
  if (names === undefined)
    return {
      additionalProperties: value,
      description: `Other keys must be ${textOf(key.definition.expects)}.`,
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
  const { fields, strict, rest } = map;
  if (rest?.key?.definition.kind !== 'enum') return map;
  const keys = rest.key.definition.members
    .map(String)
    .filter((key) => key !== '__proto__' && !isReserved(key, map));
  const listed = keys.map((key) => ({ key, name: key, node: rest.item }));
  return {
    fields: [...fields, ...fieldsWith(listed, (traits) => withIfAbsent(traits, OPTIONAL))],
    strict,
    rest: undefined,
  };
}

export function mapSchema(map: MapLayout, writer: SchemaWriter): JsonSchema {
  const { fields, strict, rest } = asDocumented(map);
  const isOutput = writer.side === 'output';
  const keyOf = ({ key, name }: Field): string => (isOutput ? name : key);
  const required = fields.filter(({ node }) => {
    const kind = settled(node.traits).ifAbsent?.kind;
    return kind === 'required' || (kind === 'default' && isOutput);
  });
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map((field) => [keyOf(field), writer.value(field.node)])),
    ...(required.length > 0 && { required: required.map(keyOf) }),
    ...((strict || isOutput) && { additionalProperties: false }),
    ...(rest && restSchema(rest, fields.map(keyOf), writer)),
  };
}
