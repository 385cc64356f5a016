import * as P from './p.js';

export {
  IncorrectParameterError,
  InvalidParameterError,
  MissingParameterError,
  ParameterError,
  ParameterLimitError,
  ParseError,
  UnrecognizedParameterError,
  type ErrorBody,
} from './core/issues/errors.js';
export { fieldErrors } from './core/issues/field-errors.js';
export type { Infer, ParserLike, Permitted, Shape } from './core/types/infer.js';
export type { Converted, Defaulted, Input, InputFrom, OneWay, SourceOf } from './core/types/input.js';
export type { Issue, IssueFacts, IssueKind, Issues, TranslatableIssue } from './core/issues/issue.js';
export type {
  Brand,
  Check,
  Decimal,
  EnumParser,
  MapLike,
  MapParser,
  Parser,
  ParserOf,
  Presence,
  RefineOptions,
} from './core/types/parser.js';
export {
  /** The parsers, checks and structures. To change one for a whole codebase, spread it: `{ ...P, datetime }`. */
  P,
};
export type { Comparison } from './parsers/checks/comparisons.js';
export type { LengthLimits } from './parsers/checks/lengths.js';
export { onViolation } from './policy/observers.js';
export type {
  CheckOptions,
  Configuration,
  Logger,
  PermitOptions,
  Policy,
  Violation,
  ViolationIssue,
} from './policy/options.js';
export { encode, make, type EncodeOptions } from './permit/encode.js';
export { parameters, type Params } from './permit/parameters.js';
export { check, permit } from './permit/permit.js';
export { configure } from './policy/settings.js';
