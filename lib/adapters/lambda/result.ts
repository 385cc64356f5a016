import { contentOf, type Outgoing } from '../../http/answer/outgoing.js';
import { contextOf, withHeaders, type HttpEvent, type HttpResult } from './event.js';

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

/** An endpoint's answer, as the service that sent the event takes it. */
export function resultFor(outgoing: Outgoing, event: HttpEvent, method: string): HttpResult {
  const content = (method === 'HEAD' ? undefined : contentOf(outgoing)) ?? '';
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
