import { typed } from '../../core/call/boundary.js';
import { ParameterError } from '../../core/issues/errors.js';
import { isObject } from '../../core/values/values.js';
import { requireErrorOptions, type ErrorOptions } from '../../http/answer/error-answer.js';
import { partNodes, type OnlyParts, type RequestShape } from '../../http/request/parts.js';
import { RequestCall } from '../../http/request/permit-request.js';
import { lastingSettings, REQUEST_OPTIONS, type RequestOptions } from '../../http/request/request-options.js';
import { ExpressSource } from '../express/express-source.js';
import { FastifySource } from '../fastify/fastify-source.js';
import { sendReply } from '../fastify/send-reply.js';
import { sendAnswer } from '../node-http/node-answer.js';
import {
  markAsFilterOf,
  parameterDecorator,
  type NestHost,
  type NestParameterDecorator,
} from './metadata.js';

/** Fastify's request and reply wrap Node's, which are streams. */
const isOfFastify = (given: unknown): boolean => isObject(given) && !('pipe' in given);

/** A parameter decorator that gives what `permitRequest` does. Type the parameter with `RequestParams<typeof shape>`. */
export function Permit<S extends RequestShape>(
  shape: OnlyParts<S>,
  options?: RequestOptions,
): NestParameterDecorator {
  const nodes = partNodes(shape, '@Permit');
  const settings = lastingSettings(options, REQUEST_OPTIONS, '@Permit');
  return parameterDecorator(async (host) => {
    const http = host.switchToHttp();
    const request = http.getRequest();
    const source = isOfFastify(request)
      ? new FastifySource(typed(request), typed(http.getResponse()))
      : new ExpressSource(typed(request));
    return new RequestCall(source, nodes, options, settings()).run();
  });
}

/** Our error, also where NestJS 12 has put one from middleware or a hook into a plain `HttpException`. */
function parameterErrorIn(error: unknown): ParameterError | undefined {
  if (error instanceof ParameterError) return error;
  if (!(error instanceof Error && error.cause instanceof ParameterError)) return undefined;
  return error.constructor.name === 'HttpException' && error.message === error.cause.message
    ? error.cause
    : undefined;
}

/** NestJS chooses a filter with `instanceof`. */
const CAUGHT = { [Symbol.hasInstance]: (error: unknown) => parameterErrorIn(error) !== undefined };

/** An exception filter that answers a `ParameterError`, and leaves other errors to NestJS. */
export class ParameterFilter {
  private readonly options: ErrorOptions;

  constructor(options: ErrorOptions = {}) {
    requireErrorOptions(options);
    this.options = options;
    // Not on import, which may come before that of reflect-metadata.
    markAsFilterOf(ParameterFilter, CAUGHT);
  }

  catch(error: ParameterError, host: NestHost): void {
    const ours = parameterErrorIn(error);
    if (ours === undefined)
      throw new TypeError('This version of NestJS gives ParameterFilter errors that it has not asked for', {
        cause: error,
      });
    if (host.getType() !== 'http') throw error;
    const http = host.switchToHttp();
    const [request, response] = [http.getRequest(), http.getResponse()];
    if (isOfFastify(response)) sendReply(ours, typed(request), typed(response), this.options);
    else if (typed<{ headersSent: boolean }>(response).headersSent) typed<{ end(): void }>(response).end();
    else sendAnswer(ours, typed(request), typed(response), this.options);
  }
}
