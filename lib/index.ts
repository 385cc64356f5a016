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
} from './core/errors.js';
export type { Infer, ParserLike, Permitted, Shape } from './core/infer.js';
export type { Issue, IssueKind, Issues } from './core/issue.js';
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
} from './core/parser.js';
export {
  /** The parsers, checks and structures. To change one for a whole codebase, spread it: `{ ...P, datetime }`. */
  P,
};
export type { Comparison } from './parsers/checks/comparisons.js';
export type { LengthLimits } from './parsers/checks/lengths.js';
export { onViolation } from './permit/observers.js';
export type {
  CheckOptions,
  Configuration,
  Logger,
  PermitOptions,
  Policy,
  Violation,
  ViolationIssue,
} from './permit/options.js';
export { parameters, type Params } from './permit/parameters.js';
export { check, permit } from './permit/permit.js';
export { configure } from './permit/settings.js';
