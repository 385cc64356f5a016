export { toJsonSchema, type JsonSchemaOptions } from './interop/json-schema.js';
