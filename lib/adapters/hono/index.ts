import type { Context, Env, ErrorHandler, Hono, Next, Schema } from 'hono';
import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { answererOf } from '../../http/answer/answerer.js';
import { answerTo, requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { contentOnNode, hasLatin1, type Outgoing } from '../../http/answer/outgoing.js';
import { addsUp } from '../../http/answer/returned-headers.js';
import { readerOf, type Endpoint } from '../../http/endpoints/endpoint.js';
import { placeOf } from '../../http/endpoints/heads.js';
import type { Handler } from '../../http/endpoints/returned.js';
import { adapt, type PermitRequest } from '../../http/request/adapt.js';
import { withWaitingHeaders } from '../fetch/fetch-source.js';
import { HonoSource, type HonoContext } from './hono-source.js';

/** Reads the declared parts of the request of a Hono context, by `permit`'s policies. */
export const permitRequest: PermitRequest<HonoContext> = adapt((c: HonoContext) => new HonoSource(c));

/** For `app.onError`: answers a `ParameterError`, and treats other errors as Hono's default handler does. */
export function errorHandler<E extends Env = Env>(options: ErrorOptions = {}): ErrorHandler<E> {
  requireErrorOptions(options);
  return (error, c) => {
    if (error instanceof ParameterError) {
      const { status, headers, body } = answerTo(
        error,
        (name) => c.req.header(name),
        c.res.headers.get('vary') ?? undefined,
        options,
      );
      // On the context, since its headers win over those of the response.
      for (const [name, value] of Object.entries(headers)) c.header(name, value);
      return c.body(body, typed<400>(status));
    }
    // Hono has no next handler to pass an error to, and one thrown from here would leave the app.
    if ('getResponse' in error) {
      const response = error.getResponse();
      return c.newResponse(response.body, response);
    }
    console.error(error);
    return c.text('Internal Server Error', 500);
  };
}

function responseOf(outgoing: Outgoing, c: Context): Response {
  for (const [name, lines] of outgoing.headers ?? [])
    lines.forEach((line, index) => c.header(name, line, { append: index > 0 || addsUp(name) }));
  c.header('content-type', outgoing.type);
  const onNode = hasLatin1(outgoing.headers)
    ? typed<{ outgoing?: { flushHeaders: unknown } } | undefined>(c.env)?.outgoing
    : undefined;
  // Node writes headers that are flushed ahead of a stream as UTF-8, so they wait for its first bytes.
  if (onNode) onNode.flushHeaders = () => undefined;
  return c.newResponse(
    typed<string | undefined>(contentOnNode(outgoing)) ?? null,
    typed<200>(outgoing.status),
  );
}

/** Serves an endpoint on a Hono app. */
export function mount<Params, E extends Env, S extends Schema, BasePath extends string, Shapes = unknown>(
  app: Hono<E, S, BasePath>,
  endpoint: Endpoint<Params, Shapes>,
  handler: Handler<Shapes, [params: Params, c: Context<E>, next: Next], Response | Promise<Response>>,
): void {
  const read = readerOf(endpoint, handler, arguments.length);
  const answer = answererOf(endpoint);
  const isHead = endpoint.method === 'HEAD';
  const place = placeOf<true>(app, endpoint);
  if (isHead) place.head = true;
  // Hono routes HEAD as GET.
  app.on(isHead ? 'GET' : endpoint.method, endpoint.url, async (c: Context<E>, next: Next) => {
    if (place.head && (c.req.method === 'HEAD') !== isHead) return next();
    const source = new HonoSource(c);
    const returned: unknown = await handler(await read(source), c, next);
    const response = answer ? responseOf(await answer(returned, source), c) : typed<Response>(returned);
    // A handler's own Response does not get the context's headers.
    return withWaitingHeaders(response, c.req);
  });
}

export { guard, survey } from './hono-rollout.js';
export { guardAll } from './hono-guard-all.js';
