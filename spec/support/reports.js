import { setTimeout as pause } from 'node:timers/promises';
import { P } from 'stronger-params';
import { startReport } from 'stronger-params/report';

/** The JSON of a report that has run during `traffic`, and until the responses have ended. */
export async function reported(traffic, milliseconds = 10) {
  const report = startReport();
  try {
    await traffic();
    await pause(milliseconds);
  } finally {
    report.stop();
  }
  return JSON.parse(JSON.stringify(report));
}

export function shapesIn(source) {
  return new Function('P', `${source.replace(/^import .*/m, '').replace('export const shapes =', 'return')}`)(
    P,
  );
}
