import { cut } from '../../core/text/text.js';
import { detached } from '../names.js';
import type { Room } from '../room.js';
import { isDataKey } from './kinds.js';
import { MAX_KEYS } from './seen-tally.js';
import { FEW } from './seen.js';

/** After so many samples a route is well known, and only one request in `ONE_IN` is looked at. */
const WELL_KNOWN = 1000;
const ONE_IN = 100;
/** After so many, those samples are also some time apart. On the busiest routes they would be a third of the survey's cost or more. */
const VERY_WELL_KNOWN = 1100;
const MIN_PAUSE_MS = 100;
const MAX_TYPE_LENGTH = 100;

/** What is known of a request before it is looked at. */
export interface Glimpse {
  readonly url: string;
  /** The type of its body, if that has no fields. */
  readonly otherType: string | undefined;
}

/** Whether a key of the URL's query passes the test. Keys are not decoded, since this may run on every request. */
function someKeyOf(url: string, test: (key: string) => boolean): boolean {
  let start = url.indexOf('?') + 1;
  for (let equals = 0; start > 0;) {
    const next = url.indexOf('&', start);
    if (equals >= 0 && equals < start) equals = url.indexOf('=', start);
    const end = next < 0 ? url.length : next;
    if (test(url.slice(start, equals >= 0 && equals < end ? equals : end))) return true;
    start = next + 1;
  }
  return false;
}

/** One name for all spellings of a key and all indexes in it, and one for all keys that are data. */
function nameOf(key: string): string {
  const [[decoded] = ['']] = /[%+]/.test(key) ? new URLSearchParams(key) : [[key]];
  const name = decoded.replace(/\[\d+\]/g, '[]');
  return isDataKey(name, false) ? '*' : name;
}

const nameOfType = (type: string): string => `type ${cut(type, MAX_TYPE_LENGTH)}`;

/** Chooses the requests of one route that are looked at. */
export class Sampling {
  private samples = 0;
  private visits = 0;
  private lastTurn = 0;
  /** How many samples had each key of the query, and each other type of body. */
  private readonly counts = new Map<string, number>();

  /** Finds a key that may be new. It takes a third of the time of looking each one up. */
  private unsettled = /\?/;

  wants({ url, otherType }: Glimpse, room: Room): boolean {
    if (this.samples < WELL_KNOWN || (++this.visits % ONE_IN === 0 && this.takesTurn())) return true;
    if (otherType !== undefined && this.isNew(this.counts.get(nameOfType(otherType)), room)) return true;
    return (
      this.unsettled.test(url) &&
      someKeyOf(url, (key) => this.isNew(this.counts.get(key) ?? this.counts.get(nameOf(key)), room))
    );
  }

  /** A sample counts only once its request has succeeded. */
  taken({ url, otherType }: Glimpse, room: Room): void {
    this.samples++;
    const names = new Set(otherType === undefined ? [] : [nameOfType(otherType)]);
    someKeyOf(url, (key) => names.add(this.counts.has(key) ? key : nameOf(key)).size > MAX_KEYS);
    for (const name of names) {
      const count = this.counts.get(name);
      if (count !== undefined) this.counts.set(name, count + 1);
      else if (this.isNew(count, room)) {
        room.left--;
        this.counts.set(detached(name), 1);
      }
      if (count === FEW - 1) this.settle();
    }
  }

  private takesTurn(): boolean {
    const now = Date.now();
    if (this.samples >= VERY_WELL_KNOWN && Math.abs(now - this.lastTurn) < MIN_PAUSE_MS) return false;
    this.lastTurn = now;
    return true;
  }

  private settle(): void {
    const settled = [...this.counts].filter(([name, count]) => count >= FEW && /^[\w-]+$/.test(name));
    this.unsettled = new RegExp(`[?&](?!(?:${settled.map(([name]) => name).join('|')})(?:[=&]|$))`);
  }

  /** It stays new until a draft would no longer call it rare. */
  private isNew(count: number | undefined, room: Room): boolean {
    return count === undefined ? this.counts.size < MAX_KEYS && room.left > 0 : count < FEW;
  }
}
