import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyPluginCallback, onErrorHookHandler } from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { isObject } from '../../core/values/values.js';
import { requireOption } from '../../policy/settings.js';
import { requireKnownStream } from '../node-http/stream-source.js';
import { likeFastify, otherTypes, quickly, type ContentTypeParser } from './body-parsers.js';
import { markByGuards, ROUTES } from './marks.js';
import { REPLY, STATE, type Stateful } from './request-state.js';

/** The options of `plugin`. */
export interface PluginOptions {
  /**
   * With `'marked'`, only routes of `mount`, with an enforcing `guard` of the body, or with `config: { permit: true }`
   * get bodies that Fastify would refuse. Without it, any handler may run for a form that is then refused.
   */
  readonly routes?: 'marked' | undefined;
}

// Fastify would replace a catch-all without a word. It keeps one under the empty name, which only a pattern can ask for.
const CATCH_ALL = Object.assign(/^/, { toString: () => '' });
const OUR_TYPES = Symbol('content types');
type Scope = FastifyInstance & { [OUR_TYPES]?: readonly string[] };

/** Takes the place of Fastify's own parser of a type. The application's stays, and `permitRequest` uses what it gives. */
function replaceDefault(app: Scope, type: string, parser: ContentTypeParser): void {
  try {
    app.addContentTypeParser(type, parser);
    app[OUR_TYPES] = [...(app[OUR_TYPES] ?? []), type];
  } catch (error) {
    if (!(isObject(error) && 'code' in error && error.code === 'FST_ERR_CTP_ALREADY_PRESENT')) throw error;
  }
}

/** Fastify lets an application replace its own parsers, and no others. Ours must give way as readily, in each scope. */
function giveWayToLaterParsers(app: FastifyInstance): void {
  const add = typed<(this: Scope, ...given: unknown[]) => unknown>(Reflect.get(app, 'addContentTypeParser'));
  app.addContentTypeParser = typed(function (this: Scope, types: unknown, ...rest: unknown[]): unknown {
    const wanted = [types].flat().map((type) => String(type).trim().toLowerCase());
    const ours = this[OUR_TYPES] ?? [];
    this.removeContentTypeParser(ours.filter((type) => wanted.includes(type)));
    this[OUR_TYPES] = ours.filter((type) => !wanted.includes(type));
    return add.call(this, types, ...rest);
  });
}

function takeOtherTypes(app: FastifyInstance): void {
  if (app.hasContentTypeParser(CATCH_ALL)) return;
  app.addContentTypeParser('*', otherTypes);
  if (!app.hasContentTypeParser(CATCH_ALL))
    throw new TypeError("stronger-params cannot tell whether this version of Fastify has a parser for '*'");
}

/** Our 413 closes the connection as Fastify's does, since the client may go on sending. */
const closingAsFastify: onErrorHookHandler = (request: Stateful, reply, error, done) => {
  if (error.statusCode === 413 && request[STATE]?.heldBack) void reply.header('connection', 'close');
  done();
};

function install(app: FastifyInstance): void {
  requireKnownStream(new Readable());
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = app.initialConfig;
  const scope = Object.assign(app, { [OUR_TYPES]: [] });
  const parsers = {
    'application/json': likeFastify(
      quickly(app.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning)),
    ),
    'text/plain': likeFastify((_request, text, give) => give(null, text)),
  };
  for (const [type, parser] of Object.entries(parsers))
    if (app.hasContentTypeParser(type)) replaceDefault(scope, type, parser);
  takeOtherTypes(app);
  giveWayToLaterParsers(app);
  app.decorateRequest(STATE, null).decorateRequest(REPLY, null);
  app.addHook('onRoute', markByGuards).addHook('onError', closingAsFastify);
  app.addHook('onRequest', (request: Stateful, reply, done) => {
    request[REPLY] = reply;
    done();
  });
}

const register: FastifyPluginCallback<PluginOptions> = (app, { routes }, done) => {
  try {
    requireOption('routes', routes === 'marked', "'marked'", routes);
    Object.assign(app, { [ROUTES]: routes });
    // It may be registered again, in a scope that has inherited it.
    if (typed<Scope>(app)[OUR_TYPES] === undefined) install(app);
  } catch (error) {
    done(typed<Error>(error));
    return;
  }
  done();
};

/** Lets `permitRequest` read bodies of every supported type itself. Register it with `{ routes: 'marked' }`, before the routes. */
// The symbol is what fastify-plugin sets: it applies the plugin to the instance that registers it.
export const plugin: FastifyPluginCallback<PluginOptions> = Object.assign(register, {
  [Symbol.for('skip-override')]: true,
  [Symbol.for('fastify.display-name')]: 'stronger-params',
});
