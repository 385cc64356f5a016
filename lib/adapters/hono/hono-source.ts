import { typed } from '../../core/call/boundary.js';
import { groupBy } from '../../core/values/get-or-create.js';
import { isFile, type Fields } from '../../core/values/values.js';
import type { Pair } from '../../form/keys.js';
import { FormPairs, listOfPairs } from '../../form/pairs.js';
import { queryTextOf } from '../../form/urlencoded.js';
import { malformed } from '../../http/body/body-errors.js';
import { fileOfTaken } from '../../http/body/taken-file.js';
import { readsAlike } from '../../http/request/query.js';
import { GONE, WITHHELD, type BodySource } from '../../http/request/source.js';
import type { GuardedSource } from '../../http/rollout/guard.js';
import { clonedBody, FetchSource } from '../fetch/fetch-source.js';
import { bodyOnNode } from './body-on-node.js';
import { matchedRoutesOf } from './matched-routes.js';

/** What is read of a context, which fits one of any app and route. */
export interface HonoContext {
  readonly req: {
    readonly raw: Request;
    readonly routeIndex?: number;
    readonly bodyCache: object;
    param(): object;
  };
  readonly res: Response;
}

/** Hono keeps a body that has been read, in each form that was asked for: as a promise or, in old versions, a value. */
interface BodyCache {
  readonly arrayBuffer?: ArrayBuffer | Promise<ArrayBuffer>;
  readonly blob?: Promise<Blob>;
  readonly text?: string | Promise<string>;
  readonly json?: unknown;
  readonly formData?: FormData | Promise<FormData>;
}

async function withFiles(form: Iterable<Pair>): Promise<FormPairs> {
  const pairs: Pair[] = [];
  for (const [key, value] of listOfPairs(form)) {
    pairs.push([
      key,
      isFile(value) ? await fileOfTaken({ content: value, name: value.name || '', type: value.type }) : value,
    ]);
  }
  return new FormPairs(pairs);
}

/** The form that has lost the least. */
async function cachedBody({ arrayBuffer, blob, text, json, formData }: BodyCache): Promise<BodySource> {
  try {
    const bytes = await (arrayBuffer ?? (await blob)?.arrayBuffer());
    if (bytes !== undefined) return { kind: 'kept', content: new Uint8Array(bytes) };
    if (text !== undefined) return { kind: 'kept', content: await text };
    const value = formData === undefined ? await json : await withFiles(await formData);
    return { kind: 'parsed', value };
  } catch {
    throw malformed('could not be read by the middleware that asked for it first');
  }
}

const fieldsOfLists = (lists: readonly (readonly [string, readonly unknown[]])[]): Fields =>
  Object.fromEntries(lists.map(([key, list]) => [key, list.length === 1 ? list[0] : list]));

/** The part that each target of `c.req.valid` gives. */
export const TARGETS = {
  param: 'path',
  query: 'query',
  header: 'headers',
  cookie: 'cookies',
  json: 'body',
  form: 'body',
} as const;

export class HonoSource extends FetchSource implements GuardedSource {
  constructor(private readonly c: HonoContext) {
    super(c?.req?.raw, c?.req, c);
  }

  override pathParams(): object {
    return this.c.req.param();
  }

  override route(): string | undefined {
    const { req } = this.c;
    return matchedRoutesOf(req)?.[req.routeIndex ?? 0]?.path;
  }

  /** Hono searches the URL for each key that it is asked for, which in old versions also finds one inside a value. */
  handedQuery(keys: ReadonlySet<string>): unknown {
    if (readsAlike(this.url) && !queryTextOf(this.url).includes('?')) return undefined;
    const { req } = typed<{
      req: { query(key: string): string | undefined; queries(): Record<string, string[]> };
    }>(this.c);
    try {
      const lists = new Map(Object.entries(req.queries()));
      for (const key of keys) {
        const first = req.query(key);
        if (first !== undefined && !lists.get(key)?.includes(first)) lists.set(key, [first]);
      }
      return fieldsOfLists([...lists]);
    } catch {
      // Hono 4.0 throws on a bad escape, and so hands nothing over.
      return undefined;
    }
  }

  /** `parseBody` and `formData` drop a `?` that starts a form. */
  handedForm({ pairs }: FormPairs): unknown {
    if (!pairs[0]?.[0].startsWith('?')) return undefined;
    const byKey = groupBy([...pairs.entries()], ([index, [key]]) => key.slice(Number(index === 0)));
    return fieldsOfLists(Array.from(byKey, ([key, own]) => [key, own.map(([, [, value]]) => value)]));
  }

  override body(wasRead: boolean): BodySource | Promise<BodySource> {
    if (wasRead) return GONE;
    const { request, c } = this;
    if (this.isBodyWithheld()) return WITHHELD;
    // Old versions also cache what `parseBody` gave, which is `{}` for a type that it does not read.
    if (Object.keys(c.req.bodyCache).some((key) => key !== 'parsedBody')) return cachedBody(c.req.bodyCache);
    return bodyOnNode(c, request) ?? clonedBody(request);
  }

  hasUnannouncedBody(): boolean {
    // On Node, the request has a stream even if it is empty, and HTTP/1 announces every body.
    const incoming = typed<{ env?: { incoming?: { stream?: { endAfterHeaders?: boolean } } } }>(this.c).env
      ?.incoming;
    return incoming === undefined ? this.request.body !== null : incoming.stream?.endAfterHeaders === false;
  }

  /** A body is found under both of Hono's names for one. */
  replace(values: Fields): void {
    const { req } = typed<{ req: { addValidatedData(target: string, value: unknown): void } }>(this.c);
    for (const [target, part] of Object.entries(TARGETS))
      if (part in values) req.addValidatedData(target, values[part]);
  }

  override setResponseHeader(name: string, value: string): void {
    // Through `res`, which Hono merges into a handler's own Response if any middleware runs.
    this.c.res.headers.set(name, value);
    super.setResponseHeader(name, value);
  }
}
