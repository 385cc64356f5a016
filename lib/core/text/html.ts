/** Markup that is safe as it is. Only the `html` tag makes it, so all other text is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === undefined || content === false) return '';
  if (typeof content === 'object') return content.map(markupOf).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: readonly Content[]): Html {
  // The indentation of the source is no part of the page.
  return new Html(
    parts.map((part, index) => part.replace(/\n\s*/g, '\n') + markupOf(contents[index])).join(''),
  );
}

/** Lets a page load and run nothing, whatever text is in it. */
export const PAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'";

const BASE_STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --text: #1b2330; --soft: #566174; --line: #dde1e8; --link: #1857c4; --alert: #b42318; }
@media (prefers-color-scheme: dark) {
  :root { --page: #101419; --card: #191f27; --text: #e5e9f0; --soft: #9ba7b9; --line: #2d3643; --link: #84b3ff; --alert: #ff9288; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
code { font: 0.9em ui-monospace, Menlo, Consolas, monospace; }
.soft { color: var(--soft); }
`;

/** A whole self-contained page, with no script. `style` is the library's own CSS. */
export function page(title: string, style: string, body: Html): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}" />
        <title>${title}</title>
        ${new Html(`<style>${BASE_STYLE}${style}</style>`)}
      </head>
      <body>
        ${body}
      </body>
    </html>`.markup;
}
