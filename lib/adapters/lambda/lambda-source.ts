import { getOrCreate } from '../../core/values/get-or-create.js';
import { isObject, type Fields } from '../../core/values/values.js';
import { toByteText, UTF_8 } from '../../form/charset.js';
import { decodedPair, percentDecode } from '../../form/urlencoded.js';
import { sourceOfBytes } from '../../http/body/bytes.js';
import { History } from '../../http/request/history.js';
import { notARequest, type BodySource, type RequestSource } from '../../http/request/source.js';
import { contextOf, hasDecodedPath, type HttpEvent } from './event.js';
import { resourceOf, sentPath } from './paths.js';

interface Notes {
  readonly headers: Record<string, string>;
  /** All that the body was last read from. */
  sent?: readonly unknown[];
}

// Not on the event, which tests freeze and handlers log.
const notes = new WeakMap<object, Notes>();

/** As Node holds a URL, with a character for each byte. */
const asByteText = (text: string): string => toByteText(new TextEncoder().encode(text));

function listsOf(
  multiple: HttpEvent['multiValueHeaders'],
  single: HttpEvent['headers'],
): [string, readonly string[]][] {
  return Object.entries<string | readonly string[] | undefined>({ ...single, ...multiple }).map(
    ([name, value]) => [name, [value ?? []].flat()],
  );
}

export class LambdaSource implements RequestSource {
  readonly method: string;
  readonly identity: Notes;
  private readonly sentHeaders = new Map<string, string>();

  constructor(
    private readonly event: HttpEvent,
    private readonly isOfEndpoint = false,
  ) {
    const method = isObject(event) ? (event.httpMethod ?? contextOf(event).http?.method) : undefined;
    if (method === undefined) throw notARequest(event);
    this.method = method;
    this.identity = getOrCreate(notes, event, () => ({ headers: {} }));
    // Payload 1.0 keeps the client's spelling of a name, and 2.0 moves the cookies.
    for (const [name, values] of [
      ...listsOf(event.multiValueHeaders, event.headers),
      ['cookie', event.cookies ?? []] as const,
    ]) {
      const key = name.toLowerCase();
      const all = [this.sentHeaders.get(key) ?? [], values].flat();
      if (all.length > 0) this.sentHeaders.set(key, all.join(key === 'cookie' ? '; ' : ', '));
    }
    // Middleware that parses the body leaves no text, and what was read before that still counts.
    if (typeof event.body === 'string') this.noteBody();
  }

  /** Tests and local runners give one event object again and again, with other bodies. */
  private noteBody(): void {
    const { body, isBase64Encoded } = this.event;
    const sent = [body, isBase64Encoded, this.header('content-type'), this.header('content-encoding')];
    if (this.identity.sent?.some((value, index) => value !== sent[index])) History.of(this).forgetBody();
    this.identity.sent = sent;
  }

  /** Once the event is answered, it is a new request if it comes again. */
  forget(): void {
    notes.delete(this.event);
  }

  get url(): string {
    return this.urlWith(sentPath(this.event));
  }

  /** Encoded, as a client sends it. */
  urlWith(path: string): string {
    const { event } = this;
    const { rawQueryString = '' } = event;
    const encoded = hasDecodedPath(event) ? path.replace(/[%?#]/g, encodeURIComponent) : path;
    return asByteText(`${encoded}?${rawQueryString.replaceAll('#', '%23')}`);
  }

  get native(): object {
    return this.event;
  }

  pathParams(): object {
    const { event } = this;
    const entries = Object.entries(event.pathParameters ?? {});
    return Object.fromEntries(
      entries.map(([name, value]) => [
        name,
        value === undefined || hasDecodedPath(event) ? value : percentDecode(asByteText(value)),
      ]),
    );
  }

  /** As the other adapters write it: `/shops/:id`. */
  route(): string | undefined {
    const resource = resourceOf(this.event);
    // A greedy route stands for many endpoints, so it labels none that has a pattern of its own.
    const isGreedy = this.isOfEndpoint && resource?.endsWith('+}') === true;
    return isGreedy ? undefined : resource?.replace(/\{([\w-]+)\}/g, ':$1');
  }

  header(name: string): string | undefined {
    return this.sentHeaders.get(name);
  }

  headers(): Fields {
    return Object.fromEntries(this.sentHeaders);
  }

  heldQuery(): undefined {
    return undefined;
  }

  /** API Gateway has decoded these, and a load balancer has not. Payload 2.0 joins repeats with commas, so its raw text is read. */
  groupedQuery(): Fields | undefined {
    const { event } = this;
    if (event.rawQueryString !== undefined) return undefined;
    const byKey = new Map<string, unknown[]>();
    for (const [name, values] of listsOf(
      event.multiValueQueryStringParameters,
      event.queryStringParameters,
    )) {
      for (const sent of values) {
        const [key, value] =
          contextOf(event).elb === undefined
            ? [name, sent]
            : decodedPair(asByteText(name), asByteText(sent), UTF_8);
        getOrCreate(byKey, key, (): unknown[] => []).push(value);
      }
    }
    return Object.fromEntries(
      Array.from(byKey, ([key, values]) => [key, values.length === 1 ? values[0] : values]),
    );
  }

  body(): BodySource {
    const { body, isBase64Encoded } = this.event;
    if (typeof body !== 'string') return { kind: 'parsed', value: body ?? undefined };
    return isBase64Encoded
      ? { kind: 'unread', source: sourceOfBytes(Buffer.from(body, 'base64')) }
      : { kind: 'kept', content: body };
  }

  setResponseHeader(name: string, value: string): void {
    this.identity.headers[name] = value;
  }
}
