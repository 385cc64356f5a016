import { getOrCreate } from '../core/values/get-or-create.js';

const MINUTE = 60_000;

/** Allows so many events in any minute, and counts the others. It needs no timer. */
class Allowance {
  private readonly times: number[] = [];
  private heldBack = 0;

  constructor(private readonly perMinute: number) {}

  isIdle(now: number): boolean {
    return Math.abs(now - (this.times.at(-1) ?? 0)) >= MINUTE;
  }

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
// While the table is full of recent topics, new ones are rationed too, or invented ones would each get their line.
// Each logger has its own ration, under a shared one for programs that make a logger per request.
const newTopicsByLogger = new WeakMap<object, Allowance>();
const newTopics = new Allowance(10_000);

function rationNewTopic(logger: object, now: number): number | undefined {
  const ration = getOrCreate(newTopicsByLogger, logger, () => new Allowance(REPEATS_PER_MINUTE));
  const heldBack = ration.take(now);
  return heldBack === undefined || newTopics.take(now) === undefined ? undefined : heldBack;
}

/** Forgets the topic that was logged longest ago, if a new one may have its place. */
function makeRoom(logger: object, now: number): number | undefined {
  const [[topic, allowance] = []] = topics;
  const heldBack = allowance?.isIdle(now) ? 0 : rationNewTopic(logger, now);
  if (heldBack !== undefined && topic !== undefined) topics.delete(topic);
  return heldBack;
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
