import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { typed } from '../core/call/boundary.js';
import { createNode, type Node } from '../core/parser/node.js';
import type { JsonSchema, SchemaWriter, Side } from '../core/types/json-schema.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { isArray, isMap, isObject, ownValue, type Fields } from '../core/values/values.js';
import { converted, describesWire, NOTHING } from '../schema/combine.js';

// Another library writes a whole document, with references from its own root. Ours needs a part of one.

const ONE_SCHEMA =
  /^(?:items|additionalProperties|propertyNames|not|contains|contentSchema|if|then|else|unevaluated.*)$/;
const SCHEMA_LIST = /^(?:anyOf|oneOf|allOf|prefixItems)$/;
const SCHEMAS_BY_KEY = /^(?:properties|patternProperties|dependentSchemas)$/;
const OF_THE_DOCUMENT = /^(?:\$.*|id|definitions)$/;

/** `undefined` if the library offers none, or has none for this schema. */
export function offeredBy({ '~standard': standard }: StandardSchemaV1, side: Side): Fields | undefined {
  // Zod would give up on a whole object for one date in it.
  const libraryOptions = standard.vendor === 'zod' ? { unrepresentable: 'any' } : undefined;
  try {
    const { jsonSchema } = typed<Partial<StandardJSONSchemaV1.Props>>(standard);
    return jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions });
  } catch {
    return undefined;
  }
}

/** What a reference such as `#/$defs/a` points at. One into another document gives `undefined`. */
export function pointedAt(root: Fields, reference: string): unknown {
  const [start, ...steps] = reference.split('/');
  return steps.reduce<unknown>(
    (value, step) => {
      const key = step.replaceAll('~1', '/').replaceAll('~0', '~');
      return isObject(value) ? ownValue(typed(value), key) : undefined;
    },
    start === '#' ? root : undefined,
  );
}

/** Gives what writes the document as one schema, in which only what contains itself is a reference. */
function embedding(root: Fields): (writer: SchemaWriter) => JsonSchema {
  const targets = new Map<unknown, Node>();
  const referTo = (target: unknown, writer: SchemaWriter): JsonSchema =>
    writer.recursive(
      getOrCreate(targets, target, () =>
        createNode({ run: (value) => value, expects: '', schema: (own) => embedded(target, own) }),
      ),
    );

  // An absent value never reaches the schema, so its own default does not count.
  const isLeftOut = (keyword: string, source: Fields): boolean =>
    OF_THE_DOCUMENT.test(keyword) || (keyword === 'default' && source === root);

  function valueOf(keyword: string, value: unknown, writer: SchemaWriter): unknown {
    if (SCHEMA_LIST.test(keyword) && isArray(value)) return value.map((inner) => embedded(inner, writer));
    if (SCHEMAS_BY_KEY.test(keyword) && isMap(value))
      return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, embedded(inner, writer)]));
    return ONE_SCHEMA.test(keyword) && value !== false ? embedded(value, writer) : value;
  }

  function embedded(source: unknown, writer: SchemaWriter): JsonSchema {
    if (!isMap(source)) return source === false ? NOTHING : {};
    const { $ref, type } = source;
    const own = Object.entries(source).flatMap(([keyword, value]) =>
      isLeftOut(keyword, source) ? [] : [[keyword, valueOf(keyword, value, writer)] as const],
    );
    const plain = Object.fromEntries(own);
    const schema = typed<JsonSchema>(
      isArray(type) ? { anyOf: type.map((one) => ({ ...plain, type: one })) } : plain,
    );
    if (typeof $ref !== 'string') return schema;
    const target = referTo(pointedAt(root, $ref), writer);
    const clashes = own.some(([keyword]) => keyword in target && keyword !== 'description');
    return clashes ? { ...schema, allOf: [...(schema.allOf ?? []), target] } : { ...target, ...schema };
  }

  return (writer) => referTo(root, writer);
}

/** Describes a Standard Schema by the Standard JSON Schema that it offers, or else as any value. */
export function offeredSchema(schema: StandardSchemaV1): (writer: SchemaWriter) => JsonSchema {
  let sides: Record<Side, (writer: SchemaWriter) => JsonSchema> | undefined;
  const find = (): NonNullable<typeof sides> => {
    const [input, output] = [offeredBy(schema, 'input'), offeredBy(schema, 'output')];
    const writeInput = embedding(input ?? {});
    const converts = input !== undefined && JSON.stringify(input) !== JSON.stringify(output);
    return {
      input: converts ? (writer) => converted(writeInput(writer)) : writeInput,
      output: embedding(output ?? {}),
    };
  };
  return (writer) => (sides ??= find())[describesWire(writer) ? 'input' : 'output'](writer);
}
