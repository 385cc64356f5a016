// Requests per second of one Fastify route on loopback, with and without permitRequest.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import Fastify from 'fastify';
import { permitRequest } from '../dist/adapters/fastify/index.js';
import { P, permit } from '../dist/index.js';
import { queryShape } from './subjects/stronger-params.js';
import { printTable } from './timing.js';
import { WORKLOADS } from './workloads.js';

const query = P.map(queryShape());
const ROUTES = {
  'no validation': async (request) => ({ crew: Number(request.query.crew) }),
  'permit(request.query)': async (request) => ({ crew: permit(request.query, query).crew }),
  permitRequest: async (request) => ({ crew: (await permitRequest(request, { query })).query.crew }),
};

async function requestsPerSecond(route) {
  const server = fork(new URL(import.meta.url), [route]);
  const [address] = await once(server, 'message');
  const load = (duration) =>
    autocannon({
      url: `${address}/?${new URLSearchParams(WORKLOADS.query().inputs[0])}`,
      duration,
      connections: 20,
      pipelining: 10,
      expectBody: '{"crew":100}',
    });
  await load(1);
  const { requests, errors, mismatches } = await load(3);
  server.kill();
  if (errors + mismatches > 0) throw new Error(`${route} gave wrong answers`);
  return requests.max;
}

if (process.send) {
  process.on('disconnect', () => process.exit());
  process.send(await Fastify().get('/', ROUTES[process.argv[2]]).listen({ host: '127.0.0.1', port: 0 }));
} else {
  const best = new Map();
  for (let round = 0; round < 3; round++) {
    for (const route of Object.keys(ROUTES))
      best.set(route, Math.max(best.get(route) ?? 0, await requestsPerSecond(route)));
  }
  printTable([
    ['Fastify route', 'requests per second', 'share'],
    ...Array.from(best, ([route, rate]) => [route, rate, (rate / best.get('no validation')).toFixed(2)]),
  ]);
}
