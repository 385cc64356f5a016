import { constants } from 'node:os';

// Node's 'exit' does not come when a signal ends the process, and listening for a signal keeps it from doing so.
// So our listener comes first and takes itself away, and the others find the process as it is without us.
// signal-exit counts listeners after those of `once` have gone, and so kills a server that is closing.

const SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];
// The listeners of a second copy of this package must not race ours for the first place.
const OURS = Symbol.for('stronger-params signal listener');

const tasks = new Set<() => void>();
let stopListening: (() => void) | undefined;

function runTasks(): void {
  for (const task of tasks) task();
}

function listen(): () => void {
  // Windows can send no other again.
  const waiting = new Set<unknown>(process.platform === 'win32' ? ['SIGINT'] : SIGNALS);
  const isWaiting = (name: unknown): name is NodeJS.Signals => waiting.has(name);
  const stepAside = (signal: NodeJS.Signals): void => {
    waiting.delete(signal);
    process.off(signal, onSignal);
  };
  const onSignal = Object.assign(
    // Only a real signal comes with its number: `process.emit('SIGTERM')` ends nothing.
    (signal: NodeJS.Signals, number?: number): void => {
      if (number === undefined) return;
      runTasks();
      stepAside(signal);
      if (process.listenerCount(signal) === 0) kill(process.pid, signal);
    },
    { [OURS]: true },
  );
  const stayFirst = (name: unknown, listener: object): void => {
    if (!isWaiting(name) || OURS in listener) return;
    queueMicrotask(() => {
      if (isWaiting(name) && process.listeners(name)[0] !== onSignal)
        process.off(name, onSignal).prependListener(name, onSignal);
    });
  };
  // A process that signals itself ends in that call. With a listener it would run on, and may never hear the signal.
  const own: unknown = Reflect.get(process, 'kill');
  const kill = process.kill.bind(process);
  const killAtOnce: typeof kill = (pid, signal = 'SIGTERM') => {
    const name = SIGNALS.find((one) => one === signal || constants.signals[one] === signal);
    if (pid === process.pid && name !== undefined) {
      runTasks();
      stepAside(name);
    }
    return kill(pid, signal);
  };
  const stop = (): void => {
    SIGNALS.forEach(stepAside);
    process.off('exit', runTasks).off('newListener', stayFirst);
    if (process.kill === killAtOnce) Reflect.set(process, 'kill', own);
  };

  for (const signal of SIGNALS.filter(isWaiting)) process.prependListener(signal, onSignal);
  process.on('exit', runTasks).on('newListener', stayFirst).kill = killAtOnce;
  return stop;
}

/** Runs a task whenever the process may be about to end. It gives a function that stops that. */
export function beforeProcessEnds(task: () => void): () => void {
  tasks.add(task);
  stopListening ??= listen();
  return () => {
    tasks.delete(task);
    if (tasks.size > 0) return;
    stopListening?.();
    stopListening = undefined;
  };
}
