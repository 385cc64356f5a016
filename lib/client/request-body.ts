import { Context, FAILED, PLAIN_MODE } from '../core/call/context.js';
import { leaf, type ParseFailure } from '../core/issues/parse-failure.js';
import { failAsMissing, type Node } from '../core/parser/node.js';
import { stagesOf } from '../core/parser/readers.js';
import { isBlob } from '../core/values/values.js';
import { wireOf } from '../encode/encode.js';
import { asFormData, asQuery, pairsOf } from '../encode/pairs.js';
import { isOnlyUnsayable, unsayable, type Target } from '../encode/writing.js';
import { UNTYPED_FILE } from '../http/body/answer-kind.js';
import { bodyKindsOf, isOptionalBody, takes, takesOnly, type BodyKind } from '../http/body/body-kind.js';
import { mediaTypeOf } from '../http/body/media-type.js';
import { oneValueFor } from '../http/body/one-value.js';
import type { Draft } from './draft.js';

export interface SentBody {
  readonly content: string | Blob | FormData;
  /** `fetch` sets that of multipart. */
  readonly type?: string;
}

const JSON_TYPE = 'application/json';
const TEXT_TYPE = 'text/plain; charset=utf-8';
const TARGETS: Record<BodyKind, Target> = {
  file: 'form',
  multipart: 'form',
  form: 'query',
  text: 'json',
  'json text': 'json',
  json: 'json',
};
const EMPTY_FILE = unsayable('is an empty file, which the server would take for no body');
const OTHER_TYPE = unsayable('is a file of a type that the server would read as text or fields');
// Empty text is no body, and the first bytes of a text may be taken for a mark of its charset.
const CHANGES_AS_TEXT = /^$|^\ufeff|^.{0,3}\0|\p{Cs}/su;

/** A wire as this kind of body, or `undefined` if it is for another kind. */
function asBody(
  kind: BodyKind,
  wire: unknown,
  node: Node,
  context: Context,
): SentBody | typeof FAILED | undefined {
  switch (kind) {
    case 'file': {
      if (!isBlob(wire)) return undefined;
      const type = wire.type || UNTYPED_FILE;
      if (wire.size > 0 && oneValueFor(node, mediaTypeOf(type)) === 'file') return { content: wire, type };
      return context.failWith(leaf(wire.size > 0 ? OTHER_TYPE : EMPTY_FILE, undefined));
    }
    case 'multipart':
    case 'form': {
      const pairs = pairsOf(node, wire, TARGETS[kind], context);
      if (pairs === FAILED) return FAILED;
      if (pairs.length === 0) return undefined;
      return kind === 'multipart'
        ? { content: asFormData(pairs) }
        : { content: asQuery(pairs).toString(), type: 'application/x-www-form-urlencoded' };
    }
    case 'text':
    case 'json text': {
      if (typeof wire !== 'string' || CHANGES_AS_TEXT.test(wire)) return undefined;
      // Under the type of JSON, a string would lose its quotes before `P.json` reads it.
      const isJson = takesOnly(node, 'json text') && /^[[{]/.test(wire);
      return { content: wire, type: isJson ? JSON_TYPE : TEXT_TYPE };
    }
    case 'json':
      return { content: JSON.stringify(wire), type: JSON_TYPE };
  }
}

/** Whether a body that is left out can stand for `{}`, as it does in the types. */
const mayBeObject = (node: Node): boolean =>
  takes(node).has('unknown') || stagesOf([node]).some(({ kind }) => kind === 'map' || kind === 'record');

/** The body in the first of its kinds that can hold the value. JSON comes last, for what a form or text cannot say. */
export function writeBody(draft: Draft): SentBody | undefined {
  const node = draft.nodes.body;
  const given = draft.parts.body;
  if (node === undefined || (given === undefined && isOptionalBody(node))) return undefined;
  const value = given === undefined && mayBeObject(node) ? {} : given;
  let failure: ParseFailure | undefined;
  for (const kind of new Set<BodyKind>([...bodyKindsOf(node), 'json'])) {
    const context = new Context(PLAIN_MODE, false);
    const wire =
      value === undefined ? failAsMissing(node, context) : wireOf(node, value, TARGETS[kind], context);
    if (wire === undefined) return undefined;
    const body = wire === FAILED ? FAILED : asBody(kind, wire, node, context);
    if (body !== FAILED && body !== undefined) return body;
    if (body === undefined) continue;
    failure ??= context.failure;
    // No other kind would take a value that its parser refuses.
    if (!isOnlyUnsayable(context.failure)) break;
  }
  if (failure !== undefined) draft.note('body', failure);
  return undefined;
}
