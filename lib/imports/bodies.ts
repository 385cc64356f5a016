import { createNode, type Node } from '../core/parser/node.js';
import { mapsOf, readsContainer } from '../core/parser/readers.js';
import { fieldsIn } from '../core/values/values.js';
import { recordNode } from '../engine/containers/record.js';
import { orNode } from '../engine/operators/or.js';
import { rebuilt } from '../engine/rebuilt.js';
import { wrapped } from '../engine/wrapped.js';
import { runAsForm } from '../form/as-form.js';
import { takesOnly, takesText } from '../http/body/body-kind.js';
import { mediaTypeOf } from '../http/body/media-type.js';
import { anything } from '../parsers/scalars/anything.js';
import { file } from '../parsers/scalars/file.js';
import { nodeIn } from './checks.js';
import { sidesOf, type Rule } from './rules.js';
import { isBinary } from './scalars.js';
import { at, entriesAt, type Located, type Source } from './source.js';
import { inJson, inStyle } from './styles.js';

// How a body of one media type is read by its schema.

const MAY_BE_TEXT = /^text\/|(?:xml|yaml)$|^\*/;
const MAY_BE_JSON = /^(?:\*|application)\/\*$/;

/** Takes any body: its fields if it has some or a body parser has made some, and else a file. */
export function anyBody(): Node {
  const any = nodeIn(anything);
  return orNode([any, recordNode({ item: any, key: undefined }), nodeIn(file)]);
}

/** A form whose fields are read as its `encoding` says. */
function encoded(node: Node, media: Located, isUrlencoded: boolean, source: Source): Node {
  const encoding = at(media, 'encoding');
  if (entriesAt(encoding).length === 0) return node;
  const isOneMap = node.definition.kind === 'map';
  const fields = mapsOf(node).flatMap((map) => map.fields);
  const readers = new Map<Node, Node>();
  const unfollowed: Located[] = [];
  for (const { key, node: part } of fields) {
    const place = at(encoding, key);
    const given = fieldsIn(place.value);
    const { style = 'form', explode = style === 'form' } = given;
    const isStyled = given.style !== undefined || given.explode !== undefined;
    const isJson = isUrlencoded && !isStyled && mediaTypeOf(String(given.contentType)).format === 'json';
    const isSpread = isStyled && style === 'form' && explode === true && mapsOf(part).length > 0;
    readers.set(part, isJson ? inJson(part) : inStyle(part, key, String(style), explode === true));
    if (isSpread || (!isOneMap && readers.get(part) !== part)) unfollowed.push(place);
  }
  for (const place of unfollowed) source.skip(place, 'is for an exploded object or a field of a union');
  if (unfollowed.length > 0) return anyBody();
  const reading = (part: Node): Node => readers.get(part) ?? part;
  return isOneMap ? createNode(rebuilt(node.definition, reading), node.traits) : node;
}

/** A number or a boolean is read from the text of a body as from that of a form. */
const fromText = ({ definition, traits }: Node): Node =>
  createNode(
    wrapped(
      definition,
      ({ run }) =>
        (value, context) =>
          typeof value === 'string' ? runAsForm(run, value, context) : run(value, context),
    ),
    traits,
  );

const limitsValues = ({ checks, values, unions, not }: Rule): boolean =>
  checks.length + values.length + unions.length > 0 || not !== undefined;

/** `node` is the parser of `rules`. It gives `undefined` for a type that we cannot read by them, such as XML. */
export function bodyOfType(
  type: string,
  media: Located,
  rules: readonly Rule[],
  node: Node,
  source: Source,
): Node | undefined {
  const { format } = mediaTypeOf(type);
  const sides = sidesOf(rules);
  if (format === 'json') return node;
  if (format !== undefined) return encoded(node, media, format === 'urlencoded', source);
  if (sides.some(isBinary)) return nodeIn(file);
  if (readsContainer(node)) return MAY_BE_JSON.test(type) ? node : undefined;
  if (takesText(node) && MAY_BE_TEXT.test(type)) return takesOnly(node, 'text') ? node : fromText(node);
  if (sides.some(limitsValues) || takesOnly(node, 'scalar')) return undefined;
  return takesText(node) ? nodeIn(file) : anyBody();
}
