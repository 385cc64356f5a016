import { CallState } from '../call/call-state.js';

/**
 * Started for a request whose body came as JSON and is declared as `P.json`, which then takes the
 * parsed value. `text` is there if it may be needed for its digits.
 */
export const JSON_BODY = new CallState((): { text?: string | undefined } => ({}));
