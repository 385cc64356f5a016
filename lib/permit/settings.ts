import { compiler } from '../compile/generate.js';
import { typed } from '../core/boundary.js';
import type { Mode } from '../core/context.js';
import { mistake, requireOptions } from '../core/mistakes.js';
import { isArray, isObject } from '../core/values.js';
import type { Configuration, Logger, PermitOptions, Policy } from './options.js';

/** The options in force for a call. */
export interface Settings extends Mode {
  readonly onInvalid: Policy;
  readonly logger: Logger;
  readonly redact: readonly (string | RegExp)[];
  readonly logValues: boolean;
  readonly form: boolean | undefined;
  readonly inPlace: boolean;
  readonly label: string | undefined;
}

export const FACTORY_SETTINGS: Settings = {
  unknown: 'strip',
  allowNull: false,
  lenient: false,
  onInvalid: 'raise',
  logger: console,
  redact: [],
  logValues: true,
  form: undefined,
  inPlace: false,
  label: undefined,
};

const SHARED = ['onInvalid', 'unknown', 'allowNull', 'logger', 'redact', 'logValues'];
export const PERMIT_OPTIONS: readonly string[] = [...SHARED, 'form', 'inPlace', 'label'];

export function requireOption(name: string, isValid: boolean, expected: string, value: unknown): void {
  if (!isValid && value !== undefined) throw mistake(`The option ${name}`, expected, value);
}

function requireFlag(name: string, value: unknown): void {
  requireOption(name, typeof value === 'boolean', 'true or false', value);
}

const isPolicy = (value: unknown): boolean =>
  value === 'raise' || value === 'log' || typeof value === 'function';
const isKeyPolicy = (value: unknown): boolean =>
  value === 'strip' || value === 'warn' || value === 'reject' || value === 'keep';
const isLogger = (value: unknown): boolean =>
  (isObject(value) || typeof value === 'function') && 'warn' in value && typeof value.warn === 'function';
const isRedactList = (value: unknown): boolean =>
  isArray(value) && value.every((key) => key instanceof RegExp || (typeof key === 'string' && key !== ''));

/** `base` with these options on top. Only own options count, and an unknown one is a `TypeError`. */
export function withOptions(
  base: Settings,
  given: object | undefined,
  owner: string,
  known: readonly string[],
): Settings {
  if (given === undefined) return base;
  requireOptions(owner, given, known);
  const options = typed<PermitOptions>(Object.assign(Object.create(null), given));
  const { onInvalid = base.onInvalid, unknown = base.unknown, allowNull = base.allowNull } = options;
  const {
    logger,
    redact,
    logValues = base.logValues,
    form = base.form,
    inPlace = base.inPlace,
    label = base.label,
  } = options;
  requireOption('onInvalid', isPolicy(onInvalid), "'raise', 'log' or a function", onInvalid);
  requireOption('unknown', isKeyPolicy(unknown), "'strip', 'warn', 'reject' or 'keep'", unknown);
  requireOption('logger', isLogger(logger), 'an object with a method warn', logger);
  requireOption('redact', isRedactList(redact), 'an array of non-empty strings and patterns', redact);
  requireOption('label', typeof label === 'string', 'a string', label);
  requireFlag('allowNull', allowNull);
  requireFlag('logValues', logValues);
  requireFlag('form', form);
  requireFlag('inPlace', inPlace);
  return {
    unknown,
    allowNull,
    lenient: onInvalid !== 'raise',
    onInvalid,
    logger: logger ?? base.logger,
    redact: redact === undefined ? base.redact : [...base.redact, ...redact],
    logValues,
    form,
    inPlace,
    label,
  };
}

let configured = FACTORY_SETTINGS;

export function configuredSettings(): Settings {
  return configured;
}

/** Sets defaults for every `permit` in the process. It returns a function that restores the previous ones. */
export function configure(options: Configuration): () => void {
  const known = [...SHARED, 'compile'];
  requireOptions('configure', options, known);
  requireFlag('compile', options.compile);
  const [previous, compiled] = [configured, compiler.enabled];
  configured = withOptions(previous, options, 'configure', known);
  compiler.enabled = options.compile ?? compiled;
  return () => {
    configured = previous;
    compiler.enabled = compiled;
  };
}
