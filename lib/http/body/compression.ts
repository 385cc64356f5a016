import { typed } from '../../core/call/boundary.js';
import type { ParameterError } from '../../core/issues/errors.js';
import type { RequestSource } from '../request/source.js';
import { malformed, tooLarge, unsupported } from './body-errors.js';
import { readStream } from './bytes.js';

type Compression = 'gzip' | 'deflate' | 'br';

interface Zlib {
  brotliDecompress(
    bytes: Uint8Array,
    options: { maxOutputLength: number; info: true },
    done: (
      error: { code?: string } | null,
      result: { buffer: Uint8Array; engine: { bytesWritten: number } },
    ) => void,
  ): void;
}

/** Asked for and not imported, so that this loads where there is no Node. Its streams have brotli only from 22.20. */
function zlib(): Zlib | undefined {
  const { process } = typed<{ process?: { getBuiltinModule?(name: string): Zlib | undefined } }>(globalThis);
  return process?.getBuiltinModule?.('zlib');
}

const inflater = (format: string): DecompressionStream => new DecompressionStream(typed(format));

function hasBrotli(): boolean {
  try {
    return (zlib() ?? inflater('brotli')) !== undefined;
  } catch {
    return false;
  }
}

/** `undefined` for an encoding that is not read here. */
export function compressionOf(request: RequestSource): Compression | 'identity' | undefined {
  const encoding = request.header('content-encoding')?.trim().toLowerCase() ?? '';
  if (encoding === '' || encoding === 'identity') return 'identity';
  if (encoding === 'gzip' || encoding === 'x-gzip') return 'gzip';
  return encoding === 'deflate' || (encoding === 'br' && hasBrotli()) ? encoding : undefined;
}

export function otherEncoding(): ParameterError {
  return unsupported(`must have the Content-Encoding ${hasBrotli() ? 'br, ' : ''}gzip or deflate, or none`);
}

/** Some clients send `deflate` without the zlib wrapper that RFC 9110 asks for. */
function hasZlibHeader([method = 0, flags = 0]: Uint8Array): boolean {
  return (method & 0x0f) === 8 && (method * 256 + flags) % 31 === 0;
}

/** Whether bytes that other code has kept are still as the `Content-Encoding` says. express.raw inflates them. */
export function isStillEncoded(bytes: Uint8Array, request: RequestSource, byBodyParser = false): boolean {
  const compression = compressionOf(request);
  if (compression === 'identity') return false;
  const length = request.header('content-length');
  const isAsLong = Number(length) === bytes.length;
  if (compression === 'gzip')
    return bytes[0] === 0x1f && bytes[1] === 0x8b && (isAsLong || !byBodyParser || !length);
  if (compression === 'deflate' && hasZlibHeader(bytes) && !(byBodyParser && length)) return true;
  // Brotli and raw deflate have no mark.
  return isAsLong || (compression === 'br' && length === undefined && !byBodyParser);
}

/** `undefined` past the limit. */
function inflateBrotli(node: Zlib, bytes: Uint8Array, limit: number): Promise<Uint8Array[] | undefined> {
  // Node refuses a limit of 0, and one that no Buffer can hold.
  const maxOutputLength = Math.min(Math.max(limit, 1), 2 ** 31 - 1);
  return new Promise((resolve, reject) => {
    node.brotliDecompress(bytes, { maxOutputLength, info: true }, (error, result) => {
      if (error?.code === 'ERR_BUFFER_TOO_LARGE') resolve(undefined);
      // Node drops what follows the end of the data without a word.
      else if (error || result.engine.bytesWritten < bytes.length) reject(new Error('Not brotli'));
      else resolve([result.buffer]);
    });
  });
}

function inflateStream(
  bytes: Uint8Array,
  compression: Compression,
  limit: number,
): Promise<Uint8Array[] | undefined> {
  const isRaw = compression === 'deflate' && !hasZlibHeader(bytes);
  const format = compression === 'br' ? 'brotli' : isRaw ? 'deflate-raw' : compression;
  return readStream(new Blob([bytes]).stream().pipeThrough<Uint8Array>(inflater(format)), limit);
}

/** Inflates no further than the limit. */
export async function inflate(
  bytes: Uint8Array,
  compression: Compression,
  limit: number,
): Promise<Uint8Array[]> {
  const node = compression === 'br' ? zlib() : undefined;
  const inflating = node ? inflateBrotli(node, bytes, limit) : inflateStream(bytes, compression, limit);
  const inflated = await inflating.catch(() => {
    throw malformed(`is not valid ${compression} data, which its Content-Encoding says it is`);
  });
  if (inflated === undefined) throw tooLarge(limit);
  return inflated;
}
