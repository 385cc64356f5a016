import { notAllowed, notScalar, type IssueTemplate } from '../../core/issues/issue-template.js';
import { mistake, requireOptions } from '../../core/text/mistakes.js';
import type { JsonSchema } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { isRegExp } from '../../core/values/values.js';
import { noting } from '../../schema/combine.js';
import { define } from '../parser-object.js';

/** A copy of our own, whose `lastIndex` nobody else sets. */
function ownCopy({ source, flags }: RegExp, whole: boolean): RegExp {
  const stateless = flags.replace('g', '');
  // Not ^ and $, which the flag m would let match at any line.
  return whole
    ? new RegExp(`(?:${source})(?![^])`, `${stateless.replace('y', '')}y`)
    : new RegExp(source, stateless);
}

function compilesAsUnicode(source: string): boolean {
  try {
    return new RegExp(source, 'u').unicode;
  } catch {
    return false;
  }
}

/** A JSON Schema pattern has no flags, and validators read it as with `u`. */
function patternSchema(
  { source, flags, sticky }: RegExp,
  whole: boolean,
  expects: string,
  isInput: boolean,
): JsonSchema {
  const pattern = whole ? `^(?:${source})$` : sticky ? `^(?:${source})` : source;
  const schema: JsonSchema = { type: 'string' };
  if (!compilesAsUnicode(source) || flags.includes('v')) return noting(schema, expects);
  if (!/[ims]/.test(flags)) return { ...schema, pattern };
  // Without these flags a pattern matches less, unless it negates something.
  return noting(isInput && !/\[\^|\(\?<?!/.test(source) ? { ...schema, pattern } : schema, expects);
}

/** Reads a string in which the pattern matches or, with `whole`, all of which it matches. */
export function regexp(
  pattern: RegExp,
  options?: { readonly whole?: boolean | undefined },
): Parser<string, 'optional'> {
  if (!isRegExp(pattern)) throw mistake('The pattern of P.regexp', 'a RegExp', pattern);
  if (options !== undefined) requireOptions('P.regexp', options, ['whole']);
  const whole = options?.whole ?? false;
  if (typeof whole !== 'boolean') throw mistake('The option whole of P.regexp', 'a boolean', whole);

  const keepsState = whole || pattern.global || pattern.sticky;
  let copy: RegExp | undefined;
  const matches = (text: string): boolean => {
    if (!keepsState) return pattern.test(text);
    copy ??= ownCopy(pattern, whole);
    copy.lastIndex = 0;
    return copy.test(text);
  };
  const expects = (): string => `text that ${whole ? 'as a whole ' : ''}matches ${String(pattern)}`;
  // Made on the first refusal, since handlers build parsers on every request.
  let [notText, noMatch]: (IssueTemplate | undefined)[] = [];
  return define({
    run: (value, context) => {
      if (typeof value !== 'string')
        return context.fail(
          (notText ??= notScalar('regexp', expects(), { pattern: String(pattern) })),
          value,
        );
      return matches(value)
        ? value
        : context.fail((noMatch ??= notAllowed('regexp', expects(), { pattern: String(pattern) })), value);
    },
    expects,
    keepsText: 'whole',
    inline: (value, refer) =>
      `typeof ${value} === 'string' && ${refer(keepsState ? { test: matches } : pattern)}.test(${value})`,
    schema: ({ side }) => patternSchema(pattern, whole, expects(), side === 'input'),
  });
}
