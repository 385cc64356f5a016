// The table of workloads against the peers: node compare.js [workload…]
import { duration, inProcess, printTable } from './timing.js';
import { WORKLOADS } from './workloads.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const PEERS = ['zod', 'sury', 'arktype', 'valibot', 'io-ts'];
const COLUMNS = {
  ours: { subject: 'stronger-params' },
  ...Object.fromEntries(PEERS.map((peer) => [peer, { subject: peer }])),
  'by hand': { subject: 'by-hand' },
  'ours, plain object': { subject: 'stronger-params', args: ['plain'] },
  'ours, no code generation': {
    subject: 'stronger-params',
    flags: ['--disallow-code-generation-from-strings'],
  },
};

const rows = (process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKLOADS)).map((name) => {
  // The subjects take turns, so that a slow spell of the machine hits them alike.
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.values(COLUMNS).map(({ subject, args = [], flags }) =>
      inProcess('measure.js', [subject, name, ...args], flags),
    ),
  );
  const [ours, ...others] = rounds[0].map((_, column) => Math.min(...rounds.map((round) => round[column])));
  const fastestPeer = Math.min(...others.slice(0, PEERS.length).filter(Boolean));
  return [
    name,
    `**${(fastestPeer / ours).toFixed(2)}**`,
    duration(ours),
    ...others.map((time) => (time ? (time / ours).toFixed(2) : '–')),
  ];
});
printTable([['workload', 'fastest peer', ...Object.keys(COLUMNS)], ...rows]);
