import { typed } from '../../core/boundary.js';
import type { Issue } from '../../core/issues/issue.js';
import type { Node } from '../../core/node.js';
import { declaredKeys, readsOnly } from '../../core/readers.js';
import type { Declared } from '../../permit/call.js';
import { bodyIsGone } from '../body/body-errors.js';
import { parsedBody } from '../body/parsed-body.js';
import { readBody, withinLimit, type Body } from '../body/read-body.js';
import type { Part, PartNodes } from './parts.js';
import type { BodySource, RequestSource } from './source.js';

// A property, since a WeakMap keeps each parsed body until a full collection, which costs a third of a large request.
const HISTORY = Symbol('stronger-params');

/** What earlier calls on one request have read, declared and let through. */
export class History {
  #calls: readonly PartNodes[] | undefined;
  /** The body, if it has been read here. Later calls get the same, under the limit of the first. */
  #reading: Promise<Body> | undefined;
  #tolerated: readonly Issue[] | undefined;

  static of({ identity }: RequestSource): History {
    return (typed<{ [HISTORY]?: History }>(identity)[HISTORY] ??= new History());
  }

  /** Throws or rejects with a `ParameterError` if the body cannot be read. */
  body(request: RequestSource, maxBytes: number | undefined): Body | Promise<Body> {
    const source = request.body(this.#reading !== undefined);
    return source instanceof Promise
      ? source.then((found) => this.#bodyFrom(found, request, maxBytes))
      : this.#bodyFrom(source, request, maxBytes);
  }

  #bodyFrom(source: BodySource, request: RequestSource, maxBytes: number | undefined): Body | Promise<Body> {
    const earlier = this.#reading;
    if (source.kind === 'read') return withinLimit(source.body, maxBytes);
    if (source.kind === 'parsed') {
      if (earlier === undefined) return parsedBody(source, request, maxBytes);
      // A body parser has come after us. Its result counts, since the application may have changed it.
      const read = (original?: Body['original']): Body =>
        parsedBody({ ...source, original }, request, maxBytes);
      return earlier.then(
        ({ original }) => read(original),
        () => read(source.original),
      );
    }
    if (earlier !== undefined) return earlier.then((body) => withinLimit(body, maxBytes));
    if (source.kind === 'gone') throw bodyIsGone();
    return (this.#reading = readBody(source, request, maxBytes));
  }

  add(nodes: PartNodes): void {
    this.#calls = this.#calls === undefined ? [nodes] : [...this.#calls, nodes];
  }

  #nodesOf(part: Part): Node[] {
    return this.#calls?.flatMap((nodes) => nodes[part] ?? []) ?? [];
  }

  declared(part: Part): Declared | undefined {
    if (this.#calls === undefined) return undefined;
    const nodes = this.#nodesOf(part);
    return { keys: new Set(nodes.flatMap((node) => [...declaredKeys(node)])), nodes };
  }

  /** Whether an earlier call took the part as a whole, say as an array or a record, which leaves no key undeclared. */
  tookWhole(part: Part): boolean {
    return this.#nodesOf(part).some((node) => !readsOnly(node, 'map'));
  }

  /** Adds to the issues that were let through, and gives them all. */
  tolerate(issues: readonly Issue[]): readonly Issue[] {
    return (this.#tolerated = [...(this.#tolerated ?? []), ...issues]);
  }
}
