import type { Either } from 'fp-ts/lib/Either.js';
import { toEither, typed } from '../core/boundary.js';
import { FAILED, type Context } from '../core/context.js';
import type { ParserLike, Permitted } from '../core/infer.js';
import type { Issues } from '../core/issue.js';
import type { Node } from '../core/node.js';
import { requireWritable, writeInPlace } from './in-place.js';
import { isObserved, noteCall } from './observers.js';
import type { CheckOptions, PermitOptions } from './options.js';
import { judge } from './policy.js';
import { begin, readingOf, run, type Declared, type Reading } from './read.js';
import {
  configuredSettings,
  FACTORY_SETTINGS,
  PERMIT_OPTIONS,
  requireOption,
  withOptions,
  type Settings,
} from './settings.js';
import { shapeNode } from './shapes.js';

function applyPolicy(reading: Reading, settings: Settings): unknown {
  const { error } = judge(reading, settings);
  if (error !== undefined) throw error;
  return reading.value;
}

/** Runs a node on the context's params and applies the policy. Issue paths start with `path`. */
export function runUnderPolicy(
  node: Node,
  context: Context,
  settings: Settings,
  path?: readonly string[],
): unknown {
  const result = run(node, context);
  const isClean = result !== FAILED && context.warnings === undefined;
  return isClean ? result : applyPolicy(readingOf(result, node, context, path), settings);
}

export function permitWith(
  params: unknown,
  node: Node,
  settings: Settings,
  declared?: Declared,
  path?: readonly string[],
): unknown {
  if (settings.inPlace) requireWritable(params);
  if (isObserved()) noteCall(settings.label);
  const context = begin(params, node, settings, settings.form, declared);
  const value = runUnderPolicy(node, context, settings, path);
  if (settings.inPlace) writeInPlace(params, value, node, context.form);
  return value;
}

/**
 * Gives the converted values of the declared params, and leaves the others out. On bad input it
 * throws a `ParameterError` or, with `onInvalid: 'log'`, logs and goes on.
 */
export function permit<S extends ParserLike, AllowNull extends boolean = false>(
  params: unknown,
  shape: S,
  options?: PermitOptions<AllowNull>,
): Permitted<S, AllowNull> {
  const configured = configuredSettings();
  const settings =
    options === undefined ? configured : withOptions(configured, options, 'permit', PERMIT_OPTIONS);
  return typed(permitWith(params, shapeNode(shape, 'The shape given to permit'), settings));
}

const CHECK_OPTIONS = ['unknown', 'allowNull', 'form'];

/** As `permit`, but gives an `Either`. It has no policy, logs nothing and ignores `configure`. */
export function check<S extends ParserLike, AllowNull extends boolean = false>(
  params: unknown,
  shape: S,
  options?: CheckOptions<AllowNull>,
): Either<Issues, Permitted<S, AllowNull>> {
  const settings = withOptions(FACTORY_SETTINGS, options, 'check', CHECK_OPTIONS);
  requireOption(
    'unknown of check',
    settings.unknown !== 'warn',
    "'strip', 'reject' or 'keep'",
    settings.unknown,
  );
  const node = shapeNode(shape, 'The shape given to check');
  const context = begin(params, node, settings, settings.form);
  return typed(toEither(run(node, context), context));
}
