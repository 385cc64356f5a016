import { Listeners } from '../../policy/listeners.js';
import type { Glimpse } from './sampling.js';
import type { Received } from './seen.js';

/** Hears what `survey` finds. */
export interface Surveyor {
  /** Whether it still wants to know what this route receives. */
  wantsSample?(label: string, glimpse: Glimpse): boolean;
  /** A request was answered below 400. */
  visit(label: string, isGuarded: boolean): void;
  sample?(label: string, received: Received, glimpse: Glimpse): void;
}

export const surveyors = new Listeners<Surveyor>();

/** Stands for the pattern in the label of a request that middleware has answered, such as one for a static file. */
export const NO_ROUTE = '(no route)';
