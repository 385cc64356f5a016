import { typed } from '../../core/call/boundary.js';
import { html, page, type Html } from '../../core/text/html.js';
import { mistake } from '../../core/text/mistakes.js';
import type { JsonSchema } from '../../core/types/json-schema.js';
import { isMap } from '../../core/values/values.js';
import type { OpenApiDocument } from '../document-types.js';
import { licenseAndContact, securitySection } from './about.js';
import { anchorOf, typeOf } from './facts.js';
import { details, prose } from './fields.js';
import { anchorFor, operationCard, signature, type Located } from './operation.js';
import { STYLE } from './style.js';

const UNTAGGED = 'Endpoints';

function tagsOf({ operation: { tags = [] } }: Located): readonly string[] {
  return tags.length > 0 ? tags : [UNTAGGED];
}

function indexEntry(located: Located): Html {
  const { summary } = located.operation;
  return html`<li>
    <a href="#${anchorFor(located)}"
      >${signature(located)}${summary !== undefined && html`<span class="soft">${summary}</span>`}</a
    >
  </li>`;
}

function schemaCard([name, written]: [string, unknown]): Html {
  const schema = typed<JsonSchema>(written);
  return html`<article id="${anchorOf('schema', name)}">
    <h3><code>${name}</code> <small class="soft">${typeOf(schema)}</small></h3>
    ${details(schema)}
  </article>`;
}

/** Gives one self-contained HTML page of the endpoints in a document that `openApi` made. All of its text is escaped. */
export function referencePage(document: OpenApiDocument): string {
  if (!isMap(document) || !isMap(document.info) || !isMap(document.paths) || !isMap(document.components)) {
    throw mistake('The argument of referencePage', 'what openApi() returns', document);
  }
  const { info, servers = [], security, paths, components } = document;
  const operations = Object.entries(paths).flatMap(([url, byMethod]) =>
    Object.entries(byMethod).map(([method, operation]) => ({ method, url, operation })),
  );
  const tags = [...new Set(operations.flatMap(tagsOf))];

  // An operation is in the index under each of its tags, and in full under its first.
  const index = tags.map((tag) => [
    html`<h2>${tag}</h2>`,
    html`<ul>
      ${operations.filter((one) => tagsOf(one).includes(tag)).map(indexEntry)}
    </ul>`,
  ]);
  const sections = tags.map((tag) => {
    const here = operations.filter((one) => tagsOf(one)[0] === tag);
    return (
      here.length > 0 &&
      html`<section>
        <h2>${tag}</h2>
        ${here.map((one) => operationCard(one, security))}
      </section>`
    );
  });
  const body = html`<div class="layout">
    <header>
      <h1>${info.title} <small class="soft">${info.version}</small></h1>
      ${prose(info.description)}
      ${servers.map(({ url, description }) => html`<div><span class="soft">Server</span> <code>${url}</code> <span class="soft">${description}</span></div>`)}
      ${licenseAndContact(info)}
    </header>
    <nav aria-label="Endpoints">${index}</nav>
    <main>
      ${sections} ${securitySection(components.securitySchemes)}
      <section>
        <h2>Schemas</h2>
        ${Object.entries(components.schemas).map(schemaCard)}
      </section>
    </main>
  </div>`;
  return page(info.title, STYLE, body);
}
