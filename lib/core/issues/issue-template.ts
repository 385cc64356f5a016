import { textOf, type Text } from '../text.js';
import type { IssueKind } from './issue.js';

/** What a parser declares that it will say of a value it refuses: an issue without a path. */
export interface IssueTemplate {
  readonly kind: IssueKind;
  readonly code: string;
  readonly message: Text;
  /** The parser reads one value, so its message for an array says that. */
  readonly single?: boolean;
  /** The value has the type and fails a range or check, so an `or` takes this branch as meant. */
  readonly fitted?: boolean;
  /** The message comes from a user's code, so it may quote the value. */
  readonly foreign?: boolean;
  /** Words of the message that name a key of the client's, which must go where the value is a secret. */
  readonly namedKey?: string;
}

function mustBe(expects: Text): Text {
  return typeof expects === 'string' ? `must be ${expects}` : () => `must be ${textOf(expects)}`;
}

/** Not the scalar that `expects` names, such as 'an integer'. */
export function notScalar(code: string, expects: Text): IssueTemplate {
  return { kind: 'invalid', code, message: mustBe(expects), single: true };
}

/** Not of the type that `expects` names, where that type may be a structure. */
export function wrongType(code: string, expects: Text): IssueTemplate {
  return { kind: 'invalid', code, message: mustBe(expects) };
}

/** Of the type, but outside a range or limit. */
export function outOfRange(code: string, expects: Text): IssueTemplate {
  return { kind: 'incorrect', code, message: mustBe(expects), fitted: true };
}

/** Of the type, but not among the allowed values or spellings. */
export function notAllowed(code: string, expects: Text): IssueTemplate {
  return { kind: 'incorrect', code, message: mustBe(expects) };
}

/** For what is no particular parser's rule: the code is the kind. */
export function general(kind: IssueKind, message: Text): IssueTemplate {
  return { kind, code: kind, message };
}

export const MISSING = general('missing', 'is required');

/** For a parser of one value that got several, as from a repeated key. */
export function givenList(template: IssueTemplate): IssueTemplate {
  return { ...template, message: () => `${textOf(template.message)}: one value was expected, not a list` };
}
