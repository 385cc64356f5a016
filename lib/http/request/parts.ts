import { Mark } from '../../core/parser/marks.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { withMarks } from '../../core/parser/traits.js';
import { mistake } from '../../core/text/mistakes.js';
import type { ParserLike, Permitted } from '../../core/types/infer.js';
import { isPlainObject } from '../../core/values/values.js';
import { shapeNode } from '../../permit/shape-cache.js';

export const PARTS = ['path', 'query', 'headers', 'cookies', 'body'] as const;
export type Part = (typeof PARTS)[number];

/** The shape of each part of a request that is to be read. */
export interface RequestShape {
  readonly path?: ParserLike | undefined;
  readonly query?: ParserLike | undefined;
  /** Names match in any case, and undeclared headers are always stripped. */
  readonly headers?: ParserLike | undefined;
  /** Undeclared cookies are always stripped, the first of two counts, and no value is ever logged. */
  readonly cookies?: ParserLike | undefined;
  readonly body?: ParserLike | undefined;
}

/** The values of each declared part of a request. */
export type RequestParams<S, AllowNull extends boolean = false> = {
  -readonly [P in keyof S as P extends Part ? P : never]: Permitted<S[P], AllowNull>;
} & {};

/** Makes a misspelt part, such as `params`, a compile error. */
export type OnlyParts<S> = S &
  Record<Exclude<keyof S, Part>, 'no part of a request: use path, query, headers, cookies or body'>;

export type PartNodes = Readonly<Record<Part, Node | undefined>>;

function nodeOfPart(declared: unknown, owner: string): Node | undefined {
  return declared === undefined ? undefined : shapeNode(declared, owner);
}

function sensitive(node: Node | undefined): Node | undefined {
  return node && createNode(node.definition, withMarks(node.traits, Mark.sensitive));
}

export function partNodes(shape: unknown, owner = 'permitRequest'): PartNodes {
  if (!isPlainObject(shape))
    throw mistake(
      `The shape given to ${owner}`,
      'an object of path, query, headers, cookies and body',
      shape,
    );
  // Spelled out, since this runs on every request.
  let path, query, headers, cookies, body;
  for (const key in shape) {
    if (!Object.prototype.hasOwnProperty.call(shape, key)) continue;
    if (key === 'query') query = nodeOfPart(shape[key], 'The shape of the query');
    else if (key === 'body') body = nodeOfPart(shape[key], 'The shape of the body');
    else if (key === 'path') path = nodeOfPart(shape[key], 'The shape of the path');
    else if (key === 'headers') headers = nodeOfPart(shape[key], 'The shape of the headers');
    else if (key === 'cookies') cookies = sensitive(nodeOfPart(shape[key], 'The shape of the cookies'));
    else throw new TypeError(`A request has no part "${key}"; it has ${PARTS.join(', ')}`);
  }
  return { path, query, headers, cookies, body };
}
