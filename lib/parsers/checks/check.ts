import { typed } from '../../core/call/boundary.js';
import { FAILED, type Context, type Failed, type Run } from '../../core/call/context.js';
import { wrongType } from '../../core/issues/issue-template.js';
import type { IssueFacts } from '../../core/issues/issue.js';
import type { JsonSchema, SchemaWriter } from '../../core/types/json-schema.js';
import type { Check } from '../../core/types/parser.js';
import { anyOf, branchesOf } from '../../schema/combine.js';
import { define } from '../parser-object.js';

export interface CheckRule {
  readonly code: string;
  /** What it can test, such as 'a string or an array'. */
  readonly appliesTo: string;
  /** To follow "must be": 'at least 1'. It gets the value that failed the test, where there is one, for its unit. */
  expects(value?: unknown): string;
  /** Whether the value passes, or `undefined` if it is not of a type that can be tested. */
  test(value: unknown): boolean | undefined;
  /** What the message for a refused value is made from. */
  facts?(value: unknown): IssueFacts;
  /** The schemas of the values that it can test, for when nothing before it says more. */
  readonly alone: readonly JsonSchema[];
  /** Adds its rule to a schema that has a type. */
  narrow(schema: JsonSchema, writer: SchemaWriter): JsonSchema;
}

function refuseBy(rule: CheckRule, value: unknown, hasType: boolean, context: Context): Failed {
  const facts = (): IssueFacts => rule.facts?.(value) ?? {};
  const { code } = rule;
  return hasType
    ? context.failCheck(
        { kind: 'incorrect', code, message: () => `must be ${rule.expects(value)}`, facts, fitted: true },
        value,
      )
    : context.fail(
        wrongType(code, () => `${rule.appliesTo} that is ${rule.expects()}`, facts),
        value,
      );
}

export function defineCheck<Accepts, A = Accepts>(rule: CheckRule): Check<Accepts, A> {
  const expects = (): string => rule.expects();
  const run: Run = (value, context) => {
    if (typeof value === 'object' && context.refusesUnreadable(value)) return FAILED;
    const passes = rule.test(value);
    if (passes === true) return value;
    return refuseBy(rule, value, passes === false, context);
  };
  const narrow = (schema: JsonSchema, writer: SchemaWriter): JsonSchema => narrowAny(schema, rule, writer);
  return typed(
    define({
      run,
      expects,
      schema: (writer) => (writer.side === 'input' ? narrow({}, writer) : {}),
      narrow,
      inline: (value, refer) => `typeof ${value} !== 'object' && ${refer(rule)}.test(${value}) === true`,
    }),
  );
}

function narrowAny(schema: JsonSchema, rule: CheckRule, writer: SchemaWriter): JsonSchema {
  return anyOf(
    branchesOf(schema).flatMap((branch) => {
      if (branch.type !== undefined) return [rule.narrow(branch, writer)];
      // A result of no known type may be one that JSON spells in another way.
      return writer.side === 'output'
        ? [branch]
        : rule.alone.map((one) => rule.narrow({ ...branch, ...one }, writer));
    }),
  );
}
