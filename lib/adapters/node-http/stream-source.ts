import { IncomingMessage, type ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { typed } from '../../core/call/boundary.js';
import { Chunks } from '../../http/body/bytes.js';
import type { ByteSource } from '../../http/request/source.js';
import { asBytes, consume, listen, wasCancelled, type OnRead } from './stream-events.js';

/** HTTP/1 holds a client to its `Content-Length`, so a body of that length is whole. */
function promisedLength(stream: Readable): number | undefined {
  return stream instanceof IncomingMessage ? Number(stream.headers['content-length']) : undefined;
}

const stateOf = (stream: Readable): { readonly ended: boolean } | undefined =>
  typed<{ _readableState?: { ended: boolean } }>(stream)._readableState;

/** Without the state that `peek` needs, a body would be taken from those who come next, or be waited for in vain. */
export function requireKnownStream(stream: Readable): void {
  if (stream instanceof Readable && typeof stateOf(stream)?.ended !== 'boolean')
    throw new TypeError(
      'stronger-params cannot read bodies here, since a stream has no _readableState.ended',
    );
}

/**
 * Reads a stream and puts the bytes back, so that whoever comes next finds it as it was. That must
 * happen before it emits 'end', and only its private state tells that the last byte has come.
 */
function peek(stream: Readable, state: { readonly ended: boolean }, limit: number, done: OnRead): void {
  const chunks = new Chunks();
  const length = promisedLength(stream);
  const step = (): boolean => {
    // A read from an empty stream that has ended would make it emit 'end'.
    while (stream.readableLength > 0 && chunks.size <= limit)
      chunks.add(asBytes(typed(stream.read()), stream));
    return state.ended || chunks.size > limit || chunks.size === length;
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

  async read(limit: number): Promise<readonly Uint8Array[] | undefined> {
    // A small body comes with the headers, and is there after this. It then needs no listeners.
    const { stream } = this;
    if (stream.readableFlowing !== true) await Promise.resolve();
    if (wasCancelled(stream)) throw new Error('The client has gone');
    const state = stateOf(stream);
    return new Promise((resolve, reject) => {
      const done: OnRead = (error, chunks) => (error === undefined ? resolve(chunks) : reject(error));
      // Those who are listening already would get the bytes twice.
      if (state === undefined || stream.listenerCount('data') > 0 || stream.readableEncoding)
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
