import { typed } from '../../core/call/boundary.js';
import { type Content, html, type Html } from '../../core/text/html.js';
import { alternatives } from '../../core/text/text.js';
import type { JsonSchema } from '../../core/types/json-schema.js';
import { NDJSON } from '../../http/body/answer-kind.js';
import type { MediaTypes, Operation, Parameter, ResponseObject, Security } from '../document-types.js';
import { securityLine } from './about.js';
import { anchorOf, typeOf } from './facts.js';
import { details, prose, type Row, rows } from './fields.js';

/** An operation with its place in the document. */
export interface Located {
  readonly method: string;
  readonly url: string;
  readonly operation: Operation;
}

export const anchorFor = ({ method, url }: Located): string => anchorOf(method, url);

export function signature({ method, url }: Located): Html {
  return html`<span class="method ${method}">${method.toUpperCase()}</span> <code>${url}</code>`;
}

const SEPARATORS: Partial<Record<string, string>> = { spaceDelimited: '%20', pipeDelimited: '|' };

function spellingOf({ name, style, explode, in: place }: Parameter, { type }: JsonSchema): Html | undefined {
  if (style === undefined || (style === 'form' && type === 'object')) return undefined;
  let example = explode
    ? `${name}=a&${name}=b`
    : `${place === 'query' || place === 'cookie' ? `${name}=` : ''}a${SEPARATORS[style] ?? ','}b`;
  if (style === 'deepObject') example = `${name}${type === 'array' ? '[0]' : ''}[key]=value`;
  return html`written <code>${example}</code>`;
}

function parameterRow(parameter: Parameter): Row {
  const { name, required, description, content } = parameter;
  const declared = typed<JsonSchema>(parameter.schema ?? content?.['application/json']?.schema ?? {});
  const schema = description === undefined ? declared : { ...declared, description };
  return {
    name: html`<code class="name">${name}</code>`,
    schema,
    required,
    spelling: spellingOf(parameter, schema),
  };
}

const PLACES = [
  ['path', 'Path'],
  ['query', 'Query'],
  ['header', 'Headers'],
  ['cookie', 'Cookies'],
] as const;

function parameterSections(parameters: readonly Parameter[]): Content {
  return PLACES.map(([place, title]) => {
    const here = parameters.filter((parameter) => parameter.in === place);
    return here.length > 0 && [html`<h4>${title}</h4>`, rows(here.map(parameterRow))];
  });
}

/** The schema of a body's first media type, which is the default. */
function firstOf(content: MediaTypes | undefined): JsonSchema | undefined {
  return typed(Object.values(content ?? {})[0]?.schema);
}

const typesOf = (content: MediaTypes | undefined): string =>
  `, as ${alternatives(Object.keys(content ?? {}))}`;

function responseItem([status, { description, content, headers = {} }]: [string, ResponseObject]): Html {
  const isStream = content !== undefined && NDJSON in content;
  const headerRows = Object.entries(headers).map(([name, header]) =>
    parameterRow({ ...header, name, in: 'header' }),
  );
  const schema = firstOf(content);
  const { description: own, ...rest } = schema ?? {};
  return html`<li>
    <div>
      <code class="name">${status}</code> ${description}
      ${schema && html`<span class="soft">${isStream && 'a stream of '}${typeOf(schema)}${(isStream || schema.format === 'binary') && typesOf(content)}</span>`}
    </div>
    ${schema && details(own === description ? rest : schema)}
    ${headerRows.length > 0 && [html`<div class="soft">Headers</div>`, rows(headerRows)]}
  </li>`;
}

export function operationCard(located: Located, byDefault: Security | undefined): Html {
  const {
    summary,
    description,
    deprecated,
    security = byDefault,
    parameters = [],
    requestBody,
    responses,
  } = located.operation;
  const body = firstOf(requestBody?.content);
  const bodyHeading =
    body &&
    html`<h4>
      Body
      <span class="soft">${typeOf(body)}${typesOf(requestBody?.content)}</span>
      ${requestBody?.required && html`<span class="required">required</span>`}
    </h4>`;
  return html`<article id="${anchorFor(located)}">
    <h3>${signature(located)} ${deprecated && html`<span class="required">deprecated</span>`}</h3>
    ${summary !== undefined && html`<p class="summary">${summary}</p>`} ${prose(description)}
    ${securityLine(security)} ${parameterSections(parameters)} ${body && [bodyHeading, details(body)]}
    <h4>Responses</h4>
    <ul class="fields">
      ${Object.entries(responses).map(responseItem)}
    </ul>
  </article>`;
}
