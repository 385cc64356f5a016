// A bounded run of good, bad and aborted requests against each framework on loopback.
import { connect } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { P } from '../dist/index.js';
import { startReport } from '../dist/report/index.js';
import { FRAMEWORKS, listen, plain, send } from '../spec/support/servers.js';
import { heapMegabytes, report } from './heap.js';

const ROUNDS = 400;
const typed = (type, body, more) => ({ body, headers: { 'content-type': type, ...more } });
const JSON_TYPE = 'application/json';

const requestsOf = (n) => [
  [200, typed(JSON_TYPE, `{"id":${n}}`)],
  [200, typed('application/x-www-form-urlencoded', `id=1&n=bad${n}&key${n}[]=%FF`)],
  [
    200,
    typed(
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name=file; filename=a\r\n\r\na\r\n--b--',
    ),
  ],
  [200, typed(JSON_TYPE, gzipSync('{}'), { 'content-encoding': 'gzip' })],
  [400, typed(JSON_TYPE, '{"id":"x"}', { accept: 'text/html' })],
  [400, typed(JSON_TYPE, '{"id":')],
  [400, typed(JSON_TYPE, 'not gzip', { 'content-encoding': 'gzip' })],
  [413, { ...typed(JSON_TYPE, ' '.repeat(20_000)), chunked: true }],
  [415, typed('text/csv', 'a')],
];

async function abort(url) {
  const socket = connect(new URL(url).port, '127.0.0.1').on('error', () => {});
  socket.write(
    `POST /shops/1 HTTP/1.1\r\nHost: a\r\nContent-Type: ${JSON_TYPE}\r\nContent-Length: 9000\r\n\r\n${' '.repeat(5000)}`,
  );
  await pause(2);
  socket.destroy();
}

startReport();
for (const [name, create] of Object.entries(FRAMEWORKS)) {
  let [wrong, pending, sent] = [0, 0, 0];
  const options = { onInvalid: 'log', unknown: 'warn', logger: { warn() {} }, maxBodyBytes: 10_000 };
  const answer = (permitRequest) => {
    pending++;
    return permitRequest({ body: { id: P.id.enforce(), n: P.id, file: P.file } }, options)
      .then(plain)
      .finally(() => pending--);
  };
  const { url, close } = await listen(await create(answer));
  const heaps = [];
  for (let round = 1; round <= ROUNDS; round++) {
    const requests = requestsOf(round);
    sent += requests.length + 1;
    await Promise.all([
      abort(url),
      ...requests.map(([status, request]) =>
        send(url, request).then((response) => response.status === status || wrong++),
      ),
    ]);
    if (round % (ROUNDS / 4) === 0) heaps.push(await pause(50).then(heapMegabytes));
  }
  await close();
  const holds = wrong === 0 && pending === 0 && heaps.at(-1) - heaps[0] < 5;
  report(
    holds,
    `${name}: ${sent} requests, ${wrong} wrong answers, ${pending} calls left hanging; heap ${heaps.map((size) => size.toFixed(1)).join(', ')} MB`,
  );
}
