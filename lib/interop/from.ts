import type { StandardSchemaV1 } from '@standard-schema/spec';
import { typed } from '../core/call/boundary.js';
import { once } from '../core/call/branch-memo.js';
import { FAILED } from '../core/call/context.js';
import { MAX_ISSUES } from '../core/issues/issue.js';
import { mistake, synchronous } from '../core/text/mistakes.js';
import type { OneWay, SourceOf } from '../core/types/input.js';
import type { Parser, ParserOf } from '../core/types/parser.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { isObject, type Fields } from '../core/values/values.js';
import { define, ParserObject } from '../parsers/parser-object.js';
import { failForeign } from './foreign.js';
import { withOfferedKeys } from './offered-keys.js';
import { offeredBy, offeredSchema } from './offered-schema.js';

// The codes of Zod and ArkType, and the types of Valibot, for a rule that the user wrote.
const REFINEMENTS: readonly unknown[] = [
  'custom',
  'predicate',
  'check',
  'partial_check',
  'raw_check',
  'raw_transform',
];

function foreignIssue(issue: StandardSchemaV1.Issue): Parameters<typeof failForeign>[1][number] {
  const keys = Array.from(issue.path ?? [], (segment) =>
    typeof segment === 'object' ? segment.key : segment,
  );
  const { code, type, input, data } = typed<Fields>(issue);
  return {
    path: keys.map((key) => (typeof key === 'number' ? key : String(key))),
    message: issue.message,
    seen: [input, data],
    // Of a library that names no rule, any issue may be one.
    isRefinement: (code ?? type) === undefined || REFINEMENTS.includes(code ?? type),
  };
}

function isStandardSchema(value: unknown): boolean {
  if (!(isObject(value) || typeof value === 'function') || !('~standard' in value)) return false;
  const standard = value['~standard'];
  return isObject(standard) && 'validate' in standard && typeof standard.validate === 'function';
}

/** A Standard Schema only reads, so `encode` takes its input, where that has a type. */
type ForeignSource<Schema extends StandardSchemaV1> =
  Schema extends ParserOf<unknown>
    ? SourceOf<Schema>
    : OneWay<
        unknown extends StandardSchemaV1.InferInput<Schema>
          ? StandardSchemaV1.InferOutput<Schema>
          : StandardSchemaV1.InferInput<Schema>
      >;

// A handler may wrap one schema on every request, and a body's schema is asked what it reads.
const described = new WeakMap<object, ReturnType<typeof offeredSchema>>();

const inputs = new WeakMap<object, (Fields | undefined)[]>();

/** Makes a parser of any synchronous Standard Schema, such as one of Zod, Valibot or ArkType. */
export function from<Schema extends StandardSchemaV1>(
  schema: Schema,
): Parser<StandardSchemaV1.InferOutput<Schema>, 'optional', ForeignSource<Schema>> {
  if (ParserObject.nodeIn(schema) !== undefined) return typed(schema);
  if (!isStandardSchema(schema)) throw mistake('The argument of P.from', 'a Standard Schema', schema);
  const offered = (): Fields | undefined =>
    getOrCreate(inputs, schema, () => [offeredBy(schema, 'input')])[0];
  const parser = define({
    run: once((value, context) => {
      if (context.refusesUnreadable(value)) return FAILED;
      const validated = synchronous('The schema given to P.from', schema['~standard'].validate(value));
      const result = typed<StandardSchemaV1.Result<unknown>>(validated);
      if (result.issues === undefined) return withOfferedKeys(result.value, value, offered, context);
      // ArkType's issues are a subclass of Array whose methods build more of the same.
      const issues = Array.from(result.issues).slice(0, MAX_ISSUES);
      return failForeign('from', issues.map(foreignIssue), value, context);
    }),
    expects: 'a valid value',
    schema: getOrCreate(described, schema, () => offeredSchema(schema)),
    foreign: 'oneWay',
  });
  return typed(parser);
}
