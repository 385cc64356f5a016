import { concatenated } from '../../core/values/values.js';
import type { ByteSource } from '../request/source.js';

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
