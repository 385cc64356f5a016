import { general, type IssueTemplate } from '../core/issues/issue-template.js';
import { ignoreRejection } from '../core/text/mistakes.js';
import { concatenated } from '../core/values/values.js';
import { EVENT_STREAM, NDJSON } from '../http/body/answer-kind.js';
import { Chunks } from '../http/body/bytes.js';
import { mediaTypeOf } from '../http/body/media-type.js';
import { tooLargeAnswer } from './answer-bytes.js';

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];
const BROKE_OFF = general('malformed', 'broke off before its end');

/** Takes each line of a stream, and gives the JSON of an item once it is whole. */
interface Framing {
  take(line: Uint8Array): Uint8Array[] | undefined;
  /** How many bytes of an item it holds. */
  readonly held: number;
}

const LINES: Framing = { take: (line) => (line.length === 0 ? undefined : [line]), held: 0 };

/** Server-sent events, of which only messages are items. */
class Events implements Framing {
  private data: Uint8Array[] = [];
  private name = '';
  held = 0;

  constructor(private readonly fail: (fault: IssueTemplate) => Error) {}

  take(line: Uint8Array): Uint8Array[] | undefined {
    const start = String.fromCharCode(...line.subarray(0, 20));
    if (start.startsWith('event:')) this.name = start.slice('event:'.length).trim();
    if (start.startsWith('data:')) {
      this.data.push(line.slice('data:'.length), Uint8Array.of(LINE_FEED));
      this.held += line.length;
    }
    if (line.length > 0) return undefined;
    const { data, name } = this;
    [this.data, this.name, this.held] = [[], '', 0];
    if (name === 'error') throw this.fail(BROKE_OFF);
    return data.length > 0 && (name === '' || name === 'message') ? data : undefined;
  }
}

/** React Native has no streams, and holds the whole body already. */
function readerOf(response: Response): Pick<ReadableStreamDefaultReader<Uint8Array>, 'cancel'> & {
  read(): Promise<{ value?: Uint8Array | undefined }>;
} {
  if (typeof response.body?.getReader === 'function') return response.body.getReader();
  const whole = [response];
  return {
    read: async () => ({ value: whole.pop() && new Uint8Array(await response.arrayBuffer()) }),
    cancel: () => Promise.resolve(),
  };
}

/** The items of a streamed answer. It reads only as far as they are asked for, and leaving the loop frees the connection. */
export function streamedItems(
  response: Response,
  limit: number,
  parse: (json: Uint8Array[]) => unknown,
  fail: (fault: IssueTemplate) => Error,
): AsyncIterable<unknown> {
  const { essence } = mediaTypeOf(response.headers.get('content-type') ?? undefined);
  if (essence !== NDJSON && essence !== EVENT_STREAM)
    throw fail(general('malformed', `must have the Content-Type ${NDJSON} or ${EVENT_STREAM}`));
  const framing = essence === NDJSON ? LINES : new Events(fail);
  const reader = readerOf(response);
  const leave = (): void => ignoreRejection(reader.cancel());

  async function* read(): AsyncGenerator {
    let line = new Chunks();
    try {
      for (let { value: chunk } = await reader.read(); chunk; { value: chunk } = await reader.read()) {
        for (let start = 0; start < chunk.length;) {
          const end = chunk.indexOf(LINE_FEED, start);
          line.add(chunk.subarray(start, end < 0 ? undefined : end));
          if (line.size + framing.held > limit) throw fail(tooLargeAnswer(limit));
          if (end < 0) break;
          const bytes = concatenated(line.list);
          const json = framing.take(bytes.at(-1) === CARRIAGE_RETURN ? bytes.subarray(0, -1) : bytes);
          [line, start] = [new Chunks(), end + 1];
          if (json !== undefined) yield parse(json);
        }
      }
      if (line.size + framing.held > 0) throw fail(BROKE_OFF);
    } finally {
      leave();
    }
  }

  const items = read();
  const iterator: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => iterator,
    next: () => items.next(),
    // A generator's own would do nothing before the first item, and wait for the next one after that.
    return() {
      leave();
      return items.return(undefined);
    },
  };
  return iterator;
}
