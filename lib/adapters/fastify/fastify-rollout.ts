import type { FastifyReply, FastifyRequest } from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { Guard, type MakeGuard } from '../../http/rollout/guard.js';
import { requireSurveyOptions, Visit, type SurveyOptions } from '../../http/rollout/visit.js';
import { nodeExchange, proceedAfter, surveyUntilEnd } from '../node-http/node-rollout.js';
import { FastifySource, type AnyRequest } from './fastify-source.js';
import { lacksMark, marking } from './marks.js';

/** A `preHandler` hook that fits any route, logger and type provider. */
export type PreHandler = (
  request: AnyRequest,
  reply: { readonly raw: object },
  done: (error?: Error) => void,
) => void;

const NO_MARK =
  'the guard could not mark this route, so it gets no body that Fastify refuses, such as a form. ' +
  'Await the plugin before the route and before plugins that wrap hooks, or set config.permit to true or false.';

/** A `preHandler` hook that applies a shape to the request, so that the handler need not change. See `mode`. */
export const guard: MakeGuard<PreHandler, FastifyRequest> = (shape, options) => {
  const shared = new Guard(shape, options);
  const hook: PreHandler = (request, given, done) => {
    const reply = typed<FastifyReply>(given);
    if (shared.mayTakeBody && lacksMark(typed(request)))
      shared.warnOnce('mark', request.routeOptions.url ?? '', NO_MARK);
    proceedAfter(() => shared.apply(new FastifySource(request, reply), nodeExchange(reply.raw)), done, done);
  };
  return shared.mayTakeBody
    ? marking(hook, (request) => shared.modeFor(new FastifySource(request)) !== 'watch')
    : hook;
};

/** A `preHandler` hook for the whole app. It tells the running reports which routes have no shape, and what each receives. */
export function survey(options: SurveyOptions = {}): PreHandler {
  requireSurveyOptions(options);
  return (request, reply, done) => {
    const source = new FastifySource(request);
    const visit = Visit.of(source.identity, () => source, options);
    if (visit !== undefined) {
      visit.atRoute();
      surveyUntilEnd(visit, typed(reply.raw));
    }
    done();
  };
}
