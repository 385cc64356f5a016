import { printable } from '../../core/text/text.js';

/** The only way that a key or label enters drafted source. It is one line, so it is safe in a comment too. */
export function quoted(text: string): string {
  return `'${printable(text.replace(/['\\]/g, '\\$&'), Infinity).replaceAll('<', '\\u003c')}'`;
}

export function propertyName(key: string): string {
  // Written in any other way, it would set the object's prototype.
  if (key === '__proto__') return `[${quoted(key)}]`;
  return /^[a-z_$][\w$]*$/i.test(key) ? key : quoted(key);
}

function prefixed(prefix: string, text: string): string {
  return prefix + text.replaceAll('\n', `\n${prefix}`);
}

export const commented = (text: string): string => prefixed('// ', text);

export function block(lines: readonly string[]): string {
  return lines.length === 0 ? '{}' : `{\n${prefixed('  ', lines.join('\n'))}\n}`;
}
