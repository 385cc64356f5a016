import type { Definition } from '../core/parser/definition.js';
import { HOLDS, ITEM, type JsonSchema, type SchemaWriter } from '../core/types/json-schema.js';
import { anyOf, converted, describesWire } from './combine.js';
import { joinSchema } from './join-schema.js';
import { mapSchema, recordSchema } from './map-schema.js';
import { choiceSchema, taggedSchema } from './or-schema.js';
import { narrowed, pipedSchema } from './pipe-schema.js';

/** The schema of what a definition reads or gives. */
export function schemaOf(definition: Definition, writer: SchemaWriter): JsonSchema {
  const isWire = describesWire(writer);
  switch (definition.kind) {
    case undefined:
    case 'enum':
      return definition.schema(writer);
    case 'json': {
      const contentSchema = writer.value(definition.inner);
      if (!isWire) return contentSchema;
      const description = 'Must be JSON text.';
      return {
        type: 'string',
        description,
        contentMediaType: 'application/json',
        contentSchema,
        [HOLDS]: 'converted',
      };
    }
    case 'map':
      return mapSchema(definition, writer);
    case 'record':
      return recordSchema(definition, writer);
    case 'array': {
      const { item, separator } = definition;
      return {
        type: 'array',
        items: writer.value(item),
        [ITEM]: item,
        ...(separator && { [HOLDS]: 'list' }),
      };
    }
    case 'tuple': {
      const { length } = definition.items;
      const prefixItems = definition.items.map((item) => writer.value(item));
      return { type: 'array', prefixItems, minItems: length, maxItems: length };
    }
    case 'or':
      return choiceSchema(definition.branches, writer);
    case 'tagged':
      return taggedSchema(definition, writer);
    case 'join':
      return joinSchema(definition, writer);
    case 'pipe':
      return pipedSchema(definition.inner, definition.next, writer);
    case 'checked':
      return narrowed(writer.inlined(definition.inner), definition.check, writer);
    case 'nullable':
      return anyOf([writer.operand(definition.inner), { type: 'null' }]);
    case 'optional':
    case 'refine':
      return writer.operand(definition.inner);
    case 'transform':
      return isWire ? converted(writer.operand(definition.inner)) : {};
    case 'lazy':
      return writer.recursive(definition.target());
  }
}
