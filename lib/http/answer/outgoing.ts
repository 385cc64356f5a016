import { typed } from '../../core/call/boundary.js';
import type { Node } from '../../core/parser/node.js';
import { type Fields, hasTag, isBlob, isBytes, isObject } from '../../core/values/values.js';
import { answerKindOf, JSON_ANSWER, UNTYPED_FILE } from '../body/answer-kind.js';
import { takesOnly } from '../body/body-kind.js';
import { mediaTypeOf } from '../body/media-type.js';
import { type HeaderLines, OF_THE_BYTES } from './returned-headers.js';

/** Text or bytes as they are sent, or an object or array for the framework to write as JSON, so that its hooks see it. */
type Payload = string | Uint8Array | ReadableStream<Uint8Array> | Fields | readonly unknown[];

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

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** A file goes as it is, so what the handler says of its bytes holds, unless they show that they have been inflated. */
export function dropStaleOfFile(headers: HeaderLines | undefined, start: Uint8Array): void {
  const isInflated = /gzip$/i.test(headers?.get('content-encoding')?.at(-1) ?? '') && !isGzip(start);
  for (const name of isInflated ? OF_THE_BYTES : ['content-length']) headers?.delete(name);
}

async function ofFile(
  status: number,
  headers: HeaderLines | undefined,
  file: Blob,
  type: string,
): Promise<Outgoing> {
  const body = new Uint8Array(await file.arrayBuffer());
  dropStaleOfFile(headers, body);
  return { status, headers, type, body };
}

/** See `protectDisposition`. */
const withLengthLast = (headers: HeaderLines): HeaderLines =>
  new Map(
    [...headers].sort(
      ([one], [other]) => Number(one === 'content-length') - Number(other === 'content-length'),
    ),
  );

export const hasLatin1 = (headers: HeaderLines | undefined): boolean =>
  headers !== undefined && [...headers.values()].some((lines) => /[\x80-\xff]/.test(lines.join()));

/** The answer that has this wire as its body. A handler's own type counts where it can be true of the bytes. */
export function outgoingOf(
  status: number,
  headers: HeaderLines | undefined,
  node: Node | undefined,
  wire: unknown,
  isHead: boolean,
): Outgoing | Promise<Outgoing> {
  const named = headers?.get('content-type')?.at(-1);
  headers?.delete('content-type');
  const isEmpty = node === undefined || wire === undefined || (wire === null && takesOnly(node, 'file'));
  // An endpoint for HEAD describes the bytes that GET would send.
  if (isHead && (isEmpty || headers?.has('content-length'))) {
    const type = named ?? (isEmpty ? undefined : isBlob(wire) ? wire.type || UNTYPED_FILE : JSON_ANSWER);
    return { status, headers: headers && withLengthLast(headers), type, body: undefined };
  }
  if (!isEmpty && isBlob(wire)) return ofFile(status, headers, wire, named ?? (wire.type || UNTYPED_FILE));
  if (headers !== undefined) for (const name of OF_THE_BYTES) headers.delete(name);
  if (isEmpty) return { status, headers, type: undefined, body: undefined };
  if (named !== undefined && typeof wire === 'string' && answerKindOf(node, named) === 'text')
    return { status, headers, type: inUtf8(named), body: wire };
  const type = named !== undefined && mediaTypeOf(named).format === 'json' ? inUtf8(named) : JSON_ANSWER;
  return { status, headers, type, body: isObject(wire) ? typed<Fields>(wire) : JSON.stringify(wire) };
}

export const isStream = (body: unknown): body is ReadableStream<Uint8Array> => hasTag(body, 'ReadableStream');

export const isJsonObject = (body: Outgoing['body']): body is Fields | readonly unknown[] =>
  isObject(body) && !isBytes(body) && !isStream(body);

type Content = string | Uint8Array | ReadableStream<Uint8Array> | undefined;

/** For a host that writes no JSON itself. */
export function contentOf({ body }: Outgoing): Content {
  return isJsonObject(body) ? JSON.stringify(body) : body;
}

/** The same for a host that may be Node, which writes the headers in one piece with a body of text, and then as UTF-8. */
export function contentOnNode(outgoing: Outgoing): Content {
  const content = contentOf(outgoing);
  return typeof content === 'string' && hasLatin1(outgoing.headers)
    ? new TextEncoder().encode(content)
    : content;
}
