import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { typed } from '../../core/boundary.js';
import { Chunks } from '../../http/body/bytes.js';
import type { ByteSource } from '../../http/request/source.js';

/** A request of HTTP/2 that the client has cancelled ends like a whole one, and only says so here. */
export function wasCancelled(stream: Readable): boolean {
  return typed<{ aborted?: boolean }>(stream).aborted === true || (stream.destroyed && !stream.readableEnded);
}

function asBytes(chunk: Uint8Array | string, stream: Readable): Uint8Array {
  return typeof chunk === 'string' ? Buffer.from(chunk, stream.readableEncoding ?? undefined) : chunk;
}

type Done = (error: Error | undefined, chunks?: readonly Uint8Array[]) => void;

/** Calls `step` on each `event`, until it says that it has enough or the stream is over. */
function listen(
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
export function consume(stream: Readable, limit: number, done: Done): void {
  const chunks = new Chunks();
  const step = (chunk: Uint8Array | string): boolean => {
    chunks.add(asBytes(chunk, stream));
    return chunks.size > limit;
  };
  listen(stream, 'data', step, (error) => done(error, chunks.size > limit ? undefined : chunks.list));
  stream.resume();
}

/**
 * Reads a stream and puts the bytes back, so that whoever comes next finds it as it was. That must
 * happen before it emits 'end', and only its private state tells that the last byte has come.
 */
function peek(stream: Readable, state: { readonly ended: boolean }, limit: number, done: Done): void {
  const chunks = new Chunks();
  const step = (): boolean => {
    // A read from an empty stream that has ended would make it emit 'end'.
    while (stream.readableLength > 0 && chunks.size <= limit)
      chunks.add(asBytes(typed(stream.read()), stream));
    return state.ended || chunks.size > limit;
  };
  const end = (error?: Error): void => {
    if (error === undefined && !stream.readableEnded)
      for (const chunk of chunks.list.toReversed()) stream.unshift(chunk);
    done(error, chunks.size > limit ? undefined : chunks.list);
  };
  if (step()) {
    end();
    return;
  }
  // Without this, the listener would make such a read by itself.
  stream.read(0);
  listen(stream, 'readable', step, end);
}

/** The unread body of a request, which stays readable for others. */
export class StreamSource implements ByteSource {
  constructor(
    private readonly stream: Readable,
    private readonly response: () => ServerResponse | undefined,
  ) {}

  read(limit: number): Promise<readonly Uint8Array[] | undefined> {
    const { stream } = this;
    const { _readableState: state } = typed<{ _readableState?: { ended: boolean } }>(stream);
    return new Promise((resolve, reject) => {
      const done: Done = (error, chunks) => (error === undefined ? resolve(chunks) : reject(error));
      if (wasCancelled(stream)) done(new Error('The client has gone'));
      // Those who are listening already would get the bytes twice.
      else if (state === undefined || stream.listenerCount('data') > 0 || stream.readableEncoding)
        consume(stream, limit, done);
      else {
        this.dropAfterAnswer();
        peek(stream, state, limit, done);
      }
    });
  }

  discard(): void {
    // Dropped as it comes, as Node does with a body that nobody reads: a reset would lose the answer at the client.
    this.stream.on('error', () => undefined);
    if (!this.dropAfterAnswer()) this.stream.resume();
  }

  /** Node does this by itself only for a request that nobody has begun to read. */
  private dropAfterAnswer(): boolean {
    const response = this.response();
    if (response === undefined || response.writableEnded) return false;
    response.on('finish', () => this.stream.resume());
    return true;
  }
}
