import { printable } from '../../core/text.js';
import { shielded } from '../../policy/observers.js';
import { configuredSettings } from '../../policy/settings.js';
import { admit } from '../../policy/throttle.js';

/** Runs work that must never fail a request. An error is logged by its name, since its message may quote a value. */
export async function harmless(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    const { logger } = configuredSettings();
    const line = `stronger-params: a request could not be looked at (${error instanceof Error ? printable(error.name, 50) : 'no Error'})`;
    if (admit(line, logger, Date.now()) !== undefined) shielded(() => logger.warn(line));
  }
}
