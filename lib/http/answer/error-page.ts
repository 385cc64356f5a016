import type { ParameterError } from '../../core/issues/errors.js';
import { pathText, type Issue } from '../../core/issues/issue.js';
import { html, page, type Html } from '../../core/text/html.js';
import { printable } from '../../core/text/text.js';

const STYLE = `
main { max-width: 46rem; margin: 0 auto; padding: clamp(1.5rem, 8vw, 4rem) 1rem; }
h1 { margin: 0.2rem 0 0.4rem; font-size: 1.6rem; line-height: 1.25; }
p { margin: 0; }
.status { color: var(--alert); font-weight: 600; }
table { width: 100%; margin-top: 1.5rem; border-spacing: 0; background: var(--card); border: 1px solid var(--line); border-radius: 0.6rem; }
th, td { padding: 0.7rem 1rem; text-align: left; vertical-align: baseline; }
th { color: var(--soft); font-size: 0.85rem; font-weight: 600; }
td { border-top: 1px solid var(--line); }
td:first-child { width: 42%; }
td code { font-weight: 600; }
small { white-space: nowrap; }
@media (max-width: 34rem) {
  thead { display: none; }
  tr, td { display: block; }
  td:first-child { width: auto; padding-bottom: 0; }
  tr:first-child td, td:last-child { border-top: 0; }
  td:last-child { padding-top: 0.1rem; }
}
`;

const MAX_PATH_LENGTH = 300;

function row({ path, message, in: part }: Issue): Html {
  const name = printable(pathText(path), MAX_PATH_LENGTH);
  const place = name !== '' && part !== undefined && html`<small class="soft">in the ${part}</small>`;
  return html`<tr>
    <td>${name === '' ? `The ${part ?? 'request'}` : html`<code>${name}</code>`} ${place}</td>
    <td>${message}</td>
  </tr>`;
}

/** The page that a browser gets for an error: a row for each issue. */
export function errorPage({ status, issues }: ParameterError, title: string): string {
  const body = html`<main>
    <p class="status">${status} ${title}</p>
    <h1>This request could not be accepted</h1>
    <p class="soft">
      Please correct ${issues.length === 1 ? 'this' : `these ${issues.length} problems`} and send it again.
    </p>
    <table>
      <thead>
        <tr>
          <th scope="col">Parameter</th>
          <th scope="col">Problem</th>
        </tr>
      </thead>
      <tbody>
        ${issues.map(row)}
      </tbody>
    </table>
  </main>`;
  return page(`${status} ${title}`, STYLE, body);
}
