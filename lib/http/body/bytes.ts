import type { ByteSource } from '../request/source.js';
import { malformed, tooLarge } from './body-errors.js';

/** The start of a body: all of it, or a little more than the limit. */
export async function readUpTo(source: ByteSource, limit: number): Promise<Uint8Array> {
  // One growing buffer, since a client that sends a byte per chunk would make a list of chunks huge.
  let buffer: Uint8Array = new Uint8Array(0);
  let size = 0;
  while (size <= limit) {
    const chunk = await source.next();
    if (chunk === undefined) break;
    if (size === 0) buffer = chunk;
    else {
      if (size + chunk.length > buffer.length) {
        const grown = new Uint8Array(Math.max(size + chunk.length, Math.min(2 * size, limit + 1)));
        grown.set(buffer.subarray(0, size));
        buffer = grown;
      }
      buffer.set(chunk, size);
    }
    size += chunk.length;
  }
  return buffer.subarray(0, size);
}

/** All of a body, or `undefined` if it is over the limit. `broken` says why a source may fail. */
export async function readAll(
  source: ByteSource,
  limit: number,
  broken: string,
): Promise<Uint8Array | undefined> {
  const bytes = await readUpTo(source, limit).catch(() => {
    throw malformed(broken);
  });
  if (bytes.length <= limit) return bytes;
  source.discard();
  return undefined;
}

/** Gives bytes that were read ahead, and then what `rest` still has. */
export function replaying(start: Uint8Array, rest?: ByteSource): ByteSource {
  const pending = [start];
  return { next: async () => pending.pop() ?? rest?.next(), discard: () => rest?.discard() };
}

export function streamSource(stream: ReadableStream<Uint8Array>): ByteSource {
  const reader = stream.getReader();
  return {
    next: async () => (await reader.read()).value,
    // Not awaited: a branch of a tee is only cancelled once the other is too.
    discard: () => void reader.cancel().catch(() => undefined),
  };
}

export type Compression = 'gzip' | 'deflate';

/** Some clients send `deflate` without the zlib wrapper that RFC 9110 asks for. */
function hasZlibHeader([method = 0, flags = 0]: Uint8Array): boolean {
  return (method & 0x0f) === 8 && (method * 256 + flags) % 31 === 0;
}

/** Inflates no further than the limit. */
export async function inflate(
  bytes: Uint8Array,
  compression: Compression,
  limit: number,
): Promise<Uint8Array> {
  const format = compression === 'deflate' && !hasZlibHeader(bytes) ? 'deflate-raw' : compression;
  const stream = new Blob([bytes]).stream().pipeThrough<Uint8Array>(new DecompressionStream(format));
  const inflated = await readAll(
    streamSource(stream),
    limit,
    `is not valid ${compression} data, which its Content-Encoding says it is`,
  );
  if (inflated === undefined) throw tooLarge(limit);
  return inflated;
}
