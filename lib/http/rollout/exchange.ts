import type { Part } from '../request/parts.js';

/** What an adapter tells a guard about the rest of a request's life. */
export interface Exchange {
  /** `look` is called as soon as a parser has left the body, before a handler can change it. Uploads take longer than fields. */
  whenParsed?(look: () => void, awaits: 'fields' | 'uploads'): void;
  /** `look` is called whenever middleware has set the cookies. */
  whenCookiesParsed?(look: () => void): void;
  /** To be called from a `look`. It keeps the request from its handler, after the guard has let it pass. */
  refuse?(error: unknown, part: Part): void;
  /** Keeps the bytes that a later parser reads. It gives a function that has them, once they have ended. */
  overhear?(): (() => Uint8Array | undefined) | undefined;
  /** `finish` is called once, with no status if the client left before it had one. It never rejects. */
  whenAnswered(finish: (status: number | undefined) => Promise<void>): void;
}
