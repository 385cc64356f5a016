import type { Context } from '../../core/call/context.js';
import { isArray, isBytes, isMap } from '../../core/values/values.js';
import { charsetNamed } from '../../form/charset.js';
import { nodeOf } from '../../parsers/parser-object.js';
import { anything } from '../../parsers/scalars/anything.js';
import { FACTORY_SETTINGS } from '../../policy/settings.js';
import { isFromClient, lookAt } from '../../report/survey/look.js';
import type { Received } from '../../report/survey/seen.js';
import type { Body } from '../body/body.js';
import { compressionOf } from '../body/compression.js';
import { mediaTypeOf } from '../body/media-type.js';
import { mayHaveBody, readBody } from '../body/read-body.js';
import { beginBody } from '../request/begin-body.js';
import type { History } from '../request/history.js';
import type { RequestSource } from '../request/source.js';

export const ANY_VALUE = nodeOf(anything, 'P.anything');

const UNDECODABLE = 'in an unknown encoding or charset';

/** Names the body's type, if a guard that had to read it for a shape of fields would answer 415. */
export function otherTypeOf(request: RequestSource): string | undefined {
  if (!mayHaveBody(request)) return undefined;
  const { essence, format, charset } = mediaTypeOf(request.header('content-type'));
  if (compressionOf(request) === undefined || (charset !== undefined && charsetNamed(charset) === undefined))
    return UNDECODABLE;
  return format === undefined ? essence : undefined;
}

/** Whether what the application has left as the body may have been made of what the client sent. */
function resembles(left: unknown, sent: unknown): boolean {
  if (!isMap(left) || !isMap(sent)) return typeof left === typeof sent && isArray(left) === isArray(sent);
  const keys = Object.keys(sent);
  return keys.length === 0 || keys.some((key) => Object.hasOwn(left, key));
}

const valuesOf = (body: Body): Pick<Context, 'params' | 'form'> =>
  beginBody(body, ANY_VALUE, FACTORY_SETTINGS, undefined);

/** What a body adds to the sample of its request. */
export type Found = Pick<Received, 'body' | 'forms' | 'unparsed' | 'otherTypes'>;

/** Looks at one request's body once a parser has made something of it. None of its methods throws or rejects. */
export class BodySample {
  /** Gives the client's bytes. Once a route's handlers run, only these tell a parser's result from a handler's. */
  overheard: (() => Uint8Array | undefined) | undefined;
  private found: Found | Promise<Found> | undefined;

  constructor(
    private readonly request: RequestSource,
    private readonly history: History,
  ) {}

  get isDue(): boolean {
    return this.found === undefined;
  }

  /** `isLate` says that the route's handlers have begun. A guard stands before them, and reads the body itself. */
  look(isLate: boolean): void {
    if (!this.isDue) return;
    try {
      const body = this.history.bodySoFar(this.request, undefined);
      if (body === undefined) return;
      if (isLate && otherTypeOf(this.request) !== undefined) this.found = this.unseen();
      else if (body instanceof Promise)
        this.found = body.then((read) => this.foundInParsed(read)).catch(() => this.unseen());
      else this.found = this.foundInParsed(body);
    } catch {
      this.found = this.unseen();
    }
  }

  atEnd(): Found | Promise<Found> {
    this.look(true);
    return this.found ?? this.unseen();
  }

  private unseen(): Found {
    const type = otherTypeOf(this.request);
    if (type === undefined) return { forms: 0, unparsed: 1 };
    return type === UNDECODABLE ? { forms: 0 } : { forms: 0, otherTypes: 1 };
  }

  private foundInParsed(body: Body | undefined): Found | Promise<Found> {
    if (body === undefined || body.isOtherType || body.asFields || isBytes(body.params)) return this.unseen();
    const left = valuesOf(body);
    const content = this.overheard?.();
    if (content === undefined || !isFromClient(left.params)) return this.foundIn(left);
    return readBody({ kind: 'kept', content }, this.request, undefined)
      .then(valuesOf)
      .then((sent) => (resembles(left.params, sent.params) ? this.foundIn(sent) : this.unseen()))
      .catch(() => this.unseen());
  }

  private foundIn({ params, form }: ReturnType<typeof valuesOf>): Found {
    if (!isFromClient(params)) return this.unseen();
    // No body reads as `{}`, which a form could be too.
    const isEmpty = isMap(params) && Object.keys(params).length === 0;
    return { body: lookAt(params, form), forms: form || isEmpty ? 1 : 0 };
  }
}
