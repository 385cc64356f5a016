import type { Readable } from 'node:stream';
import type { FastifyInstance, FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import { isObject } from '../../core/values.js';
import { CUT_SHORT, malformed, tooLarge, unsupported } from '../../http/body/body-errors.js';
import { readUpTo, replaying } from '../../http/body/bytes.js';
import type { BodySource, ByteSource } from '../../http/request/source.js';
import { nodeBytes } from '../node-http/node-source.js';

// Fastify parses a body before any handler runs, and refuses what it cannot parse. The plugin keeps
// the bytes for permitRequest, and puts the refusal off until some other code reads `request.body`.

/** The bodies that the plugin has kept. */
export const keptBodies = new WeakMap<FastifyRequest, () => BodySource>();
/** A Fastify request has no link to its reply. */
export const replies = new WeakMap<FastifyRequest, FastifyReply>();
const refusals = new WeakMap<FastifyRequest, () => Error>();

function keep(request: FastifyRequest, payload: Readable, bytes: () => ByteSource): void {
  // A preParsing hook that inflates, as in @fastify/compress, marks its stream so.
  keptBodies.set(request, () => ({ bytes: bytes(), isInflated: 'receivedEncodedLength' in payload }));
}

type ParseText = (
  request: FastifyRequest,
  text: string,
  done: (error: Error | null, body?: unknown) => void,
) => unknown;

/** Gives other routes the `request.body` that Fastify's own parser would have. */
async function parseAhead(request: FastifyRequest, payload: Readable, parse: ParseText): Promise<unknown> {
  const source = nodeBytes(payload);
  const limit = request.routeOptions.bodyLimit;
  const start = await readUpTo(source, limit).catch(() => {
    throw malformed(CUT_SHORT);
  });
  keep(request, payload, () => replaying(start, source));
  if (start.length > limit) {
    refusals.set(request, () => tooLarge(limit));
    // Whatever permitRequest does not read would block the connection.
    replies.get(request)?.raw.once('finish', () => source.discard());
    return undefined;
  }
  return new Promise((resolve) => {
    parse(request, Buffer.from(start.buffer, start.byteOffset, start.length).toString(), (error, body) => {
      if (error !== null) refusals.set(request, () => error);
      resolve(body);
    });
  });
}

function addUnlessTaken(
  app: FastifyInstance,
  type: string,
  parser: (request: FastifyRequest, payload: Readable) => Promise<unknown>,
): void {
  try {
    app.addContentTypeParser(type, parser);
  } catch (error) {
    // The application's own parser stays, and permitRequest uses what it gives.
    if (!(isObject(error) && 'code' in error && error.code === 'FST_ERR_CTP_ALREADY_PRESENT')) throw error;
  }
}

/** Throws at the first read only, so that an error handler or logger can still look at the request. */
function throwOnRead(request: FastifyRequest, refusal: () => Error): void {
  const settle = (value: unknown): void => {
    Object.defineProperty(request, 'body', { value, writable: true, enumerable: true, configurable: true });
  };
  const get = (): never => {
    settle(undefined);
    throw refusal();
  };
  Object.defineProperty(request, 'body', { get, set: settle, enumerable: false, configurable: true });
}

const register: FastifyPluginCallback = (app, _options, done) => {
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = app.initialConfig;
  const parseJson = app.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning);
  addUnlessTaken(app, 'application/json', (request, payload) => parseAhead(request, payload, parseJson));
  addUnlessTaken(app, 'text/plain', (request, payload) =>
    parseAhead(request, payload, (_request, text, give) => give(null, text)),
  );
  addUnlessTaken(app, '*', (request, payload) => {
    keep(request, payload, () => nodeBytes(payload));
    refusals.set(request, () => unsupported('has a Content-Type that this route does not accept'));
    return Promise.resolve(undefined);
  });
  app.addHook('onRequest', (request, reply, next) => {
    replies.set(request, reply);
    next();
  });
  app.addHook('preHandler', (request, _reply, next) => {
    const refusal = refusals.get(request);
    if (refusal !== undefined) throwOnRead(request, refusal);
    next();
  });
  done();
};

/** Lets `permitRequest` read bodies of every supported type itself. Other routes keep their `request.body`. */
// The symbol is what fastify-plugin sets: it applies the plugin to the instance that registers it.
export const plugin: FastifyPluginCallback = Object.assign(register, {
  [Symbol.for('skip-override')]: true,
  [Symbol.for('fastify.display-name')]: 'stronger-params',
});
