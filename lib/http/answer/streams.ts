import Negotiator from 'negotiator';
import { typed } from '../../core/call/boundary.js';
import type { Node } from '../../core/parser/node.js';
import { mistake } from '../../core/text/mistakes.js';
import { MEDIA_TYPES } from '../../core/types/json-schema.js';
import { isBytes, isObject } from '../../core/values/values.js';
import { shielded } from '../../policy/observers.js';
import { branchesOf } from '../../schema/combine.js';
import { Components } from '../../schema/components.js';
import { DocumentWriter } from '../../schema/writer.js';
import { EVENT_STREAM, NDJSON, UNTYPED_FILE } from '../body/answer-kind.js';
import { dropStaleOfFile, type Outgoing } from './outgoing.js';
import { type HeaderLines, OF_THE_BYTES } from './returned-headers.js';
// A proxy may end a broken answer as if it were whole, so its last bytes say that it is not.
const FORMATS = {
  [NDJSON]: { frame: (json: string) => `${json}\n`, breakOff: 'The stream broke off.' },
  [EVENT_STREAM]: {
    frame: (json: string) => `data: ${json}\n\n`,
    breakOff: 'event: error\ndata: The stream broke off.\n\n',
  },
};

// @hono/node-server takes a stream that fails in its first millisecond for a whole one, and Node drops what it has not yet sent.
const PAUSE_BEFORE_ERROR_MS = 20;

const encoder = /* @__PURE__ */ new TextEncoder();

/** The pieces of a body, which come one by one. */
interface Source {
  /** `undefined` at the end. */
  next(): Promise<Uint8Array | string | undefined>;
  close(): unknown;
}

/** Asks its source only when it is read. The source's error goes to `onError`, and never to the client. */
function streamOf(
  source: Source,
  onError: (error: unknown) => void,
  breakOff = '',
): ReadableStream<Uint8Array> {
  let isCancelled = false;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    try {
      const piece = await source.next();
      if (isCancelled) return;
      if (piece === undefined) controller.close();
      else controller.enqueue(typeof piece === 'string' ? encoder.encode(piece) : piece);
    } catch (error) {
      // What a source throws once its reader has left is, as a rule, that it was aborted.
      if (isCancelled) return;
      onError(error);
      shielded(() => source.close());
      if (breakOff !== '') controller.enqueue(encoder.encode(breakOff));
      await new Promise((resolve) => setTimeout(resolve, PAUSE_BEFORE_ERROR_MS));
      controller.error(new Error('The stream broke off'));
    }
  };
  const cancel = (): void => {
    isCancelled = true;
    shielded(() => source.close());
  };
  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}

export const isIterable = (value: unknown): value is AsyncIterable<unknown> | Iterable<unknown> =>
  isObject(value) && (Symbol.asyncIterator in value || Symbol.iterator in value);

/** Items as lines of JSON or, if the client prefers that, as server-sent events. `wireOf` encodes one. */
export function itemsAnswer(
  items: AsyncIterable<unknown> | Iterable<unknown>,
  wireOf: (item: unknown) => unknown,
  accept: string | undefined,
  onError: (error: unknown) => void,
  given: HeaderLines = new Map(),
): Omit<Outgoing, 'status'> {
  const wanted = new Negotiator({ headers: { accept } }).mediaType([NDJSON, EVENT_STREAM]);
  const type = wanted === EVENT_STREAM ? wanted : NDJSON;
  const { frame, breakOff } = FORMATS[type];
  const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  const source: Source = {
    async next() {
      for (let step = await iterator.next(); !step.done; step = await iterator.next()) {
        const wire = wireOf(step.value);
        if (wire !== undefined) return frame(JSON.stringify(wire));
      }
      return undefined;
    },
    close() {
      // The iterator of a stream of Node, such as a cursor, does not end it before its first item, or while it waits.
      if ('pipe' in items) typed<{ destroy?(): void }>(items).destroy?.();
      return iterator.return?.();
    },
  };
  // Compression and nginx would hold items back.
  const headers = new Map([
    ['cache-control', ['no-cache, no-transform']],
    ['x-accel-buffering', ['no']],
    ...given,
  ]);
  headers.set('vary', [...(given.get('vary') ?? []), 'Accept']);
  for (const name of ['content-type', ...OF_THE_BYTES]) headers.delete(name);
  return { headers, type, body: streamOf(source, onError, breakOff) };
}

/** It waits for the first bytes, which show whether the file is still encoded as its headers say. */
export async function fileAnswer(
  file: ReadableStream<Uint8Array | string>,
  type: string,
  onError: (error: unknown) => void,
  headers: HeaderLines | undefined,
): Promise<Omit<Outgoing, 'status'>> {
  const reader = file.getReader();
  const read: Source['next'] = async () => {
    const { done, value } = await reader.read();
    if (done || typeof value === 'string' || isBytes(value)) return value;
    throw mistake("A chunk of a file's stream", 'bytes or text', value);
  };
  const waiting = [await read()];
  dropStaleOfFile(headers, isBytes(waiting[0]) ? waiting[0] : new Uint8Array());
  headers?.delete('content-type');
  const next: Source['next'] = async () => (waiting.length > 0 ? waiting.pop() : read());
  return { headers, type, body: streamOf({ next, close: () => reader.cancel() }, onError) };
}

/** The type of a file that is streamed and names none: the first that its parser asks for. */
export function typeDeclaredBy(node: Node): string {
  const schema = new DocumentWriter('input', new Components(), 'Input', false).inlined(node);
  const types = branchesOf(schema).flatMap((branch) => branch[MEDIA_TYPES] ?? []);
  return types.find((type) => !type.includes('*')) ?? UNTYPED_FILE;
}
