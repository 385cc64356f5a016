import type { IncomingMessage, ServerResponse } from 'node:http';
import { typed } from '../../core/call/boundary.js';
import type { Fields } from '../../core/values/values.js';
import type { HeldQuery, Replaceable } from '../../http/request/source.js';
import type { GuardedSource } from '../../http/rollout/guard.js';
import type { BodyHolder } from '../node-http/node-body.js';
import { replaceBody } from '../node-http/node-rollout.js';
import { NodeSource } from '../node-http/node-source.js';
import { isShared } from '../node-http/shared-labels.js';

/** What is read of a context, which fits one of any app and router. */
export interface KoaContext {
  readonly req: IncomingMessage;
  readonly res: ServerResponse;
  readonly request: object;
  readonly originalUrl: string;
}

/** A route of @koa/router or, without methods, its middleware. */
export interface RouterLayer {
  readonly path: unknown;
  readonly methods: readonly string[];
}

/** What Koa and @koa/router have besides. */
interface Routed {
  readonly app: object;
  readonly matched?: readonly RouterLayer[];
  readonly mountPath?: string;
  readonly query: unknown;
  readonly params?: object;
  readonly _matchedRoute?: string | RegExp;
}

export class KoaSource extends NodeSource implements GuardedSource {
  private readonly ctx: KoaContext & Routed;

  constructor(ctx: KoaContext) {
    super(ctx?.req, ctx?.res, ctx);
    this.ctx = typed(ctx);
  }

  override pathParams(): object | undefined {
    return this.ctx.params;
  }

  override route(): string | undefined {
    return this.ctx._matchedRoute?.toString();
  }

  /** koa-mount hides its prefix from the routers inside it. */
  isRouteVague(): boolean {
    const { app, matched, mountPath, _matchedRoute: pattern } = this.ctx;
    const route = matched?.find(({ path, methods }) => path === pattern && methods.includes(this.method));
    return (
      route !== undefined &&
      isShared(app, this.req, String(pattern), { route, isHidden: mountPath !== undefined })
    );
  }

  handedQuery(): unknown {
    return this.ctx.query;
  }

  override heldQuery(): HeldQuery {
    const { query, request } = this.ctx;
    // The app's own getter, which koa-qs may have replaced, on a request that has nothing cached.
    const parse = (text: string): unknown =>
      typed<Routed>(Object.create(Reflect.getPrototypeOf(request), { querystring: { value: text } })).query;
    return { value: query, parse };
  }

  current(part: Replaceable): unknown {
    return part === 'body' ? this.holder().body : this.ctx[part === 'path' ? 'params' : part];
  }

  replace(values: Fields): void {
    const { ctx, req } = this;
    if ('path' in values)
      for (const owner of [ctx, ctx.request]) Object.assign(owner, { params: values.path });
    // Koa's own setter would write them into the URL as text.
    if ('query' in values)
      Object.defineProperty(ctx.request, 'query', {
        value: values.query,
        writable: true,
        configurable: true,
      });
    if ('body' in values) replaceBody(req, ctx.request, values.body);
  }

  /** A host such as Cloud Functions knows nothing of Koa, and leaves the body on Node's request. */
  protected override holder(): BodyHolder {
    const own = typed<BodyHolder>(this.ctx.request);
    return own.body === undefined && own.files === undefined ? super.holder() : own;
  }
}
