import { Flaw } from '../core/flaw.js';
import { general } from '../core/problem.js';

export const MAX_PAIRS = 10_000;
export const MAX_LEVELS = 32;

export const TOO_MANY_PAIRS = new Flaw(
  general('limit', `must have at most ${MAX_PAIRS} form fields`),
  undefined,
);
export const TOO_MANY_LEVELS = new Flaw(
  general('limit', `must have at most ${MAX_LEVELS} levels of brackets in a name`),
  undefined,
);
