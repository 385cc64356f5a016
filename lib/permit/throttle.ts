const MINUTE = 60_000;

/** Allows so many events in any minute, and counts the others. It needs no timer. */
class Allowance {
  private readonly times: number[] = [];
  private heldBack = 0;

  constructor(private readonly perMinute: number) {}

  /** If this event is allowed: how many were held back before it. */
  take(now: number): number | undefined {
    if (this.times.length >= this.perMinute) {
      const age = now - (this.times[0] ?? 0);
      // A negative age is a clock that was set back.
      if (age >= 0 && age < MINUTE) {
        this.heldBack++;
        return undefined;
      }
      this.times.shift();
    }
    this.times.push(now);
    const { heldBack } = this;
    this.heldBack = 0;
    return heldBack;
  }
}

const REPEATS_PER_MINUTE = 10;
const MAX_TOPICS = 2000;

const topics = new Map<string, Allowance>();
// Once the table is full, new topics are rationed too, or invented ones would each get their line.
// Each logger has its own ration, under a shared one for programs that make a logger per request.
const newTopicsByLogger = new WeakMap<object, Allowance>();
const newTopics = new Allowance(1000);

function makeRoom(logger: object, now: number): number | undefined {
  const ration = newTopicsByLogger.get(logger) ?? new Allowance(REPEATS_PER_MINUTE);
  newTopicsByLogger.set(logger, ration);
  const ownHeldBack = ration.take(now);
  const heldBack = ownHeldBack === undefined ? undefined : newTopics.take(now);
  if (ownHeldBack === undefined || heldBack === undefined) return undefined;
  const [leastRecent = ''] = topics.keys();
  topics.delete(leastRecent);
  return ownHeldBack + heldBack;
}

/** If a topic may be logged now: how many lines were held back since its last. */
export function admit(topic: string, logger: object, now: number): number | undefined {
  const known = topics.get(topic);
  const refusedAsNew = known !== undefined || topics.size < MAX_TOPICS ? 0 : makeRoom(logger, now);
  if (refusedAsNew === undefined) return undefined;
  const allowance = known ?? new Allowance(REPEATS_PER_MINUTE);
  const heldBack = allowance.take(now);
  if (heldBack === undefined) return undefined;
  topics.delete(topic);
  topics.set(topic, allowance);
  return heldBack + refusedAsNew;
}
