import { typed } from '../../core/call/boundary.js';
import type { Infer, ParserLike } from '../../core/types/infer.js';
import type { SourceOf } from '../../core/types/input.js';
import type { Parser } from '../../core/types/parser.js';
import { jsonNode } from '../../engine/containers/json.js';
import { ParserObject } from '../parser-object.js';
import { toNode } from '../structures/shorthand.js';
import { anything } from './anything.js';

/** Reads JSON text inside a parameter, and gives what it holds. */
export function json(): Parser<unknown, 'optional'>;
/** Reads JSON text inside a parameter, and gives what `inner` makes of it. */
export function json<Inner extends ParserLike>(
  inner: Inner,
): Parser<Infer<Inner>, 'optional', SourceOf<Inner>>;
export function json(inner: ParserLike = anything): Parser<unknown, 'optional'> {
  return typed(new ParserObject(jsonNode(toNode(inner, 'The argument of P.json'))));
}
