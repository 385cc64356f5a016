import { concatenated } from '../../core/values.js';
import type { ByteSource } from '../request/source.js';
import { malformed, tooLarge } from './body-errors.js';

const MAX_LOOSE = 256;
const SMALL_BATCH = 1024 * 1024;

/** The chunks of a body as they came. Small ones are joined, since a client may send a byte at a time. */
export class Chunks {
  readonly list: Uint8Array[] = [];
  size = 0;
  private loose = 0;
  private looseSize = 0;

  add(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    this.list.push(chunk);
    this.size += chunk.length;
    this.looseSize += chunk.length;
    if (++this.loose < MAX_LOOSE) return;
    if (this.looseSize < SMALL_BATCH) this.list.push(concatenated(this.list.splice(-MAX_LOOSE)));
    this.loose = this.looseSize = 0;
  }
}

/** For bytes that have been read already. */
export function sourceOfBytes(bytes: Uint8Array): ByteSource {
  return {
    read: (limit) => Promise.resolve(bytes.length > limit ? undefined : [bytes]),
    discard: () => undefined,
  };
}

export async function readStream(
  stream: ReadableStream<Uint8Array>,
  limit: number,
): Promise<Uint8Array[] | undefined> {
  const reader = stream.getReader();
  const chunks = new Chunks();
  while (chunks.size <= limit) {
    const { value } = await reader.read();
    if (value === undefined) return chunks.list;
    chunks.add(value);
  }
  // Not awaited: a branch of a tee is only cancelled once the other is too.
  reader.cancel().catch(() => undefined);
  return undefined;
}

export type Compression = 'gzip' | 'deflate';

/** Some clients send `deflate` without the zlib wrapper that RFC 9110 asks for. */
function hasZlibHeader([method = 0, flags = 0]: Uint8Array): boolean {
  return (method & 0x0f) === 8 && (method * 256 + flags) % 31 === 0;
}

/** Whether bytes start as compressed data does. Raw deflate has no mark. */
export function looksCompressed(bytes: Uint8Array): boolean {
  return (bytes[0] === 0x1f && bytes[1] === 0x8b) || hasZlibHeader(bytes);
}

/** Inflates no further than the limit. */
export async function inflate(
  bytes: Uint8Array,
  compression: Compression,
  limit: number,
): Promise<Uint8Array[]> {
  const format = compression === 'deflate' && !hasZlibHeader(bytes) ? 'deflate-raw' : compression;
  const stream = new Blob([bytes]).stream().pipeThrough<Uint8Array>(new DecompressionStream(format));
  const inflated = await readStream(stream, limit).catch(() => {
    throw malformed(`is not valid ${compression} data, which its Content-Encoding says it is`);
  });
  if (inflated === undefined) throw tooLarge(limit);
  return inflated;
}
