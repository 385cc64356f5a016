import { MEDIA_TYPES, type JsonSchema } from '../core/types/json-schema.js';
import { anyOf } from '../schema/combine.js';
import type { DocumentWriter } from '../schema/writer.js';
import type { MediaTypes } from './document-types.js';
import { asOpenApi } from './parameters.js';

const isFile = ({ format }: JsonSchema): boolean => format === 'binary';

export function typesOfFile(file: JsonSchema): readonly string[] {
  return file[MEDIA_TYPES] ?? [file.contentMediaType ?? 'application/octet-stream'];
}

/** The schemas of the files in a schema, at any depth. */
export function filesIn(root: JsonSchema, writer: DocumentWriter): JsonSchema[] {
  // A set also visits what is added while it is walked, and visits nothing twice.
  const schemas = new Set([root]);
  for (const schema of schemas) {
    const { anyOf = [], oneOf = [], allOf = [], prefixItems = [], items, additionalProperties } = schema;
    const fields = Object.values({ ...schema.properties, ...schema.patternProperties });
    const referred = writer.components.behind(schema)?.schema;
    for (const inner of [
      ...anyOf,
      ...oneOf,
      ...allOf,
      ...fields,
      ...prefixItems,
      items,
      additionalProperties,
      referred,
    ]) {
      if (inner) schemas.add(inner);
    }
  }
  return [...schemas].filter(isFile);
}

/** The alternatives of a whole body, also those of a named schema. */
export function alternativesOf(schema: JsonSchema, writer: DocumentWriter): JsonSchema[] {
  const seen = new Set([schema]);
  const inside = (one: JsonSchema): readonly JsonSchema[] | undefined => {
    const referred = writer.components.behind(one)?.schema;
    return referred === undefined ? one.anyOf : [referred];
  };
  for (const one of seen) inside(one)?.forEach((inner) => seen.add(inner));
  return [...seen].filter((one) => inside(one) === undefined);
}

/** A body's files under their own types, and the schema of what else it may be. `null` is no body of its own. */
export function splitOffFiles(
  schema: JsonSchema,
  writer: DocumentWriter,
): { readonly files: MediaTypes; readonly other: JsonSchema | undefined } {
  const alternatives = alternativesOf(schema, writer);
  if (!alternatives.some(isFile)) return { files: {}, other: schema };
  const files: MediaTypes = {};
  for (const file of alternatives.filter(isFile)) {
    const description = schema.description ?? file.description;
    for (const type of typesOfFile(file))
      files[type] ??= {
        schema: asOpenApi({ ...file, contentMediaType: type, ...(description && { description }) }),
      };
  }
  const others = alternatives.filter((one) => !isFile(one));
  return { files, other: others.every(({ type }) => type === 'null') ? undefined : anyOf(others) };
}
