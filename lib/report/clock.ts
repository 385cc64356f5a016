const BURST = 16;
const MAX_REUSES = 1000;

/**
 * `Date.now` for every call, where it would cost a quarter of a small one. In a burst of calls within
 * one millisecond the time is used again, until the code that is running yields. It needs no timer.
 */
export class Clock {
  private time = 0;
  private sameReadings = 0;
  private reuses = 0;
  private isEndQueued = false;

  now(): number {
    if (this.reuses === 0) return this.read();
    this.reuses--;
    return this.time;
  }

  private read(): number {
    const time = Date.now();
    this.sameReadings = time === this.time ? this.sameReadings + 1 : 0;
    if (this.sameReadings >= BURST) this.beginBurst();
    return (this.time = time);
  }

  private beginBurst(): void {
    this.sameReadings = 0;
    this.reuses = MAX_REUSES;
    if (this.isEndQueued) return;
    this.isEndQueued = true;
    // A promise, since fake timers replace `queueMicrotask`.
    void Promise.resolve().then(() => {
      this.reuses = 0;
      this.isEndQueued = false;
    });
  }
}
