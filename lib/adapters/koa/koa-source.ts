import type { IncomingMessage, ServerResponse } from 'node:http';
import { typed } from '../../core/boundary.js';
import type { HeldQuery } from '../../http/request/source.js';
import type { BodyHolder } from '../node-http/node-body.js';
import { NodeSource } from '../node-http/node-source.js';

/** What is read of a context, which fits one of any app and router. */
export interface KoaContext {
  readonly req: IncomingMessage;
  readonly res: ServerResponse;
  readonly request: object;
  readonly originalUrl: string;
}

/** What Koa and @koa/router have besides. */
interface Routed {
  readonly query: unknown;
  readonly params?: object;
  readonly _matchedRoute?: string | RegExp;
}

export class KoaSource extends NodeSource {
  private readonly ctx: KoaContext & Routed;

  constructor(ctx: KoaContext) {
    super(ctx?.req, ctx?.res);
    this.ctx = typed(ctx);
  }

  override pathParams(): object | undefined {
    return this.ctx.params;
  }

  override route(): string | undefined {
    return this.ctx._matchedRoute?.toString();
  }

  override heldQuery(): HeldQuery {
    const { query, request } = this.ctx;
    // The app's own getter, which koa-qs may have replaced, on a request that has nothing cached.
    const parse = (text: string): unknown =>
      typed<Routed>(Object.create(Reflect.getPrototypeOf(request), { querystring: { value: text } })).query;
    return { value: query, parse };
  }

  /** A host such as Cloud Functions knows nothing of Koa, and leaves the body on Node's request. */
  protected override holder(): BodyHolder {
    const own = typed<BodyHolder>(this.ctx.request);
    return own.body === undefined && own.files === undefined ? super.holder() : own;
  }
}
