import { Context, FAILED, matchingDigits, PLAIN_MODE } from '../core/call/context.js';
import { general, type IssueTemplate } from '../core/issues/issue-template.js';
import { leaf } from '../core/issues/parse-failure.js';
import { isTooDeep, TOO_DEEP } from '../core/json/depth.js';
import { digitsFor } from '../core/json/digits-for.js';
import type { Definition, MapLayout } from '../core/parser/definition.js';
import { type Node, runRoot } from '../core/parser/node.js';
import { mayHave } from '../core/parser/readers.js';
import { printable } from '../core/text/text.js';
import { concatenated } from '../core/values/values.js';
import { mapNode } from '../engine/containers/map.js';
import { rebuilt } from '../engine/rebuilt.js';
import { rewriting } from '../engine/rewrite.js';
import { decode, UTF_8 } from '../form/charset.js';
import { UNNAMED } from '../form/uploads.js';
import { answerKindOf, beginAnswerHeaders } from '../http/body/answer-kind.js';
import { isOptionalBody } from '../http/body/body-kind.js';
import { mediaTypeOf } from '../http/body/media-type.js';
import { pendingAfter, resultOrSalvage } from '../permit/call.js';
import { applyPolicy } from '../policy/decide.js';
import type { Settings } from '../policy/settings.js';

type Kind = ReturnType<typeof answerKindOf>;

/** A body before a parser has seen it, with the text of JSON. Or why it cannot be read. */
type Content = { readonly value: unknown; readonly json?: string } | { readonly fault: IssueTemplate };

/** Without a `TextDecoder`, as in older React Native, only UTF-8 can be read. */
function textIn(bytes: Uint8Array, charset: string): string | undefined {
  if (typeof TextDecoder === 'function') return decode(bytes, charset);
  if (!/^utf-?8$/i.test(charset))
    throw new TypeError(`Text in ${printable(charset, 50)} needs a TextDecoder, which this runtime lacks`);
  try {
    return decodeURIComponent(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''));
  } catch {
    return undefined;
  }
}

export function contentOf(kind: Kind, bytes: Uint8Array[], type: string | undefined): Content {
  if (kind === 'file') return { value: new File(bytes, UNNAMED, { type: type ?? '' }) };
  // JSON has no charset (RFC 8259, section 11), and servers name wrong ones.
  const text = textIn(concatenated(bytes), kind === 'json' ? UTF_8 : (mediaTypeOf(type).charset ?? UTF_8));
  if (text === undefined) return { fault: general('malformed', 'is not valid text in its charset') };
  if (kind === 'text') return { value: text };
  const json = text.replace(/^\ufeff/, '');
  if (isTooDeep(json)) return { fault: TOO_DEEP };
  try {
    return { value: JSON.parse(json), json };
  } catch {
    return { fault: general('malformed', json === '' ? 'is empty' : 'is not valid JSON') };
  }
}

/** What an answer holds that has no parser: JSON, text or a file, by its type. */
export function kindByType(type: string | undefined): Kind {
  const { format, essence } = mediaTypeOf(type ?? 'text/plain');
  return format === 'json' ? 'json' : essence.startsWith('text/') ? 'text' : 'file';
}

/** An answer with neither bytes nor a type is absent, or the `null` of a file. */
function contentFor(node: Node, bytes: Uint8Array[], type: string | undefined): Content {
  const kind = answerKindOf(node, type);
  if (bytes.length === 0 && (type === undefined || kind === 'json')) {
    if (isOptionalBody(node)) return { value: undefined };
    if (kind === 'file' && mayHave(node, (one) => one.kind === 'nullable')) return { value: null };
  }
  return contentOf(kind, bytes, type);
}

/** Makes a parser strip the keys that it would refuse: in a strict map, and in a record whose keys are an enum. */
const strippingNewKeys = rewriting((definition, rewrite) => {
  const made = rebuilt(definition, (part) => rewrite(part));
  const asMap = (layout: MapLayout): Definition => ({
    ...mapNode(layout.fields, { ...layout, strict: false }).definition,
    isBranded: made.isBranded,
  });
  if (made.kind === 'record' && made.key?.definition.kind === 'enum')
    return asMap({ fields: [], strict: false, isForm: false, rests: [made], dropped: [], siblings: [] });
  return made.kind === 'map' && made.strict ? asMap(made) : made;
});

/** The parsed body, under the policy. That throws a `ParameterError` for what it does not let pass. */
export function parsedBody(
  node: Node,
  bytes: Uint8Array[],
  type: string | undefined,
  settings: Settings,
): unknown {
  const content = contentFor(node, bytes, type);
  const digits = 'json' in content ? digitsFor(node, content.json) : undefined;
  const read = (parser: Node, lenient: boolean): [unknown, Context] => {
    const context = new Context({ ...PLAIN_MODE, lenient }, false, 'value' in content && content.value);
    if ('fault' in content) return [context.failWith(leaf(content.fault, undefined)), context];
    context.digits = matchingDigits(content.value, digits);
    return [runRoot(parser, content.value, context), context];
  };

  // First as it is declared, since being strict may be all that tells the branches of a union apart.
  const [exact] = read(node, false);
  if (exact !== FAILED) return exact;
  const [result, context] = read(strippingNewKeys(node), settings.lenient);
  const terms = { whole: '(body)' };
  if (result === FAILED) applyPolicy(pendingAfter(result, node, context), settings, terms);
  return resultOrSalvage(result, node, context);
}

/** The same for the headers that an answer declares. */
export function parsedHeaders(node: Node, headers: Headers, settings: Settings): unknown {
  const context = beginAnswerHeaders(node, headers, { ...PLAIN_MODE, lenient: settings.lenient });
  const result = runRoot(node, context.params, context);
  if (result === FAILED) applyPolicy(pendingAfter(result, node, context), settings, { whole: '(headers)' });
  return resultOrSalvage(result, node, context);
}
