/** Those who have subscribed to something. */
export class Listeners<Listener> {
  /** Replaced, never changed, so that one may unsubscribe while it is called. */
  all: readonly Listener[] = [];

  /** Gives the function that unsubscribes. */
  add(listener: Listener): () => void {
    this.all = [...this.all, listener];
    return () => {
      this.all = this.all.filter((other) => other !== listener);
    };
  }
}
