import { typed } from '../../core/call/boundary.js';
import { concatenated } from '../../core/values/values.js';

// A body stays in the chunks that it came in, since joining them would hold an upload twice.

type Pieces = readonly Uint8Array[];

const CR = 13;

/** Where `wanted` is next found, or -1. */
export function indexOfBytes(bytes: Uint8Array, wanted: Uint8Array, from = 0): number {
  // Many times as fast, where the platform has it.
  const { Buffer: Native } = typed<{ Buffer?: typeof Buffer }>(globalThis);
  if (Native !== undefined)
    return Native.from(bytes.buffer, bytes.byteOffset, bytes.length).indexOf(wanted, from);
  const [first = 0] = wanted;
  let at = bytes.indexOf(first, from);
  while (at >= 0 && !wanted.every((byte, index) => bytes[at + index] === byte))
    at = bytes.indexOf(first, at + 1);
  return at;
}

/** The first bytes, in one array. */
export function startOf(chunks: Pieces, length: number): Uint8Array {
  const start: Uint8Array[] = [];
  let missing = length;
  for (const chunk of chunks) {
    if (missing <= 0) break;
    start.push(chunk.subarray(0, missing));
    missing -= chunk.length;
  }
  return concatenated(start);
}

/** All but the first bytes, with no empty chunk. */
export function after(chunks: Pieces, length: number): Uint8Array[] {
  let start = length;
  return chunks.flatMap((chunk) => {
    const rest = chunk.subarray(Math.max(start, 0));
    start -= chunk.length;
    return rest.length === 0 ? [] : [rest];
  });
}

/** How many of the last bytes may be the start of a delimiter that goes on in the next chunk. */
function begunAtEnd(bytes: Uint8Array, delimiter: Uint8Array): number {
  const tail = bytes.subarray(Math.max(0, bytes.length - delimiter.length + 1));
  const at = tail.lastIndexOf(CR);
  const isBegun = at >= 0 && tail.subarray(at).every((byte, index) => byte === delimiter[index]);
  return isBegun ? tail.length - at : 0;
}

/** What stands before, between and after the delimiters, whose first byte must be their only CR. */
export function* splitAt(chunks: Pieces, delimiter: Uint8Array): Generator<Pieces, void> {
  let piece: Uint8Array[] = [];
  let begun: Uint8Array = new Uint8Array(0);
  for (const chunk of chunks) {
    const bytes = begun.length === 0 ? chunk : concatenated([begun, chunk]);
    let start = 0;
    for (let at; (at = indexOfBytes(bytes, delimiter, start)) >= 0; start = at + delimiter.length) {
      yield [...piece, bytes.subarray(start, at)];
      piece = [];
    }
    const end = bytes.length - begunAtEnd(bytes.subarray(start), delimiter);
    piece.push(bytes.subarray(start, end));
    begun = bytes.subarray(end);
  }
  yield [...piece, begun];
}
