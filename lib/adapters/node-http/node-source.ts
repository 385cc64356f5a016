import type { IncomingMessage, ServerResponse } from 'node:http';
import { typed } from '../../core/call/boundary.js';
import { isObject, ownValue, type Fields } from '../../core/values/values.js';
import {
  notARequest,
  type BodySource,
  type HeldQuery,
  type RequestSource,
} from '../../http/request/source.js';
import { nodeBody, type BodyHolder } from './node-body.js';
import { notesOf } from './property-trap.js';
import { responseTo, setHeaderThrough } from './response-of.js';

export function headerText(value: number | string | readonly string[] | undefined): string | undefined {
  return typeof value === 'object' ? value.join(', ') : value?.toString();
}

/** The parts of a `node:http` request. Frameworks on top of it override those they know better. */
export class NodeSource implements RequestSource {
  readonly url: string;

  constructor(
    protected readonly req: IncomingMessage,
    private readonly res: ServerResponse | undefined,
    readonly native: object = req,
  ) {
    const url = isObject(req) ? req.url : undefined;
    if (typeof url !== 'string') throw notARequest(req);
    this.url = url;
  }

  get identity(): object {
    return notesOf(this.req);
  }

  get method(): string {
    return this.req.method ?? 'GET';
  }

  pathParams(): object | undefined {
    return undefined;
  }

  route(): string | undefined {
    return undefined;
  }

  header(name: string): string | undefined {
    return headerText(typed(ownValue(this.req.headers, name)));
  }

  headers(): Fields {
    return { ...this.req.headers };
  }

  heldQuery(): HeldQuery | undefined {
    return undefined;
  }

  protected holder(): BodyHolder {
    return typed(this.req);
  }

  body(wasRead: boolean): BodySource | Promise<BodySource> {
    return nodeBody(this.req, this.holder(), wasRead, () => this.response());
  }

  hasUnannouncedBody(): boolean {
    return typed<{ stream?: { endAfterHeaders?: boolean } }>(this.req).stream?.endAfterHeaders === false;
  }

  protected response(): ServerResponse | undefined {
    return this.res ?? responseTo(this.req);
  }

  setResponseHeader(name: string, value: string): void {
    const response = this.response();
    if (response === undefined) setHeaderThrough(this.req, name, value);
    else if (!response.headersSent) response.setHeader(name, value);
  }
}
