import { typed } from '../core/call/boundary.js';
import { FAILED, type Run } from '../core/call/context.js';
import { createNode, type Node } from '../core/parser/node.js';
import { isCheck } from '../core/parser/readers.js';
import type { Member, ParserOf } from '../core/types/parser.js';
import { orNode } from '../engine/operators/or.js';
import { checkedNode } from '../engine/operators/pipe.js';
import { wrapped } from '../engine/wrapped.js';
import { all } from '../parsers/checks/all.js';
import { bigint } from '../parsers/numbers/bigints.js';
import { float } from '../parsers/numbers/float.js';
import { integer } from '../parsers/numbers/integers.js';
import { ParserObject } from '../parsers/parser-object.js';
import { nil } from '../parsers/scalars/anything.js';
import { boolean } from '../parsers/scalars/booleans.js';
import { enumeration } from '../parsers/scalars/enum.js';
import { file } from '../parsers/scalars/file.js';
import { string } from '../parsers/scalars/strings.js';
import { nodeIn } from './checks.js';
import type { Rule, TypeName } from './rules.js';

/** JSON has integers of any size. As text, one that no double holds is a bigint. */
function anyInteger(): Node {
  const [exact, long] = [nodeIn(integer.exact()), nodeIn(bigint)];
  const run: Run = (value, context) => {
    if (Number.isInteger(value)) return value;
    const result = exact.run(value, context);
    return result === FAILED && context.form && context.failure.fitted ? long.run(value, context) : result;
  };
  return createNode({ ...exact.definition, run });
}

/** In JSON, the bytes of a file can only be text. */
function fileOrText(text: Node): Node {
  return createNode(
    wrapped(
      nodeIn(file).definition,
      ({ run }) =>
        (value, context) =>
          (context.form ? run : text.run)(value, context),
    ),
  );
}

/** In OpenAPI 3.1, a string with a media type and no encoding is the content of a file. */
export const mayBeFile = ({ given }: Rule): boolean =>
  given.format === 'binary' || (given.contentMediaType !== undefined && given.contentEncoding === undefined);

/** A file of any other type, such as CSV, may as well be sent as text. */
export const isBinary = (rule: Rule): boolean =>
  rule.given.format === 'binary' ||
  (mayBeFile(rule) && !/^text\/|[/+](?:json|xml|yaml)\b/.test(String(rule.given.contentMediaType)));

/** The parser of a string in a request, where a form may have a file for it. */
export function withFiles(text: Node, sides: readonly Rule[]): Node {
  if (sides.some(isBinary)) return fileOrText(text);
  return sides.some(mayBeFile) ? orNode([text, nodeIn(file)]) : text;
}

/** Gives each scalar type a parser that converts only the text of a form. */
export function scalarsByType(): Record<Exclude<TypeName, 'object' | 'array'>, Node> {
  return {
    integer: anyInteger(),
    number: nodeIn(float.exact()),
    boolean: nodeIn(boolean.exact()),
    string: nodeIn(string),
    null: nodeIn(nil),
  };
}

/** The parser of a scalar type with its checks. `members` are those of its enums that have that type. */
export function scalarNode(
  base: Node,
  checks: readonly Node[],
  members: readonly unknown[] | undefined,
): Node {
  const listed = members ? [nodeIn(enumeration(typed<Member[]>([...new Set(members)])))] : [];
  return [...listed, ...checks].reduce(
    (inner, check) =>
      checkedNode(
        inner,
        isCheck(check) ? check : nodeIn(all(typed<ParserOf<unknown>>(new ParserObject(check)))),
      ),
    base,
  );
}
