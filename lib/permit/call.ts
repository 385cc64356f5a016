import { Context, FAILED, type Mode } from '../core/call/context.js';
import { leaf, type ParseFailure, under } from '../core/issues/parse-failure.js';
import { type PendingIssue, pendingIssuesOf } from '../core/issues/pending-issue.js';
import { Unreadable } from '../core/issues/unreadable.js';
import { fieldOf } from '../core/parser/fields.js';
import { createNode, type Node, runRoot } from '../core/parser/node.js';
import { restTakes } from '../core/parser/other-keys.js';
import { hasDefault } from '../core/parser/presence.js';
import { mapsOf, readsObject, readsOnly } from '../core/parser/readers.js';
import { isMap } from '../core/values/values.js';
import { mapNode } from '../engine/containers/map.js';
import { keepingNextSecrets } from '../engine/shadow.js';
import { holdsPairs, isBareObject, readObject, readPairs } from '../form/pairs.js';

/** What earlier calls on the same params have declared. */
export interface Declared {
  /** The top-level keys that are not to be reported as undeclared. */
  readonly keys: ReadonlySet<string>;
  /** Their shapes, which have a say in how a form's keys are split. */
  readonly nodes: readonly Node[];
}

/** Adds keys that are not the client's doing, and so are never reported as undeclared. */
export function withKeys(declared: Declared | undefined, keys: readonly string[]): Declared {
  return {
    keys: new Set(declared === undefined ? keys : [...declared.keys, ...keys]),
    nodes: declared?.nodes ?? [],
  };
}

/** The keys that were declared, and those that the `rest` of an earlier shape reads. */
function knownKeys({ keys, nodes }: Declared): Context['declared'] {
  return {
    has: (key) => keys.has(key) || nodes.some((node) => mapsOf(node).some((map) => restTakes(map, key))),
  };
}

function emptyParams(params: null | undefined, node: Node): unknown {
  if (params === undefined && (hasDefault(node) || node.definition.byMediaType)) return params;
  return readsObject(node) && (params === undefined || readsOnly(node, 'map', 'record')) ? {} : params;
}

function beginConverting(
  params: unknown,
  node: Node,
  mode: Mode,
  form: boolean | undefined,
  declared: Declared | undefined,
): Context {
  const keys = declared && knownKeys(declared);
  if (params === undefined || params === null)
    return new Context(mode, form === true, emptyParams(params, node), keys);
  const nodes = declared === undefined ? [node] : [node, ...declared.nodes];
  if (holdsPairs(params)) {
    const values = readPairs(params, form === false ? undefined : nodes);
    return new Context(mode, form !== false || values instanceof Unreadable, values, keys);
  }
  if (!(form ?? isBareObject(params))) return new Context(mode, false, params, keys);
  return new Context(mode, true, isMap(params) ? readObject(params, nodes) : params, keys);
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
    ? new Context(mode, false, params, declared && knownKeys(declared))
    : beginConverting(params, node, mode, form, declared);
}

export function run(node: Node, context: Context): unknown {
  const { params } = context;
  return context.form && params instanceof Unreadable
    ? context.failWith(leaf(params.template, undefined))
    : runRoot(node, params, context);
}

/** What a call gives if the policy lets it go on: a handler can still read fields of it, or loop over it. */
export function resultOrSalvage(result: unknown, node: Node, context: Context): unknown {
  if (result !== FAILED) return result;
  const { salvage, fitted } = context.failure;
  if (readsObject(node) && (!fitted || salvage === undefined)) return {};
  if (salvage !== undefined) return salvage;
  return readsOnly(node, 'array', 'tuple') ? [] : undefined;
}

/** All that the policy has to decide on after a run. Paths start with `path`. */
export function pendingAfter(
  result: unknown,
  node: Node,
  context: Context,
  path: readonly string[] = [],
): PendingIssue[] {
  const root = path.reduceRight((inner, key) => ({ [key]: inner }), context.params);
  const parser = path.reduceRight(
    (inner, key) => mapNode([fieldOf(key, createNode(inner.definition))]),
    node,
  );
  const placed = (failure: ParseFailure): ParseFailure => under(path, keepingNextSecrets(failure, node));
  const pending = result === FAILED ? pendingIssuesOf(placed(context.failure), root, parser) : [];
  for (const warning of context.warnings ?? []) {
    for (const one of pendingIssuesOf(placed(warning), undefined, parser))
      pending.push({ ...one, stripped: true });
  }
  return pending;
}
