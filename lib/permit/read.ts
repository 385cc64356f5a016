import { Context, FAILED, type Mode } from '../core/context.js';
import { leaf, under, type Failure } from '../core/failure.js';
import { findingsOf, type Finding } from '../core/findings.js';
import { Flaw } from '../core/flaw.js';
import { runRoot, type Node } from '../core/node.js';
import { declaredKeys, readersOf, readsOnly } from '../core/readers.js';
import { isMap } from '../core/values.js';
import { holdsPairs, isBareObject, readObject, readPairs, type IsLiteral } from '../form/read.js';

/** The top-level keys that earlier calls on the same params have declared. */
export type Declared = ReadonlySet<string> | undefined;

function declaredBy(node: Node, earlier: Declared): IsLiteral {
  let keys: ReadonlySet<string> | undefined;
  return (key) => (keys ??= declaredKeys(node)).has(key) || earlier?.has(key) === true;
}

function emptyParams(params: null | undefined, node: Node): unknown {
  if (params === undefined && node.traits.presence?.kind === 'default') return params;
  const readers = readersOf(node);
  const takesObject = readers.some(({ structure }) => structure === 'map' || structure === 'record');
  return takesObject && (params === undefined || readsOnly(node, 'map', 'record')) ? {} : params;
}

function beginConverting(
  params: unknown,
  node: Node,
  mode: Mode,
  form: boolean | undefined,
  declared: Declared,
): Context {
  if (params === undefined || params === null)
    return new Context(mode, form === true, emptyParams(params, node), declared);
  if (holdsPairs(params)) {
    const values = readPairs(params, form === false ? () => true : declaredBy(node, declared));
    return new Context(mode, form !== false || values instanceof Flaw, values, declared);
  }
  if (!(form ?? isBareObject(params))) return new Context(mode, false, params, declared);
  return new Context(
    mode,
    true,
    isMap(params) ? readObject(params, declaredBy(node, declared)) : params,
    declared,
  );
}

/** The context of one call, whose `params` are the plain values to read. */
export function begin(
  params: unknown,
  node: Node,
  mode: Mode,
  form: boolean | undefined,
  declared?: Declared,
): Context {
  // The case of a JSON body is kept apart, so that it is small enough for V8 to inline.
  const isOrdinary = form === undefined && params instanceof Object && !(Symbol.toStringTag in params);
  return isOrdinary
    ? new Context(mode, false, params, declared)
    : beginConverting(params, node, mode, form, declared);
}

export function run(node: Node, context: Context): unknown {
  const { params } = context;
  return context.form && params instanceof Flaw
    ? context.failWith(leaf(params.problem, undefined))
    : runRoot(node, params, context);
}

/** What a call gives if it goes on, and what stands against that. */
export interface Reading {
  readonly value: unknown;
  readonly findings: readonly Finding[];
  /** The keys that `unknown: 'warn'` has stripped. */
  readonly stripped: readonly Finding[];
}

/** What log-only mode goes on with: a handler can still read fields of it, or loop over it. */
function salvaged(node: Node, { salvage, fitted }: Failure): unknown {
  const takesMap = readersOf(node).some(({ structure }) => structure === 'map' || structure === 'record');
  if (takesMap && (!fitted || salvage === undefined)) return {};
  if (salvage !== undefined) return salvage;
  return readsOnly(node, 'array', 'list') ? [] : undefined;
}

export function readingOf(
  result: unknown,
  node: Node,
  context: Context,
  path: readonly string[] = [],
): Reading {
  const stripped = context.warnings?.flatMap((warning) => findingsOf(under(path, warning))) ?? [];
  if (result !== FAILED) return { value: result, findings: [], stripped };
  return {
    value: salvaged(node, context.failure),
    findings: findingsOf(under(path, context.failure)),
    stripped,
  };
}
