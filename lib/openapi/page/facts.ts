import { html, type Html } from '../../core/text/html.js';
import type { JsonSchema } from '../../core/types/json-schema.js';
import { rangePattern } from '../../parsers/numbers/range-pattern.js';

/** An id for an element, different for each name and free of what a URL would escape. */
export function anchorOf(kind: string, name: string): string {
  return `${kind}-${name.replace(/[^a-z\d]/gi, (character) => `_${character.charCodeAt(0).toString(16)}_`)}`;
}

export function joined(items: readonly Html[], separator: string): Html {
  return html`${items.map((item, index) => [index > 0 && separator, item])}`;
}

const TYPE_BY_FORMAT = new Map([
  ['binary', 'file'],
  ['date', 'date'],
  ['date-time', 'date-time'],
  ['email', 'email'],
  ['uri', 'URL'],
  ['uuid', 'UUID'],
]);

/** A type in a few words: `array of integer or null`. */
export function typeOf({ $ref, oneOf, anyOf = oneOf, type, format, items, prefixItems }: JsonSchema): Html {
  if ($ref !== undefined) {
    const name = $ref.slice($ref.lastIndexOf('/') + 1);
    return html`<a href="#${anchorOf('schema', name)}">${name}</a>`;
  }
  if (anyOf !== undefined)
    return joined([...new Map(anyOf.map(typeOf).map((one) => [one.markup, one])).values()], ' or ');
  if (prefixItems !== undefined) return html`[${joined(prefixItems.map(typeOf), ', ')}]`;
  if (type === 'array' && items !== undefined)
    return items.anyOf ? html`array of (${typeOf(items)})` : html`array of ${typeOf(items)}`;
  return html`${TYPE_BY_FORMAT.get(format ?? '') ?? type ?? 'any'}`;
}

const json = (value: unknown): Html => html`<code>${JSON.stringify(value)}</code>`;

function rangeOf(low: number | undefined, high: number | undefined, unit = ''): string | undefined {
  if (low !== undefined && high !== undefined)
    return low === high ? `exactly ${low}${unit}` : `${low} to ${high}${unit}`;
  if (low !== undefined) return `at least ${low}${low === 1 ? unit.slice(0, -1) : unit}`;
  return high === undefined ? undefined : `at most ${high}${high === 1 ? unit.slice(0, -1) : unit}`;
}

// Every integer has these bounds, and they would bury the ones that a reader needs.
const notable = (bound: number | undefined): number | undefined =>
  Math.abs(bound ?? 0) === Number.MAX_SAFE_INTEGER ? undefined : bound;

const MAX_PATTERN_SHOWN = 60;

/** The patterns of `P.bigid`, `P.ubigid` and `P.integer64`, which tell a reader nothing. */
function nameOfRange(pattern: string): string | undefined {
  if (pattern === rangePattern(0n, 2n ** 63n - 1n)) return 'a 64-bit id';
  if (pattern === rangePattern(0n, 2n ** 64n - 1n)) return 'a 64-bit id, unsigned';
  return pattern === rangePattern(-(2n ** 63n), 2n ** 63n - 1n) ? 'a 64-bit integer' : undefined;
}

function patternOf({ pattern, format }: JsonSchema): Html | undefined {
  if (pattern === undefined || TYPE_BY_FORMAT.has(format ?? '')) return undefined;
  if (pattern === '\\S') return html`not blank`;
  if (pattern.length <= MAX_PATTERN_SHOWN) return html`matches <code>${pattern}</code>`;
  const name = nameOfRange(pattern);
  if (name !== undefined) return html`${name}`;
  return html`<details>
    <summary>pattern</summary>
    <code>${pattern}</code>
  </details>`;
}

/** The limits, allowed values and default of a schema, and of its branches and plain items. */
export function factsOf(schema: JsonSchema): (Html | string)[] {
  const { exclusiveMinimum, exclusiveMaximum, anyOf = [], allOf = [], items, propertyNames } = schema;
  const own = [
    'const' in schema ? html`always ${json(schema.const)}` : undefined,
    schema.enum && html`one of ${joined(schema.enum.map(json), ', ')}`,
    rangeOf(notable(schema.minimum), notable(schema.maximum)),
    exclusiveMinimum === undefined ? undefined : `greater than ${exclusiveMinimum}`,
    exclusiveMaximum === undefined ? undefined : `less than ${exclusiveMaximum}`,
    rangeOf(schema.minLength, schema.maxLength, ' characters'),
    rangeOf(schema.minItems, schema.maxItems, ' items'),
    schema.uniqueItems ? 'no repeats' : undefined,
    schema.discriminator && html`chosen by <code>${schema.discriminator.propertyName}</code>`,
    patternOf(schema),
    ...[...anyOf, ...allOf].flatMap((branch) => [
      ...factsOf(branch),
      branch.type === 'object' ? undefined : branch.description,
    ]),
    ...(items === undefined ? [] : factsOf(items).map((fact) => html`each: ${fact}`)),
    ...(propertyNames === undefined ? [] : factsOf(propertyNames).map((fact) => html`keys: ${fact}`)),
    schema.examples && html`such as ${joined(schema.examples.map(json), ' or ')}`,
    'default' in schema ? html`default ${json(schema.default)}` : undefined,
  ];
  return own.filter((fact) => fact !== undefined);
}
