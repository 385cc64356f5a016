import { typed } from '../core/call/boundary.js';
import type { Run } from '../core/call/context.js';
import { wrongType } from '../core/issues/issue-template.js';
import type { Definition } from '../core/parser/definition.js';
import { createNode, type Node } from '../core/parser/node.js';
import { isSequence, mayBeContainer, readersOf } from '../core/parser/readers.js';
import type { ParserLike } from '../core/types/infer.js';
import { isArray } from '../core/values/values.js';
import { wrapped } from '../engine/wrapped.js';
import { ParserObject } from '../parsers/parser-object.js';
import { json } from '../parsers/scalars/json.js';
import { nodeIn } from './checks.js';

// OpenAPI's ways to write an array or an object as one text.

const SEPARATORS: Partial<Record<string, string>> = { spaceDelimited: ' ', pipeDelimited: '|' };

export const isStyle = (style: unknown): style is string =>
  /^(?:matrix|label|simple|form|spaceDelimited|pipeDelimited|deepObject)$/.test(String(style));

export const inJson = (node: Node): Node =>
  createNode(nodeIn(json(typed<ParserLike>(new ParserObject(node)))).definition, node.traits);

/** The value that a parameter's text stands for, or `undefined` if it is not in its style. */
function unpacked(text: string, name: string, style: string, explode: boolean, node: Node): unknown {
  const readers = readersOf(node);
  const [isList, isPairs] = [readers.some(isSequence), readers.some(({ kind }) => kind === 'map')];
  const mark = style === 'label' ? '.' : style === 'matrix' ? ';' : '';
  const named = style === 'matrix' && !(explode && isPairs) ? `${name}=` : '';
  if (named !== '' && text === mark + name) return '';
  if (!text.startsWith(mark + named)) return undefined;
  const rest = text.slice(mark.length + named.length);
  if (rest === '' || (!isList && !isPairs)) return rest;
  // A header may have spaces after its commas.
  const pieces = rest.split(
    explode && mark ? mark + named : (SEPARATORS[style] ?? (style === 'simple' ? /, */ : ',')),
  );
  if (isList) return pieces.length === 1 ? rest : pieces;
  const flat = explode ? pieces.flatMap((piece) => piece.split(/=(.*)/s, 2)) : pieces;
  const pairs = flat.flatMap((key, index) => (index % 2 === 0 ? [[key, flat[index + 1]] as const] : []));
  const isWhole =
    flat.length === 2 * (explode ? pieces.length : pairs.length) && new Map(pairs).size === pairs.length;
  return isWhole ? Object.fromEntries(pairs) : undefined;
}

/** The parser of a parameter, or of a form's field, that is sent as one text in this style. Any other is left as it is. */
export function inStyle(node: Node, name: string, style: string, explode: boolean): Node {
  const isMarked = style === 'label' || style === 'matrix';
  if (style === 'deepObject' || (!isMarked && (!mayBeContainer(node) || (explode && style !== 'simple'))))
    return node;
  const template = wrongType('style', `written in the style ${style}`);
  const around =
    ({ run }: Definition): Run =>
    (value, context, key) => {
      const [sent] = isArray(value) && value.length === 1 ? value : [value];
      const read =
        typeof sent === 'string' && context.form ? unpacked(sent, name, style, explode, node) : value;
      return read === undefined ? context.fail(template, value) : run(read, context, key);
    };
  return createNode(wrapped(node.definition, around), node.traits);
}
