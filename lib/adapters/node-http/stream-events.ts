// Only Node's types are imported, since Hono's adapter uses this and must load anywhere.
import type { Readable } from 'node:stream';
import { typed } from '../../core/call/boundary.js';
import { Chunks } from '../../http/body/bytes.js';

/** A request of HTTP/2 that the client has cancelled ends like a whole one, and only says so here. */
export function wasCancelled(stream: Readable): boolean {
  return typed<{ aborted?: boolean }>(stream).aborted === true || (stream.destroyed && !stream.readableEnded);
}

export function asBytes(chunk: Uint8Array | string, stream: Readable): Uint8Array {
  return typeof chunk === 'string' ? Buffer.from(chunk, stream.readableEncoding ?? undefined) : chunk;
}

export type OnRead = (error: Error | undefined, chunks?: readonly Uint8Array[]) => void;

/** Calls `step` on each `event`, until it says that it has enough or the stream is over. */
export function listen(
  stream: Readable,
  event: 'data' | 'readable',
  step: (chunk: Uint8Array | string) => boolean,
  end: (error?: Error) => void,
): void {
  const stop = (error?: Error): void => {
    stream.off(event, onEvent).off('end', stop).off('error', stop).off('close', stop);
    end(error ?? (wasCancelled(stream) ? new Error('The client has gone') : undefined));
  };
  const onEvent = (chunk: Uint8Array | string): void => {
    if (step(chunk)) stop();
  };
  stream.on('end', stop).on('error', stop).on('close', stop).on(event, onEvent);
}

/** Reads a stream to its end, as a body parser does. Past the limit, the rest flows on and is dropped. */
export function consume(stream: Readable, limit: number, done: OnRead): void {
  const chunks = new Chunks();
  const step = (chunk: Uint8Array | string): boolean => {
    chunks.add(asBytes(chunk, stream));
    return chunks.size > limit;
  };
  listen(stream, 'data', step, (error) => done(error, chunks.size > limit ? undefined : chunks.list));
  stream.resume();
}

/** Unlike `concatenated`, it does not fill the memory with zeros first. */
export function bufferOf(chunks: readonly Uint8Array[]): Buffer {
  const [first] = chunks;
  return chunks.length === 1 && Buffer.isBuffer(first) ? first : Buffer.concat(chunks);
}
