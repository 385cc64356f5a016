import type { Context } from './context.js';

let slots = 0;

/**
 * What one part of the engine remembers during a call, such as how deep `P.lazy` has gone. The owner
 * declares it, and a context holds it only once the owner has asked, so most calls carry none.
 */
export class CallState<State> {
  private readonly slot = slots++;

  constructor(private readonly create: (context: Context) => State) {}

  of(context: Context): State {
    return ((context.states ??= [])[this.slot] ??= this.create(context)) as State;
  }

  ifStarted(context: Context): State | undefined {
    return context.states?.[this.slot] as State | undefined;
  }
}
