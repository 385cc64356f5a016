import { isLeft } from 'fp-ts/lib/Either.js';
import { parseWith } from '../core/call/boundary.js';
import type { Node } from '../core/parser/node.js';
import type { Parser } from '../core/types/parser.js';
import { schemaDocument } from './targets.js';

/** A parser as a Standard Schema and a Standard JSON Schema (standardschema.dev). */
export function standardProps(node: Node): Parser<unknown>['~standard'] {
  return {
    version: 1,
    vendor: 'stronger-params',
    validate(value) {
      const result = parseWith(node, value);
      return isLeft(result) ? { issues: result.left } : { value: result.right };
    },
    jsonSchema: {
      input: ({ target }) => schemaDocument(node, target, 'input'),
      output: ({ target }) => schemaDocument(node, target, 'output'),
    },
  };
}
