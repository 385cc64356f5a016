import { typed } from '../core/call/boundary.js';
import { mistake, requireOptions } from '../core/text/mistakes.js';
import type { Parser } from '../core/types/parser.js';
import { isPlainObject } from '../core/values/values.js';
import { ParserObject } from '../parsers/parser-object.js';
import { Builder } from './builder.js';
import { Rules } from './rules.js';
import { Source, type ImportOptions } from './source.js';

/** Makes a parser of a JSON Schema of draft 7, 2020-12 or OpenAPI 3.0. Its verdict is the schema's. It fetches nothing. */
export function fromJsonSchema(
  schema: object | boolean,
  options: ImportOptions = {},
): Parser<unknown, 'optional'> {
  if (!isPlainObject(schema) && typeof schema !== 'boolean')
    throw mistake('The schema given to fromJsonSchema', 'an object or a boolean', schema);
  requireOptions('fromJsonSchema', options, ['onUnsupported']);
  const source = new Source(schema, 'fromJsonSchema', options.onUnsupported);
  const node = new Builder(source).field([new Rules(source).of(source.root)], false);
  source.tellUnsupported();
  return typed(new ParserObject(node));
}
