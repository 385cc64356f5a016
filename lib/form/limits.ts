import { pastLimit } from '../core/issues/issue-template.js';
import { Unreadable } from '../core/issues/unreadable.js';

export const MAX_PAIRS = 10_000;
export const MAX_LEVELS = 32;

export const TOO_MANY_PAIRS = new Unreadable(
  pastLimit(MAX_PAIRS, `must have at most ${MAX_PAIRS} form fields`),
  undefined,
);
export const TOO_MANY_LEVELS = new Unreadable(
  pastLimit(MAX_LEVELS, `must have at most ${MAX_LEVELS} levels of brackets or dots in a name`),
  undefined,
);
