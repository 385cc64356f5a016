import { pastLimit } from '../issues/issue-template.js';

// For text that may have megabytes: JSON.parse takes a second for four million open brackets.
const MAX_LEVELS = 10_000;
export const TOO_DEEP = pastLimit(MAX_LEVELS, `is JSON that is nested more than ${MAX_LEVELS} levels deep`);

export function isTooDeep(text: string): boolean {
  if (text.length <= MAX_LEVELS) return false;
  let levels = 0;
  let inString = false;
  for (let index = 0; index < text.length && levels <= MAX_LEVELS; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '[' || character === '{') levels++;
    else if (character === ']' || character === '}') levels--;
  }
  return levels > MAX_LEVELS;
}
