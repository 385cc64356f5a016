import { mistake } from '../../core/mistakes.js';
import type { Node } from '../../core/node.js';
import type { ParserLike, Permitted } from '../../core/types/infer.js';
import { isPlainObject, ownValue } from '../../core/values.js';
import { shapeNode } from '../../permit/shape-cache.js';

export const PARTS = ['path', 'query', 'headers', 'body'] as const;
export type Part = (typeof PARTS)[number];

/** The shape of each part of a request that is to be read. */
export interface RequestShape {
  readonly path?: ParserLike | undefined;
  readonly query?: ParserLike | undefined;
  /** Names match in any case, and undeclared headers are always stripped. */
  readonly headers?: ParserLike | undefined;
  readonly body?: ParserLike | undefined;
}

/** The values of each declared part of a request. */
export type RequestParams<S, AllowNull extends boolean = false> = {
  -readonly [P in keyof S as P extends Part ? P : never]: Permitted<S[P], AllowNull>;
} & {};

/** Makes a misspelt part, such as `params`, a compile error. */
export type OnlyParts<S> = S &
  Record<Exclude<keyof S, Part>, 'no part of a request: use path, query, headers or body'>;

export type PartNodes = Partial<Record<Part, Node>>;

const isPart = (key: string): key is Part => PARTS.some((part) => part === key);

export function partNodes(shape: unknown): PartNodes {
  if (!isPlainObject(shape))
    throw mistake('The shape given to permitRequest', 'an object of path, query, headers and body', shape);
  const nodes: PartNodes = {};
  for (const key of Object.keys(shape)) {
    if (!isPart(key)) throw new TypeError(`A request has no part "${key}"; it has ${PARTS.join(', ')}`);
    const declared = ownValue(shape, key);
    if (declared !== undefined) nodes[key] = shapeNode(declared, `The shape of the ${key}`);
  }
  return nodes;
}
