export { toJsonSchema, type JsonSchemaOptions } from './interop/to-json-schema.js';

export { fromJsonSchema } from './imports/from-json-schema.js';
export type { ImportOptions, Unsupported } from './imports/source.js';
