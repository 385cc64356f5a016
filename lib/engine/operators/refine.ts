import { runCallback } from '../../core/call/branch-memo.js';
import { FAILED, type Context, type Run } from '../../core/call/context.js';
import type { IssueTemplate } from '../../core/issues/issue-template.js';
import { MAX_ISSUES } from '../../core/issues/issue.js';
import { following, leaf, revised, under, type ParseFailure } from '../../core/issues/parse-failure.js';
import type { Refinement } from '../../core/parser/definition.js';
import { Mark } from '../../core/parser/marks.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { mapsOf } from '../../core/parser/readers.js';
import { synchronous } from '../../core/text/mistakes.js';
import { isMap, withOnly } from '../../core/values/values.js';
import { asSent } from './as-sent.js';
import { salvageAfter } from './pipe.js';

/** Whether a map that has failed has still read these keys, with no issue at any of them. */
function hasRead(keys: readonly string[], failure: ParseFailure): boolean {
  // Past that many issues, the failures of further fields are not kept.
  if (failure.count >= MAX_ISSUES || !isMap(failure.salvage)) return false;
  for (let one: ParseFailure | undefined = failure; one !== undefined; one = one.earlier) {
    const { unread } = one;
    const isClear = one.inner === undefined ? one.isOfRule : !keys.includes(String(one.key));
    if (!isClear || keys.some((key) => unread?.has(key))) return false;
  }
  return true;
}

function picked(value: unknown, names: readonly string[] | undefined): unknown {
  return names === undefined || !isMap(value) ? value : withOnly(value, names);
}

export function refineNode(inner: Node, refinement: Refinement): Node {
  const { predicate, message, code, path, needs } = refinement;
  const { run } = inner;
  let neededKeys: readonly string[] | undefined;
  const mayRunAfter = (failure: ParseFailure): boolean => {
    if (needs === undefined) return false;
    neededKeys ??= needs.flatMap((name) => {
      const fields = mapsOf(inner).flatMap((map) => map.fields.filter((field) => field.name === name));
      // With no such field, it is a key that `rest` reads.
      return fields.length === 0 ? name : fields.map(({ key }) => key);
    });
    return hasRead(neededKeys, failure);
  };
  const holds = (result: unknown): boolean =>
    Boolean(synchronous('The predicate of refine', predicate(picked(result, needs))));
  const refusal = (raw: unknown, result: unknown, context: Context): ParseFailure => {
    const template: IssueTemplate = { kind: 'incorrect', code, message, fitted: true };
    if (path.length === 0) return revised(leaf(template, result, result), { isOfRule: true });
    // A value that a rule across fields refuses may be a near copy of a secret, such as a repeated password.
    const atPath = under(path, revised(leaf(template, undefined, result), { marks: Mark.opaque }));
    return revised(asSent(atPath, inner, raw, context), { isOfRule: true });
  };
  const step: Run = (result, context) =>
    holds(result) ? result : context.failWith(refusal(result, result, context));
  return createNode({
    run: (value, context, name) => {
      let result = run(value, context, name);
      const earlier = result === FAILED ? context.failure : undefined;
      if (earlier !== undefined) {
        if (context.hitLimit || !mayRunAfter(earlier)) return FAILED;
        result = earlier.salvage;
      }
      if (runCallback(holds, result, value, context)) return earlier === undefined ? result : FAILED;
      context.failWith(following(earlier, refusal(value, result, context)));
      return salvageAfter(value, context);
    },
    kind: 'refine',
    inner,
    refinement,
    step,
  });
}
