import { MAX_LEVELS } from './limits.js';
import { isIndex, type Place } from './place.js';

/** The steps of `a.b.c` from a place, or `undefined` if nothing there takes its first step. */
export function dottedSteps(text: string, place: Place, level = 0): string[] | undefined {
  if (place.declares(text) || level > MAX_LEVELS) return [text];
  let dot = text.indexOf('.');
  for (let tried = 0; dot > 0 && dot < text.length - 1 && tried <= MAX_LEVELS; tried++) {
    const step = text.slice(0, dot);
    const child = place.child(step);
    if (child.isContainer) {
      const rest = text.slice(dot + 1);
      // Below the top, `items.0.other` is an undeclared key of the item. A record's key may have dots itself.
      const mayBeUndeclared = level > 0 && !place.isRecord;
      const steps = dottedSteps(rest, child, level + 1) ?? (mayBeUndeclared ? [rest] : undefined);
      if (steps !== undefined) return [step, ...steps];
    }
    dot = text.indexOf('.', dot + 1);
  }
  return place.isRecord || (place.isArray && isIndex(text)) ? [text] : undefined;
}
