import type { Either } from 'fp-ts/lib/Either.js';
import { toEither, typed } from '../core/call/boundary.js';
import { type Context, FAILED } from '../core/call/context.js';
import type { Issues } from '../core/issues/issue.js';
import type { Node } from '../core/parser/node.js';
import type { ParserLike, Permitted } from '../core/types/infer.js';
import { applyPolicy, tellShadow } from '../policy/decide.js';
import { isObserved, noteCall } from '../policy/observers.js';
import type { CheckOptions, PermitOptions } from '../policy/options.js';
import {
  configuredSettings,
  FACTORY_SETTINGS,
  PERMIT_OPTIONS,
  requireOption,
  type Settings,
  withOptions,
} from '../policy/settings.js';
import { begin, type Declared, pendingAfter, resultOrSalvage, run } from './call.js';
import { requireWritable, writeInPlace } from './in-place.js';
import { tryNextShape } from './shadow.js';
import { shapeNode } from './shape-cache.js';

/** Applies the policy to what a node has made of the context's params. Issue paths start with `path`. */
export function underPolicy(
  result: unknown,
  node: Node,
  context: Context,
  settings: Settings,
  path?: readonly string[],
): unknown {
  if (result !== FAILED && context.warnings === undefined) return result;
  applyPolicy(pendingAfter(result, node, context, path), settings);
  return resultOrSalvage(result, node, context);
}

const permitInShadow: typeof permitWith = (params, node, settings, declared, path) => {
  const beginNext = (next: Node, mode: Settings): Context => begin(params, next, mode, mode.form, declared);
  tellShadow(tryNextShape(node, settings, beginNext, path), settings);
};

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
  const result = run(node, context);
  const value = underPolicy(result, node, context, settings, path);
  if (node.mayHaveShadow && result !== FAILED) permitInShadow(params, node, settings, declared, path);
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
