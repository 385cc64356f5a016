import { typed } from '../../core/call/boundary.js';
import type { Node } from '../../core/parser/node.js';
import { isBlob, isBytes, isObject, type Fields } from '../../core/values/values.js';
import { answerKindOf, JSON_ANSWER, UNTYPED_FILE } from '../body/answer-kind.js';
import { takesOnly } from '../body/body-kind.js';
import { mediaTypeOf } from '../body/media-type.js';
import type { HeaderLines } from './returned-headers.js';

/** Text or bytes as they are sent, or an object or array for the framework to write as JSON, so that its hooks see it. */
type Payload = string | Uint8Array | Fields | readonly unknown[];

/** An answer that is ready for a framework. */
export interface Outgoing {
  readonly status: number;
  /** The handler's own, but for the type. */
  readonly headers: HeaderLines | undefined;
  /** The `Content-Type`, if there is a body. */
  readonly type: string | undefined;
  readonly body: Payload | undefined;
}

const inUtf8 = (type: string): string => `${type.replace(/;\s*charset=[^;]*/i, '')}; charset=utf-8`;

/** The answer that has this wire as its body. A handler's own type counts where it can be true of the bytes. */
export function outgoingOf(
  status: number,
  headers: HeaderLines | undefined,
  node: Node | undefined,
  wire: unknown,
): Outgoing | Promise<Outgoing> {
  const named = headers?.get('content-type')?.at(-1);
  const isEmpty = node === undefined || wire === undefined || (wire === null && takesOnly(node, 'file'));
  for (const name of headers ? ['content-type', 'content-length', 'transfer-encoding'] : [])
    headers?.delete(name);
  if (isEmpty) return { status, headers, type: undefined, body: undefined };
  if (isBlob(wire)) {
    const type = named ?? (wire.type || UNTYPED_FILE);
    return wire.arrayBuffer().then((bytes) => ({ status, headers, type, body: new Uint8Array(bytes) }));
  }
  if (named !== undefined && typeof wire === 'string' && answerKindOf(node, named) === 'text')
    return { status, headers, type: inUtf8(named), body: wire };
  const type = named !== undefined && mediaTypeOf(named).format === 'json' ? inUtf8(named) : JSON_ANSWER;
  return { status, headers, type, body: isObject(wire) ? typed<Fields>(wire) : JSON.stringify(wire) };
}

export const isJsonObject = (body: Outgoing['body']): body is Exclude<Payload, string | Uint8Array> =>
  isObject(body) && !isBytes(body);

/** For a host that writes no JSON itself. */
export function contentOf({ body }: Outgoing): string | Uint8Array | undefined {
  return isJsonObject(body) ? JSON.stringify(body) : body;
}
