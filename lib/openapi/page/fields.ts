import { html, type Content, type Html } from '../../core/text/html.js';
import type { JsonSchema } from '../../core/types/json-schema.js';
import { factsOf, typeOf } from './facts.js';

export function prose(text: string | undefined): Content {
  return text?.split(/\n{2,}/).map((paragraph) => html`<p>${paragraph}</p>`);
}

function factList(facts: readonly Content[]): Content {
  return facts.length > 0 && html`<div class="facts">${facts.map((fact) => html`<div>${fact}</div>`)}</div>`;
}

export interface Row {
  readonly name: Content;
  readonly schema: JsonSchema;
  readonly required?: boolean | undefined;
  /** How it is written in a URL. */
  readonly spelling?: Html | undefined;
}

export function rows(list: readonly Row[]): Content {
  const items = list.map(
    ({ name, schema, required, spelling }) =>
      html`<li>
        <div>
          ${name}
          <span class="soft">${typeOf(schema)}</span>
          ${required && html`<span class="required">required</span>`}
        </div>
        ${details(schema, spelling)}
      </li>`,
  );
  return (
    list.length > 0 &&
    html`<ul class="fields">
      ${items}
    </ul>`
  );
}

function ownRows({
  properties = {},
  required = [],
  patternProperties = {},
  additionalProperties,
  prefixItems = [],
}: JsonSchema): Row[] {
  const declared = Object.entries(properties).map(([key, schema]) => ({
    name: html`<code class="name">${key}</code>`,
    schema,
    required: required.includes(key),
  }));
  const byPattern = Object.entries(patternProperties).map(([pattern, schema]) => ({
    name: html`<em>any key that matches</em> <code>${pattern}</code>`,
    schema,
  }));
  const others = additionalProperties ? [{ name: html`<em>any key</em>`, schema: additionalProperties }] : [];
  const positions = prefixItems.map((schema, index) => ({
    name: html`<em>item ${String(index)}</em>`,
    schema,
  }));
  return [...declared, ...byPattern, ...others, ...positions];
}

function hasFields(schema: JsonSchema): boolean {
  return ownRows(schema).length > 0 || (schema.items !== undefined && hasFields(schema.items));
}

/** The fields inside a schema: its own, its items', or those of each of its alternatives. */
function inside(schema: JsonSchema): Content {
  const { anyOf = [], allOf = [], items, contentSchema } = schema;
  const options = anyOf.filter(hasFields);
  return [
    rows(ownRows(schema)),
    items && [prose(items.description), inside(items)],
    contentSchema && rows([{ name: html`<em>the JSON</em>`, schema: contentSchema }]),
    allOf.map(inside),
    options.map((option, index) => [
      options.length > 1 && html`<p class="option">${index === 0 ? 'Either' : 'Or'}</p>`,
      prose(option.description),
      inside(option),
    ]),
  ];
}

/** All about a schema but its type. */
export function details(schema: JsonSchema, spelling?: Html): Content {
  return [
    prose(schema.description),
    factList([...factsOf(schema), ...(spelling ? [spelling] : [])]),
    inside(schema),
  ];
}
