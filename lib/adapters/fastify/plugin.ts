import type { FastifyInstance, FastifyPluginCallback } from 'fastify';
import { typed } from '../../core/boundary.js';
import { isObject } from '../../core/values.js';
import { likeFastify, otherTypes, quickly, type ContentTypeParser } from './body-parsers.js';
import { STATE } from './request-state.js';

// Fastify would replace a catch-all without a word. It keeps one under the empty name, which only a pattern can ask for.
const CATCH_ALL = Object.assign(/^/, { toString: () => '' });
const OUR_TYPES = Symbol('content types');
type Marked = FastifyInstance & { [OUR_TYPES]?: readonly string[] };

/** Takes the place of Fastify's own parser of a type. The application's stays, and `permitRequest` uses what it gives. */
function replaceDefault(app: Marked, type: string, parser: ContentTypeParser): void {
  try {
    app.addContentTypeParser(type, parser);
    app[OUR_TYPES] = [...(app[OUR_TYPES] ?? []), type];
  } catch (error) {
    if (!(isObject(error) && 'code' in error && error.code === 'FST_ERR_CTP_ALREADY_PRESENT')) throw error;
  }
}

/** Fastify lets an application replace its own parsers, and no others. Ours must give way as readily, in each scope. */
function giveWayToLaterParsers(app: FastifyInstance): void {
  const add = typed<(this: Marked, ...given: unknown[]) => unknown>(Reflect.get(app, 'addContentTypeParser'));
  app.addContentTypeParser = typed(function (this: Marked, types: unknown, ...rest: unknown[]): unknown {
    const wanted = [types].flat().map((type) => String(type).trim().toLowerCase());
    const ours = this[OUR_TYPES] ?? [];
    this.removeContentTypeParser(ours.filter((type) => wanted.includes(type)));
    this[OUR_TYPES] = ours.filter((type) => !wanted.includes(type));
    return add.call(this, types, ...rest);
  });
}

const register: FastifyPluginCallback = (app, _options, done) => {
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = app.initialConfig;
  // It may be registered again, in a scope that has inherited it.
  if (typed<Marked>(app)[OUR_TYPES] === undefined) {
    const marked = Object.assign(app, { [OUR_TYPES]: [] });
    const parsers = {
      'application/json': likeFastify(
        quickly(app.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning)),
      ),
      'text/plain': likeFastify((_request, text, give) => give(null, text)),
    };
    for (const [type, parser] of Object.entries(parsers))
      if (app.hasContentTypeParser(type)) replaceDefault(marked, type, parser);
    if (!app.hasContentTypeParser(CATCH_ALL)) app.addContentTypeParser('*', otherTypes);
    giveWayToLaterParsers(app);
    app.decorateRequest(STATE, null);
  }
  done();
};

/** Lets `permitRequest` read bodies of every supported type itself. Other routes keep their `request.body`. */
// The symbol is what fastify-plugin sets: it applies the plugin to the instance that registers it.
export const plugin: FastifyPluginCallback = Object.assign(register, {
  [Symbol.for('skip-override')]: true,
  [Symbol.for('fastify.display-name')]: 'stronger-params',
});
