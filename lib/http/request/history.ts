import { typed } from '../../core/call/boundary.js';
import type { Issue } from '../../core/issues/issue.js';
import type { Node } from '../../core/parser/node.js';
import { concatenated, isPlainObject } from '../../core/values/values.js';
import { isBareObject } from '../../form/pairs.js';
import { Counted } from '../../policy/counted.js';
import { noteCall } from '../../policy/observers.js';
import { bodyIsGone } from '../body/body-errors.js';
import { noBody, withinLimit, type Body } from '../body/body.js';
import { parsedBody } from '../body/parsed-body.js';
import { mayHaveBody, readBody } from '../body/read-body.js';
import type { PartNodes } from './parts.js';
import type { Replaced } from './replaced.js';
import type { BodySource, RequestSource } from './source.js';

// A property, since a WeakMap keeps each parsed body until a full collection, which costs a third of a large request.
const HISTORY = Symbol('stronger-params');

const isNothing = (value: unknown): boolean =>
  value === undefined || (isPlainObject(value) && !isBareObject(value) && Object.keys(value).length === 0);

/** What earlier calls on one request have read, declared and let through. */
export class History {
  /** The shapes of earlier calls. */
  calls: readonly PartNodes[] | undefined;
  /** The body, if it has been read here. Later calls get the same, under the limit of the first. */
  #reading: Promise<Body> | undefined;
  #tolerated: readonly Issue[] | undefined;
  /** The shapes of watching guards. They count as declared only for each other, or they would change an answer. */
  watched: readonly PartNodes[] | undefined;
  replaced: Replaced | undefined;
  /** A guard, `permitRequest` or `mount` has been given the request. */
  hasShape = false;
  /** The label of the last route that `guardAll` has a shape for, even if its guard has not run. */
  shapedLabel: string | undefined;
  isSurveyed = false;
  #counted: readonly Counted[] = [];

  static of({ identity }: Pick<RequestSource, 'identity'>): History {
    return (typed<{ [HISTORY]?: History }>(identity)[HISTORY] ??= new History());
  }

  pathOf(request: RequestSource): object | undefined {
    return this.replaced === undefined ? request.pathParams() : this.replaced.pathOf(request);
  }

  /** Throws or rejects with a `ParameterError` if the body cannot be read. `node` is the parser that it is for. */
  body(request: RequestSource, maxBytes: number | undefined, node?: Node): Body | Promise<Body> {
    const replaced = this.replaced?.bodyOf(request);
    if (replaced !== undefined) return withinLimit(replaced, maxBytes);
    const source = request.body(this.#reading !== undefined);
    return source instanceof Promise
      ? source.then((found) => this.#bodyFrom(found, request, maxBytes, node))
      : this.#bodyFrom(source, request, maxBytes, node);
  }

  /** As `body`, but it takes no byte from the stream and leaves no trace. `undefined` if nobody has read and kept the body. */
  bodySoFar(
    request: RequestSource,
    maxBytes: number | undefined,
    node?: Node,
  ): Body | undefined | Promise<Body | undefined> {
    if (this.#reading !== undefined || this.replaced?.bodyOf(request) !== undefined)
      return this.body(request, maxBytes, node);
    const from = (source: BodySource): Body | undefined | Promise<Body> => {
      if (source.kind === 'unread' || source.kind === 'gone')
        return mayHaveBody(request) ? undefined : noBody();
      if (source.kind === 'kept') return readBody(source, request, maxBytes, node);
      // What Express 4's parsers leave of a body that they have skipped or refused.
      const isLost =
        source.kind === 'parsed' &&
        isNothing(source.value) &&
        Number(request.header('content-length')) > '{ }'.length + 1;
      return isLost && !source.original && !source.size
        ? undefined
        : this.#bodyFrom(source, request, maxBytes, node);
    };
    const source = request.body(false);
    return source instanceof Promise ? source.then(from) : from(source);
  }

  #bodyFrom(
    source: BodySource,
    request: RequestSource,
    maxBytes: number | undefined,
    node: Node | undefined,
  ): Body | Promise<Body> {
    const earlier = this.#reading;
    if (source.kind === 'read') return withinLimit(source.body, maxBytes);
    if (source.kind === 'parsed') {
      if (earlier === undefined) return parsedBody(source, request, maxBytes, node);
      // A body parser has come after us. Its result counts, since the application may have changed it.
      const read = (original: Body['original'], bytes: Body['bytes']): Body =>
        parsedBody({ ...source, original, bytes }, request, maxBytes, node);
      return earlier.then(
        ({ original, bytes, asFields }) => read(asFields && bytes ? concatenated(bytes) : original, bytes),
        () => read(source.original, source.bytes),
      );
    }
    const reading = this.#readOnce(source, request, maxBytes, node);
    const edits = source.kind === 'unread' ? source.edits : undefined;
    return edits === undefined ? reading : reading.then((body) => ({ ...body, edits }));
  }

  #readOnce(
    source: Exclude<BodySource, { kind: 'read' | 'parsed' }>,
    request: RequestSource,
    maxBytes: number | undefined,
    node: Node | undefined,
  ): Promise<Body> {
    if (this.#reading !== undefined) return this.#reading.then((body) => withinLimit(body, maxBytes));
    if (source.kind === 'gone') throw bodyIsGone();
    return (this.#reading = readBody(source, request, maxBytes, node));
  }

  /** What the reports have counted of the request under a label. The first use counts the call. */
  countedAs(label: string | undefined): Counted {
    const earlier = this.#counted.find((one) => one.label === label);
    if (earlier !== undefined) return earlier;
    noteCall(label);
    const counted = new Counted(label);
    this.#counted = [...this.#counted, counted];
    return counted;
  }

  /** For a request object that has been given another body. */
  forgetBody(): void {
    this.#reading = undefined;
  }

  /** Adds to the issues that were let through, and gives them all. */
  tolerate(issues: readonly Issue[]): readonly Issue[] {
    return (this.#tolerated = [...(this.#tolerated ?? []), ...issues]);
  }
}
