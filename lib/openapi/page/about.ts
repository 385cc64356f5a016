import { html, type Content, type Html } from '../../core/text/html.js';
import type { OpenApiDocument, Security, SecurityScheme } from '../document-types.js';
import { anchorOf, joined } from './facts.js';
import { prose } from './fields.js';

/** A link only for the web and for mail: any other address stays text. */
function linked(text: string, url: string | undefined): Html {
  if (url === undefined || !/^(?:https?:\/\/|mailto:)/i.test(url)) return html`${text}`;
  return html`<a href="${url}" rel="noreferrer">${text}</a>`;
}

export function licenseAndContact({ license, contact }: OpenApiDocument['info']): Content {
  const { name, url, email } = contact ?? {};
  const ways = [
    name === undefined ? [] : html`${name}`,
    url === undefined ? [] : linked(url, url),
    email === undefined ? [] : linked(email, `mailto:${email}`),
  ].flat();
  return [
    license && html`<div><span class="soft">License</span> ${linked(license.name, license.url)}</div>`,
    ways.length > 0 && html`<div><span class="soft">Contact</span> ${joined(ways, ', ')}</div>`,
  ];
}

/** What an operation needs, with a link to each scheme. */
export function securityLine(security: Security | undefined): Content {
  if (security === undefined) return undefined;
  const needing = ([name, scopes]: [string, string[]]): Html =>
    html`<a href="#${anchorOf('security', name)}">${name}</a
      >${scopes.length > 0 && ` (${scopes.join(', ')})`}`;
  const alternatives = (security.length === 0 ? [{}] : security).map((schemes) =>
    Object.keys(schemes).length === 0 ? html`none` : joined(Object.entries(schemes).map(needing), ' and '),
  );
  return html`<p><span class="soft">Authentication</span> ${joined(alternatives, ' or ')}</p>`;
}

function howToSend(scheme: SecurityScheme): Content {
  switch (scheme.type) {
    case 'apiKey':
      return html`An API key in the ${scheme.in === 'query' ? 'query parameter' : scheme.in}
        <code>${scheme.name}</code>`;
    case 'http':
      return html`<code>Authorization: ${scheme.scheme} …</code> ${scheme.bearerFormat}`;
    case 'oauth2':
      return `OAuth 2, by the flow ${Object.keys(scheme.flows).join(' or ')}`;
    case 'openIdConnect':
      return html`OpenID Connect, at ${linked(scheme.openIdConnectUrl, scheme.openIdConnectUrl)}`;
    case 'mutualTLS':
      return 'A client certificate';
  }
}

export function securitySection(schemes: Readonly<Record<string, SecurityScheme>> = {}): Content {
  const cards = Object.entries(schemes).map(
    ([name, scheme]) =>
      html`<article id="${anchorOf('security', name)}">
        <h3><code>${name}</code></h3>
        <p>${howToSend(scheme)}</p>
        ${prose(scheme.description)}
      </article>`,
  );
  return (
    cards.length > 0 &&
    html`<section>
      <h2>Authentication</h2>
      ${cards}
    </section>`
  );
}
