import { typed } from '../../core/call/boundary.js';
import { isObject } from '../../core/values/values.js';
import { CUT_SHORT, malformed } from '../../http/body/body-errors.js';
import { warnOf } from '../../http/harmless.js';
import type { BodySource } from '../../http/request/source.js';
import { bufferOf, consume, wasCancelled } from '../node-http/stream-events.js';

type Incoming = Parameters<typeof consume>[0] & { rawBody?: unknown };

/** Whether it is still the light request of @hono/node-server, which has made no real one with a stream of its own. */
function standsFor(request: Request, incoming: Incoming): boolean {
  const held = Object.getOwnPropertySymbols(request).map((key): unknown => Reflect.get(request, key));
  // A real request's prototype is that of a class.
  if (!held.includes(incoming) && !Object.hasOwn(Reflect.getPrototypeOf(request) ?? {}, 'constructor'))
    warnOf(
      'the request of this @hono/node-server is not as we know it, so bodies are read from a slow clone',
    );
  return held.includes(incoming) && !held.some((value) => isObject(value) && 'bodyUsed' in value);
}

/**
 * Under @hono/node-server, reads Node's own request, since a clone takes longer than all the rest.
 * The bytes are left as `rawBody`, where that server looks first when others ask for the body.
 */
export function bodyOnNode(c: object, request: Request): BodySource | undefined {
  const incoming = typed<{ env?: { incoming?: Incoming } }>(c).env?.incoming;
  // In some versions, asking for the headers makes the real request.
  if (incoming === undefined || !request.headers.has('content-type') || !standsFor(request, incoming))
    return undefined;
  if (wasCancelled(incoming)) throw malformed(CUT_SHORT);
  if (incoming.readableDidRead || incoming.readableEnded || 'rawBody' in incoming) return undefined;
  const read = (limit: number): Promise<Uint8Array[] | undefined> =>
    new Promise((resolve, reject) => {
      consume(incoming, limit, (error, chunks) => {
        if (error === undefined) resolve(chunks && [(incoming.rawBody = bufferOf(chunks))]);
        else reject(error);
      });
    });
  return { kind: 'unread', source: { read, discard: () => undefined } };
}
