import type { IncomingMessage } from 'node:http';
import type { Exchange } from '../../http/rollout/exchange.js';
import { inTurn, modeOn, type Guards, type Placed } from '../../http/rollout/guard-all.js';
import type { GuardedSource } from '../../http/rollout/guard.js';
import { notesOf } from './property-trap.js';

// Express and Koa know a route only when they get there. So a route gets gates the first time that a
// request reaches it, and they act only for requests that have come through a `guardAll`.

const PASSAGES = Symbol('passages');
const notes = (req: IncomingMessage): { [PASSAGES]?: readonly Passage[] } => notesOf(req);

/** One request's way past one `guardAll`. */
export class Passage {
  /** The last guards that ran, and the URL that they saw. */
  private passed: readonly Placed[] = [];
  private url: string | undefined;

  private constructor(readonly guards: Guards) {}

  static allOf(req: IncomingMessage): readonly Passage[] {
    return notes(req)[PASSAGES] ?? [];
  }

  /** Gives `undefined` if the request has come through these guards before. */
  static begin(req: IncomingMessage, guards: Guards): Passage | undefined {
    guards.tellReports();
    const earlier = Passage.allOf(req);
    if (earlier.some((passage) => passage.guards === guards)) return undefined;
    const passage = new Passage(guards);
    notes(req)[PASSAGES] = [...earlier, passage];
    return passage;
  }

  /** Runs a route's guards, as `Guard.apply` does. */
  enter(guards: readonly Placed[], request: GuardedSource, exchange: Exchange): Promise<void> | undefined {
    const passed = this.url === request.url ? this.passed : [];
    [this.passed, this.url] = [guards, request.url];
    return inTurn(guards, (placed) => {
      const { guard } = placed;
      const mode = modeOn(placed, request);
      // Two routes with one pattern are one call. But each has path values of its own to replace.
      return mode !== 'replace' && passed.some((one) => one.guard === guard)
        ? undefined
        : guard.apply(request, exchange, mode);
    });
  }
}
