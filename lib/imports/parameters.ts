import type { Run } from '../core/call/context.js';
import type { Entries, Field } from '../core/parser/definition.js';
import { fieldOf } from '../core/parser/fields.js';
import { marksOf } from '../core/parser/marks-of.js';
import { Mark } from '../core/parser/marks.js';
import { createNode, type Node } from '../core/parser/node.js';
import { isRequired } from '../core/parser/presence.js';
import { fieldsAmong, mapsOf } from '../core/parser/readers.js';
import { withMarks } from '../core/parser/traits.js';
import { fieldsIn } from '../core/values/values.js';
import { mapNode } from '../engine/containers/map.js';
import { optionalNode } from '../engine/operators/nullable.js';
import { takesText } from '../http/body/body-kind.js';
import { anything } from '../parsers/scalars/anything.js';
import { nodeIn } from './checks.js';
import { testing } from './verdicts.js';

// The parameters of the path, the query, the headers or the cookies become one map.

/** What a parameter adds to that map. */
export interface Parameter {
  readonly fields: readonly Field[];
  readonly rests?: readonly Entries[];
  /** For an exploded object: the test of its keys together. `isTaken` tells the keys of all parameters. */
  readonly testOfWhole?: (isTaken: (key: string) => boolean) => Run;
}

/** An object that is sent as a key for each of its properties. `isAlone` if undeclared keys can only be its own. */
export function exploded(node: Node, name: string, isAlone: boolean): Parameter {
  const maps = mapsOf(node);
  const rests = isAlone ? maps.flatMap((map) => map.rests) : [];
  const asField = (key: string, part: Node): Field => {
    const { definition, traits } = isRequired(part) ? optionalNode(part) : part;
    return fieldOf(key, createNode(definition, withMarks(traits, marksOf(node) & Mark.sensitive)));
  };
  const properties = fieldsAmong(maps).map(({ key, node: own }) =>
    asField(key, maps.length > 1 ? nodeIn(anything) : own),
  );
  // A scalar that may stand in the object's place is sent under the parameter's name.
  const scalar = takesText(node) ? [asField(name, node)] : [];
  const own = new Set(properties.map(({ key }) => key));
  const testOfWhole: Parameter['testOfWhole'] = (isTaken) => (value, context) => {
    const sent = Object.entries(fieldsIn(value));
    const pairs = sent.filter(([key]) => own.has(key) || (rests.length > 0 && !isTaken(key)));
    const isScalar = scalar.length > 0 && sent.some(([key]) => key === name);
    const isLeftOut = !isRequired(node) && pairs.every(([, text]) => text === '');
    return isScalar || isLeftOut ? value : node.run(Object.fromEntries(pairs), context);
  };
  const secretRests = rests.map((rest) => ({ ...rest, item: asField(name, rest.item).node }));
  return { fields: [...scalar, ...properties], rests: secretRests, testOfWhole };
}

export function mapOfParameters(parameters: readonly Parameter[]): Node {
  const fields = new Map(parameters.flatMap((one) => one.fields).map((field) => [field.key, field]));
  const rests = parameters.flatMap((one) => one.rests ?? []).slice(0, 1);
  return testing(
    mapNode([...fields.values()], { strict: false, isForm: false, rests, dropped: [], siblings: [] }),
    parameters.flatMap(({ testOfWhole }) => testOfWhole?.((key) => fields.has(key)) ?? []),
  );
}
