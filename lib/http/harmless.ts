import { ignoreRejection, isThenable } from '../core/text/mistakes.js';
import { printable } from '../core/text/text.js';
import { shielded } from '../policy/observers.js';
import { configuredSettings } from '../policy/settings.js';
import { admit } from '../policy/throttle.js';

/** Logs a fault that may come with every request, a few times a minute. */
export function warnOf(fault: string, logger = configuredSettings().logger): void {
  const line = `stronger-params: ${fault}`;
  if (admit(line, logger, Date.now()) !== undefined) shielded(() => logger.warn(line));
}

/** Runs work that must never fail a request. An error is logged by its name, since its message may quote a value. */
export async function harmless(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    warnOf(
      `a request could not be looked at (${error instanceof Error ? printable(error.name, 50) : 'no Error'})`,
    );
  }
}

/** What a callback has given, unless that is a promise, for which nothing waits. */
export function answerNow(option: string, answer: unknown): unknown {
  if (!isThenable(answer)) return answer;
  ignoreRejection(answer);
  warnOf(`the option ${option} gave a promise, so it is not used: it must not be async`);
  return undefined;
}
