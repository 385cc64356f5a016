import { typed } from '../../core/call/boundary.js';
import { FAILED, type Run } from '../../core/call/context.js';
import { revised, type ParseFailure } from '../../core/issues/parse-failure.js';
import { together } from '../../core/issues/together.js';
import { expectsOf } from '../../core/parser/expects.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { keepingSecrets } from '../../core/secrets/secrecy.js';
import type { JsonSchema, SchemaWriter } from '../../core/types/json-schema.js';
import type { AllAtOnce, ParserOf } from '../../core/types/parser.js';
import { isObject } from '../../core/values/values.js';
import { inlineTest } from '../../engine/compile/inline.js';
import { deferred } from '../../engine/deferred.js';
import { acceptedBy } from '../../schema/pipe-schema.js';
import { asWritten } from '../numbers/as-written.js';
import { nodesOf, ParserObject } from '../parser-object.js';

function ruleOfAll(rules: readonly Node[]): Run {
  return (value, context, name) => {
    if (context.refusesUnreadable(value)) return FAILED;
    // The value goes on as it is, so no parser may accept a long number for digits that would then be lost.
    const { digits } = context;
    if (asWritten(value, context) !== value) context.digits = (number: unknown) => number === value;
    else if (isObject(digits)) context.digits = undefined;
    let failure: ParseFailure | undefined;
    for (const rule of rules) {
      if (rule.run(value, context, name) !== FAILED) continue;
      failure = together(failure, context.failure);
      if (context.hitLimit) break;
    }
    context.digits = digits;
    if (failure === undefined) return value;
    const salvage = failure.fitted ? value : context.asItCame(value);
    const hidden = rules.some(({ mayHaveMarks }) => mayHaveMarks) ? keepingSecrets(failure, rules) : failure;
    return context.failWith(hidden.salvage === salvage ? hidden : revised(hidden, { salvage }));
  };
}

function allNode(...rules: readonly Node[]): Node {
  const narrow = (schema: JsonSchema, writer: SchemaWriter): JsonSchema =>
    rules.reduce((narrower, rule) => acceptedBy(narrower, rule, writer), schema);
  // As with any check, no rewrite goes into it: its parsers see a result, under our names, and give none.
  return createNode({
    run: ruleOfAll(rules),
    expects: () => rules.map((rule) => expectsOf(rule)).join(' and '),
    schema: (writer) => narrow({}, writer),
    narrow,
    readsDigits: true,
    inline: (value, refer) => rules.map((rule) => `(${inlineTest(rule, value, refer)})`).join(' && '),
    rules,
    withRules: (...others) => deferred(others, allNode),
  });
}

/** A check that runs each parser on the same value, converts nothing, and has the issue of each that refuses. */
export function all<T extends readonly [ParserOf<unknown>, ...ParserOf<unknown>[]]>(
  ...parsers: T
): AllAtOnce<T> {
  return typed(new ParserObject(deferred(nodesOf(parsers, 'P.all'), allNode)));
}
