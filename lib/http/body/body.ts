import { isPlainObject } from '../../core/values/values.js';
import type { Edits } from '../request/edits.js';
import { tooLarge } from './body-errors.js';

/** A body as values for a shape to read. */
export interface Body {
  readonly params: unknown;
  readonly form: boolean;
  /** Its parts may be JSON. */
  readonly isMultipart?: boolean;
  /** How many bytes were read here. */
  readonly size: number;
  /** What was sent, once it is inflated. Absent if other code has read it and kept no bytes. */
  readonly bytes?: readonly Uint8Array[] | undefined;
  /** What other code has decoded those bytes to, if it has kept that. */
  readonly keptText?: string | undefined;
  /** The text of JSON that may have long numbers, or the bytes of a urlencoded form. */
  readonly original?: string | Uint8Array | undefined;
  /** Where `params` are the pairs of a form that a body parser has read too. */
  readonly edits?: readonly Edits[];
  /** What that parser has made of them. */
  readonly handed?: unknown;
  /** It is neither JSON nor a form, so only a shape of one value can take it. `params` are what others have left of it. */
  readonly isOtherType?: boolean;
  /** For JSON or a form that was read as one value: reads its fields. */
  readonly asFields?: () => Body;
  /** For what was read as a file: a later call's default limit, since a file may be larger than is safe to parse. */
  readonly parsingLimit?: number | undefined;
  /** The request has no body, or an empty one. */
  readonly isNone?: boolean;
}

export const noBody = (): Body => ({ params: {}, form: false, size: 0, isNone: true });

/** What parsers leave for an empty body. */
export function isEmpty(params: unknown): boolean {
  return params === '' || (isPlainObject(params) && Object.keys(params).length === 0);
}

export function withinLimit(body: Body, maxBytes: number | undefined): Body {
  if (maxBytes !== undefined && body.size > maxBytes) throw tooLarge(maxBytes);
  return body;
}
