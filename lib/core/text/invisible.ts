// Unicode's own list has the joiners, the marks of direction and the Hangul fillers, but not the blank of Braille.
// NUL is never taken for nothing.
const SEEN = /\0|[^\s\p{Default_Ignorable_Code_Point}\p{Cc}\u2800]/u;

/** Whether a person would see nothing of this text. */
export const looksEmpty = (text: string): boolean => !SEEN.test(text);

/** What comes along unseen when text is pasted: any of those characters but ASCII. */
export const INVISIBLE = /(?!\p{ASCII})[\s\p{Default_Ignorable_Code_Point}\p{Cc}\u2800]/u;

/** Browsers and phones print these in dates and times. */
export const withPlainSpaces = (text: string): string => text.replace(/[\u00a0\u2007\u2009\u202f]/g, ' ');
