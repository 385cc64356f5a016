import type { IncomingMessage } from 'node:http';
import { parse as parseQuery } from 'node:querystring';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { fieldsIn, isBytes, isObject, type Fields } from '../../core/values/values.js';
import { FormPairs } from '../../form/pairs.js';
import type { Body } from '../../http/body/body.js';
import {
  isGetOrHead,
  WITHHELD,
  type BodySource,
  type HeldQuery,
  type Replaceable,
} from '../../http/request/source.js';
import type { GuardedSource } from '../../http/rollout/guard.js';
import { bodyLeftBy } from '../node-http/node-body.js';
import { NodeSource } from '../node-http/node-source.js';
import { flatForm, heldBackBody } from './held-back.js';
import { isLeftAlone, markOf } from './marks.js';
import { REPLY, STATE, type Stateful } from './request-state.js';
import { beforeSending } from './route-context.js';
import { takenParts, type Taken } from './taken-parts.js';

/** What is read of a request, which fits one of any route, logger and type provider. */
export interface AnyRequest {
  readonly raw: IncomingMessage;
  readonly params: unknown;
  readonly routeOptions: { readonly url: string | undefined };
}

// A multipart body with no part is its boundary and little else.
const EMPTY_MULTIPART = 80;

class FastifyQuery implements HeldQuery {
  readonly value: unknown;
  readonly isFaithful: boolean;

  constructor(private readonly request: FastifyRequest) {
    const value = (this.value = request.query);
    // Only Fastify's own parser makes objects whose prototype is an empty one without a prototype.
    this.isFaithful =
      isObject(value) && Reflect.getPrototypeOf(value) !== null && !('hasOwnProperty' in value);
  }

  /** Through the router, which has the application's `querystringParser`. It finds no route with a constraint of the application's own. */
  parse(text: string): unknown {
    const { server, method, raw } = this.request;
    const url = `${raw.url?.split(/[?#]/, 1)[0] ?? ''}?${text}`;
    const constraints = { host: raw.headers.host, version: raw.headers['accept-version'] };
    const found = typed<{ searchParams?: unknown } | null>(
      server.findRoute(typed<never>({ method, url, constraints })),
    );
    if (found !== null) return found.searchParams;
    const prototype = isObject(this.value) ? Reflect.getPrototypeOf(this.value) : null;
    return Object.setPrototypeOf(parseQuery(text, '&', '=', { maxKeys: 0 }), prototype);
  }
}

export class FastifySource extends NodeSource implements GuardedSource {
  protected readonly request: Stateful;

  constructor(request: AnyRequest, reply?: FastifyReply) {
    super(request?.raw, (reply ?? typed<Stateful | undefined>(request)?.[REPLY])?.raw, request);
    this.request = typed(request);
  }

  claimBody(): void {
    const heldBack = this.request[STATE]?.heldBack;
    if (heldBack !== undefined) heldBack.isClaimed = true;
  }

  override pathParams(): object | undefined {
    const { params } = this.request;
    return isObject(params) ? params : undefined;
  }

  override route(): string | undefined {
    return this.request.routeOptions.url;
  }

  override heldQuery(): HeldQuery {
    return new FastifyQuery(this.request);
  }

  handedQuery(): unknown {
    return this.request.query;
  }

  handedCookies(): unknown {
    return typed<Fields>(this.request).cookies ?? undefined;
  }

  bodyLimit(): number {
    return this.request.routeOptions.bodyLimit;
  }

  override body(wasRead: boolean): BodySource | Promise<BodySource> {
    const { request, req: raw } = this;
    const state = request[STATE];
    if (state?.heldBack !== undefined) return heldBackBody(state.heldBack, request, wasRead);
    const { body } = request;
    if (state?.parsedFrom !== undefined && !isBytes(body))
      return {
        kind: 'parsed',
        value: body,
        original: state.parsedFrom.original,
        size: state.parsedFrom.size,
        bytes: state.parsedFrom.bytes,
      };
    const taken = typed<Taken & { isMultipart?(): boolean }>(request);
    const wasTaken = wasRead ? raw.readableEnded && (body ?? taken.savedRequestFiles) : raw.readableDidRead;
    if (wasTaken && taken.isMultipart?.()) {
      const isEmpty = !taken.savedRequestFiles && !(Number(this.header('content-length')) > EMPTY_MULTIPART);
      return takenParts(taken, isEmpty).then((value) => ({ kind: 'parsed', value }));
    }
    // Unlike Express, Fastify has nothing in `body` unless a parser or a hook has put it there.
    if (body !== undefined) return bodyLeftBy(typed(request), raw);
    const isWithheld = isGetOrHead(this) && isLeftAlone(request, markOf(request, request.routeOptions));
    return isWithheld ? WITHHELD : super.body(wasRead);
  }

  current(part: Replaceable): unknown {
    return this.request[part === 'path' ? 'params' : part];
  }

  replace(values: Fields): void {
    const { request } = this;
    if ('path' in values) request.params = values.path;
    if ('query' in values) request.query = values.query;
    if (!('body' in values)) return;
    request.body = values.body;
    const heldBack = request[STATE]?.heldBack;
    if (heldBack !== undefined) heldBack.isGuarded = true;
  }

  /** The handler must not find a stand-in, or nothing, in place of a body that was too large for hooks. */
  passOn({ params }: Body): void {
    const { request } = this;
    const heldBack = request[STATE]?.heldBack;
    if (heldBack === undefined) return;
    heldBack.isGuarded = true;
    if (heldBack.shown !== undefined || (request.body !== undefined && !heldBack.hasStandIn)) return;
    request.body = params instanceof FormPairs ? { ...flatForm(params), ...fieldsIn(request.body) } : params;
  }

  override setResponseHeader(name: string, value: string): void {
    if (this.response() !== undefined) super.setResponseHeader(name, value);
    else
      beforeSending(this.request, (_request, reply, _payload, done) => {
        void reply.header(name, value);
        done();
      });
  }
}
