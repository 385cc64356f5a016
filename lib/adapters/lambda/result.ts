import { concatenated } from '../../core/values/values.js';
import { decode, UTF_8 } from '../../form/charset.js';
import { contentOf, isStream, type Outgoing } from '../../http/answer/outgoing.js';
import { EVENT_STREAM, NDJSON } from '../../http/body/answer-kind.js';
import { readStream } from '../../http/body/bytes.js';
import { contextOf, type HttpEvent, type HttpResult, withHeaders } from './event.js';

// Few enough to be the arguments of one call.
const CHUNK = 8192;

/** Without `Buffer`, since this entry needs nothing of Node. */
function base64Of(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += CHUNK)
    text += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  return btoa(text);
}

/** Cookies cannot be joined with commas, and each service has a place of its own for several. */
function withCookies(result: HttpResult, cookies: string[], event: HttpEvent): HttpResult {
  if (event.version === '2.0') return { ...result, cookies };
  if (contextOf(event).elb === undefined || event.multiValueHeaders)
    return { ...result, multiValueHeaders: { ...result.multiValueHeaders, 'set-cookie': cookies } };
  if (cookies.length > 1)
    throw new TypeError(
      'A load balancer sends several cookies only if its multi-value headers are turned on',
    );
  return withHeaders(result, { 'set-cookie': cookies.join() }, event);
}

// Lambda's own limit on a result.
const MAX_RESULT_BYTES = 6 * 1024 * 1024;

/** A result cannot be streamed. Items stay text, since a gateway decodes base64 only for the types that it is told. */
async function wholeContentOf(outgoing: Outgoing): Promise<string | Uint8Array | undefined> {
  const content = contentOf(outgoing);
  if (!isStream(content)) return content;
  const chunks = await readStream(content, MAX_RESULT_BYTES);
  if (chunks === undefined) throw new Error(`A stream on Lambda must end within ${MAX_RESULT_BYTES} bytes`);
  const bytes = concatenated(chunks);
  return outgoing.type === NDJSON || outgoing.type === EVENT_STREAM ? (decode(bytes, UTF_8) ?? bytes) : bytes;
}

/** An endpoint's answer, as the service that sent the event takes it. */
export async function resultFor(outgoing: Outgoing, event: HttpEvent, method: string): Promise<HttpResult> {
  const content = (method === 'HEAD' ? undefined : await wholeContentOf(outgoing)) ?? '';
  const isBase64Encoded = typeof content !== 'string';
  const headers = new Map(outgoing.type === undefined ? [] : [['content-type', outgoing.type]]);
  for (const [name, lines] of outgoing.headers ?? [])
    if (name !== 'set-cookie') headers.set(name, lines.join(', '));
  const result = withHeaders<HttpResult>(
    { statusCode: outgoing.status, body: isBase64Encoded ? base64Of(content) : content, isBase64Encoded },
    Object.fromEntries(headers),
    event,
  );
  const cookies = outgoing.headers?.get('set-cookie');
  return cookies === undefined ? result : withCookies(result, cookies, event);
}
