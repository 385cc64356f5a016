import { typed } from '../core/call/boundary.js';
import type { Mode } from '../core/call/context.js';
import { mistake, requireOptions, unknownOption } from '../core/text/mistakes.js';
import { isArray, isObject, isRegExp, type Fields } from '../core/values/values.js';
import { compiler } from '../engine/compile/generate.js';
import type { Configuration, Logger, Policy } from './options.js';

/** The options in force for a call. */
export interface Settings extends Mode {
  readonly onInvalid: Policy;
  readonly logger: Logger;
  readonly redact: readonly (string | RegExp)[];
  readonly logValues: boolean;
  readonly form: boolean | undefined;
  readonly inPlace: boolean;
  readonly label: string | undefined;
  /** As the client has chosen it. */
  readonly caller: string | undefined;
}

export const FACTORY_SETTINGS: Settings = {
  unknown: 'strip',
  allowNull: false,
  lenient: false,
  notesUndeclared: false,
  onInvalid: 'raise',
  logger: console,
  redact: [],
  logValues: true,
  form: undefined,
  inPlace: false,
  label: undefined,
  caller: undefined,
};

const SHARED = ['onInvalid', 'unknown', 'allowNull', 'logger', 'redact', 'logValues'];
export const PERMIT_OPTIONS: readonly string[] = ['label', ...SHARED, 'form', 'inPlace', 'caller'];

export function requireOption(name: string, isValid: boolean, expected: string, value: unknown): void {
  if (!isValid && value !== undefined) throw mistake(`The option ${name}`, expected, value);
}

function flag(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw mistake(`The option ${name}`, 'true or false', value);
}

const isLogger = (value: unknown): boolean =>
  (isObject(value) || typeof value === 'function') && 'warn' in value && typeof value.warn === 'function';
const isRedactList = (value: unknown): boolean =>
  isArray(value) && value.every((key) => isRegExp(key) || (typeof key === 'string' && key !== ''));

type Draft = { -readonly [K in keyof Settings]: Settings[K] };

/** Checks one option and sets it. Those that are not `permit`'s are left to their owner. */
function setOption(settings: Draft, name: string, value: unknown): void {
  switch (name) {
    case 'onInvalid':
      requireOption(
        name,
        value === 'log' || value === 'raise' || typeof value === 'function',
        "'raise', 'log' or a function",
        value,
      );
      settings.onInvalid = typed(value);
      settings.lenient = value !== 'raise';
      break;
    case 'label':
      requireOption(name, typeof value === 'string', 'a string', value);
      settings.label = typed(value);
      break;
    case 'caller':
      // A client may have sent a list or an object in its place, which must not fail the call.
      requireOption(name, typeof value === 'string' || typeof value === 'object', 'a string', value);
      settings.caller = typeof value === 'string' ? value : undefined;
      break;
    case 'unknown':
      requireOption(
        name,
        value === 'strip' || value === 'warn' || value === 'reject' || value === 'keep',
        "'strip', 'warn', 'reject' or 'keep'",
        value,
      );
      settings.unknown = typed(value);
      break;
    case 'logger':
      requireOption(name, isLogger(value), 'an object with a method warn', value);
      settings.logger = typed(value);
      break;
    case 'redact':
      requireOption(name, isRedactList(value), 'an array of non-empty strings and patterns', value);
      settings.redact = [...settings.redact, ...typed<Settings['redact']>(value)];
      break;
    case 'allowNull':
    case 'logValues':
    case 'form':
    case 'inPlace':
      settings[name] = flag(name, value);
  }
}

/** `base` with these options on top. Only own options count, and one that is not `known` is a `TypeError`. */
export function withOptions(
  base: Settings,
  options: unknown,
  owner: string,
  known: readonly string[],
): Settings {
  if (options === undefined) return base;
  if (!isObject(options) || isArray(options)) throw mistake(`The options of ${owner}`, 'an object', options);
  // Spelled out, and read with for-in, since this runs on every call: copying the options cost more than a small call.
  const { unknown, allowNull, lenient, onInvalid, logger, redact, logValues, form, inPlace, label } = base;
  const settings: Draft = {
    unknown,
    allowNull,
    lenient,
    notesUndeclared: false,
    onInvalid,
    logger,
    redact,
    logValues,
    form,
    inPlace,
    label,
    caller: base.caller,
  };
  const given = typed<Fields>(options);
  for (const name in given) {
    if (!Object.prototype.hasOwnProperty.call(given, name)) continue;
    if (!known.some((option) => option === name)) throw unknownOption(owner, name, known);
    const value = given[name];
    // A request asks its function for the caller when it needs one.
    const isAskedLater = typeof value === 'function' && name === 'caller' && known.includes('maxBodyBytes');
    if (value !== undefined && !isAskedLater) setOption(settings, name, value);
  }
  return settings;
}

/** What each call of `configure` that is still in force has made of those before it. */
const layers: { readonly settings: Settings; readonly compile: boolean }[] = [];
let configured = FACTORY_SETTINGS;

function applyLayers(): void {
  configured = layers.at(-1)?.settings ?? FACTORY_SETTINGS;
  compiler.enabled = layers.at(-1)?.compile ?? true;
}

export function configuredSettings(): Settings {
  return configured;
}

/** Sets defaults for every `permit` in the process. It returns a function that undoes this call and all later ones. */
export function configure(options: Configuration): () => void {
  const known = [...SHARED, 'compile'];
  requireOptions('configure', options, known);
  const compile = flag('compile', options.compile ?? compiler.enabled);
  const layer = { settings: withOptions(configured, options, 'configure', known), compile };
  const position = layers.push(layer) - 1;
  applyLayers();
  return () => {
    if (layers[position] === layer) layers.length = position;
    applyLayers();
  };
}
