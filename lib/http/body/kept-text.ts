import type { RequestSource } from '../request/source.js';
import { malformed } from './body-errors.js';
import { compressionOf } from './compression.js';

/**
 * The bytes of a body that other code has kept as text, or `undefined` if they cannot be told. Such
 * code decodes as UTF-8 whatever was sent, so the length shows whether anything was lost.
 */
export function bytesBehind(text: string, request: RequestSource): Uint8Array | undefined {
  const bytes = new TextEncoder().encode(text);
  const length = compressionOf(request) === 'identity' ? request.header('content-length') : undefined;
  if (length === undefined) return text.includes('\ufffd') ? undefined : bytes;
  const sent = Number(length);
  if (sent === bytes.length) return bytes;
  // A byte order mark is dropped in decoding.
  return sent === bytes.length + 3 ? new TextEncoder().encode(`\ufeff${text}`) : undefined;
}

/** For text whose bytes cannot be told: throws if it has the character that stands in for lost ones. */
export function undamaged(text: string): string {
  if (!text.includes('\ufffd')) return text;
  throw malformed('is not plain UTF-8 text, and the application has already read it as that');
}
