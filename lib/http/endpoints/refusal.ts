import { typed } from '../../core/call/boundary.js';
import { type ParameterError, parameterError } from '../../core/issues/errors.js';
import { type Issue, withFacts } from '../../core/issues/issue.js';
import { clientKeyOf, partsAt } from '../../core/parser/client-keys.js';
import type { Node } from '../../core/parser/node.js';
import { readsOnly } from '../../core/parser/readers.js';
import { mistake, requireOptions, requireText } from '../../core/text/mistakes.js';
import type { Input } from '../../core/types/input.js';
import type { Primitive } from '../../core/types/objects.js';
import { isArray } from '../../core/values/values.js';
import { type Part, partNodes, PARTS, type RequestShape } from '../request/parts.js';
import { isEndpoint, routeOf } from './endpoint.js';

type StepsInto<Value> = unknown extends Value
  ? string | number
  : Value extends readonly unknown[]
    ? number
    : Value extends Primitive | Date | Blob
      ? never
      : keyof Value;

type At<Value, Step> = unknown extends Value
  ? unknown
  : Value extends readonly unknown[]
    ? Value[Step & keyof Value]
    : Step extends keyof Value
      ? Value[Step]
      : never;

/** The path itself, if it leads into the value. It follows the given steps, since a recursive shape has no end of paths. */
type PathInto<Value, Path> = Path extends readonly [infer Step, ...infer Rest]
  ? Step extends StepsInto<Value>
    ? readonly [Step, ...PathInto<At<Value, Step>, Rest>]
    : readonly [StepsInto<Value>, ...Rest]
  : readonly [];

type Sent<Shapes> = { [P in keyof Shapes & Part]: Input<Shapes[P]> };
type SentTo<Given> = Given extends { readonly '~output': unknown; readonly '~shapes'?: infer Shapes }
  ? Sent<Shapes>
  : Sent<Given>;

function pathWithKeys(node: Node, names: Issue['path']): Issue['path'] {
  let nodes = [node];
  return names.map((name) => {
    const [key, parts] = [
      typeof name === 'string' ? clientKeyOf(nodes, name) : name,
      partsAt(nodes, name, 'name'),
    ];
    if (parts.length === 0 && nodes.length > 0 && nodes.every((one) => readsOnly(one, 'map')))
      throw mistake('A step of the path given to refusal', 'the name of a field', name);
    nodes = parts;
    return key;
  });
}

/**
 * The error to throw for a valid value that a look-up or a constraint refuses. The path has your names, and the
 * client gets its own keys: `throw refusal(createCustomer, ['body', 'vatId'], 'is taken', { code: 'taken' })`.
 */
export function refusal<
  Given extends RequestShape,
  const Path extends readonly [Part, ...(string | number)[]],
>(
  endpointOrShape: Given,
  path: Path extends PathInto<SentTo<Given>, Path> ? Path : PathInto<SentTo<Given>, Path>,
  message: string,
  options: { readonly code?: string | undefined } = {},
): ParameterError {
  const parts = isEndpoint(endpointOrShape)
    ? routeOf(endpointOrShape, 'The endpoint').parts
    : partNodes(endpointOrShape, 'refusal');
  const [first, ...names] = isArray(path) ? typed<Issue['path']>(path) : [];
  const part = PARTS.find((one) => one === first);
  const node = part && parts[part];
  if (part === undefined || node === undefined)
    throw mistake('The start of the path given to refusal', 'a part that the request declares', first);
  requireText('The message given to refusal', message);
  requireOptions('refusal', options, ['code']);
  const { code = 'incorrect' } = options;
  requireText('The code given to refusal', code);
  return parameterError([
    withFacts({ kind: 'incorrect', code, path: pathWithKeys(node, names), message, in: part }),
  ]);
}
