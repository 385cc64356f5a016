export { toJsonSchema, type JsonSchemaOptions } from './interop/to-json-schema.js';
