import { textOf, type Text } from '../text/text.js';
import type { IssueFacts, IssueKind } from './issue.js';

/** A function puts off the work until an issue is made. */
export type Facts = IssueFacts | (() => IssueFacts);

/** What a parser declares that it will say of a value it refuses: an issue without a path. */
export interface IssueTemplate {
  readonly kind: IssueKind;
  readonly code: string;
  readonly message: Text;
  readonly facts?: Facts | undefined;
  /** The parser reads one value, so its message for an array says that. */
  readonly single?: boolean;
  /** The value has the type and fails a range or check, so an `or` takes this branch as meant. */
  readonly fitted?: boolean;
  /** A value or key of the client's that the message may contain. If that is a secret, the message is replaced. */
  readonly quoted?: unknown;
  /** What a log says in place of another library's message, which names a key of the client's. */
  readonly withoutKeys?: string | undefined;
}

function mustBe(expects: Text): Text {
  return typeof expects === 'string' ? `must be ${expects}` : () => `must be ${textOf(expects)}`;
}

/** Not the scalar that `expects` names, such as 'an integer'. */
export function notScalar(code: string, expects: Text, facts?: Facts): IssueTemplate {
  return { kind: 'invalid', code, message: mustBe(expects), facts, single: true };
}

/** Not of the type that `expects` names, where that type may be a structure. */
export function wrongType(code: string, expects: Text, facts?: Facts): IssueTemplate {
  return { kind: 'invalid', code, message: mustBe(expects), facts };
}

/** Of the type, but outside a range or limit. */
export function outOfRange(code: string, expects: Text, facts?: Facts): IssueTemplate {
  return { kind: 'incorrect', code, message: mustBe(expects), facts, fitted: true };
}

/** Of the type, but not among the allowed values or spellings. */
export function notAllowed(code: string, expects: Text, facts?: Facts): IssueTemplate {
  return { kind: 'incorrect', code, message: mustBe(expects), facts };
}

/** For what is no particular parser's rule: the code is the kind. */
export function general(kind: IssueKind, message: Text, facts?: Facts): IssueTemplate {
  return { kind, code: kind, message, facts };
}

/** Past a limit on the size or depth of input. */
export function pastLimit(max: number, message: string): IssueTemplate {
  return general('limit', message, { max, missed: 'max' });
}

export function factsFor({ facts }: IssueTemplate): IssueFacts {
  if (facts === undefined) return {};
  return typeof facts === 'function' ? facts() : { ...facts };
}

/** The same issue, with a message that names its cause. */
export function because(
  template: IssueTemplate,
  cause: string,
  reword: (message: string) => string,
): IssueTemplate {
  return {
    ...template,
    message: () => reword(textOf(template.message)),
    facts: () => ({ ...factsFor(template), cause }),
  };
}

/** The issues for a value below and above a range. */
export function outsideOf(
  code: string,
  expects: string,
  min: number | bigint,
  max: number | bigint,
): Record<'min' | 'max', IssueTemplate> {
  return {
    min: outOfRange(code, expects, { min, max, missed: 'min' }),
    max: outOfRange(code, expects, { min, max, missed: 'max' }),
  };
}

export const MISSING = general('missing', 'is required');

export function lostDigits(template: IssueTemplate): IssueTemplate {
  return because(
    template,
    'inexact',
    () => 'must be sent as a string, since a number this long is not exact',
  );
}

/** For a parser of one value that got several, as from a repeated key. */
export function givenList(template: IssueTemplate): IssueTemplate {
  return because(template, 'list', (message) => `${message}: one value was expected, not a list`);
}
