import { once } from 'node:events';
import { connect } from 'node:net';
import { SERVED_WORKLOADS } from '../workloads.js';
import { ANSWERS } from './answers.js';

const UPLOAD_BYTES = 5_000_000;

function post(type, body) {
  const head = `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${type}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n`;
  return Buffer.concat([Buffer.from(head), Buffer.from(body)]);
}

async function upload() {
  const fields = { a: 'one', b: 'two', c: 'three', d: 'four', e: 'five' };
  const form = new FormData();
  for (const [key, value] of Object.entries(fields)) form.append(key, value);
  // Every byte value, as in a compressed file.
  form.append(
    'file',
    new File(
      [new Uint8Array(UPLOAD_BYTES).map((_, index) => Math.imul(index, index * 2654435761) >>> 24)],
      'a.bin',
    ),
  );
  const response = new Response(form);
  const request = post(response.headers.get('content-type'), await response.arrayBuffer());
  return { batch: request, size: 1, result: { ...fields, file: UPLOAD_BYTES } };
}

const PIPELINED = 50;

/** The bytes of the requests that are sent at once, and what the handler must get for the last of them. */
export function batchOf(workload) {
  if (workload === 'upload') return upload();
  if (workload in ANSWERS) {
    const batch = Buffer.from('GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(PIPELINED));
    return { batch, size: PIPELINED, result: {}, mark: 'HTTP/1.1 200' };
  }
  const { inputs, results } = SERVED_WORKLOADS[workload]();
  const requestOf = (input) => {
    if (workload === 'query')
      return Buffer.from(`GET /?${new URLSearchParams(input)} HTTP/1.1\r\nHost: a\r\n\r\n`);
    if (workload === 'form')
      return post('application/x-www-form-urlencoded', String(new URLSearchParams(input)));
    return post('application/json', JSON.stringify(input));
  };
  const requests = Array.from({ length: PIPELINED }, (_, index) => requestOf(inputs[index % inputs.length]));
  return {
    batch: Buffer.concat(requests),
    size: PIPELINED,
    result: results[(PIPELINED - 1) % inputs.length],
  };
}

/** Sends batches on one connection for so long, and gives the number of requests. Every answer must be a 200, with the `mark` once in it. */
export async function load(port, { batch, size, mark = '{"ok":true}' }, milliseconds) {
  const socket = connect(port, '127.0.0.1').setNoDelay().setEncoding('latin1');
  await once(socket, 'connect');
  const chunks = socket[Symbol.asyncIterator]();
  let requests = 0;
  for (const end = performance.now() + milliseconds; performance.now() < end; requests += size) {
    socket.write(batch);
    for (let answers = 0, text = ''; answers < size;) {
      const { value } = await chunks.next();
      // A mark may begin in the chunk before.
      text = text.slice(1 - mark.length) + value;
      answers += text.split(mark).length - 1;
      if (value === undefined || /HTTP\/1.1 [^2]/.test(text))
        throw new Error(`A request failed: ${text.slice(-500)}`);
    }
  }
  socket.destroy();
  return requests;
}
