export const STYLE = `
a { color: var(--link); text-decoration: none; }
a:hover { text-decoration: underline; }
p { margin: 0.25rem 0; white-space: pre-line; }
ul { margin: 0; padding: 0; list-style: none; }
.layout { display: grid; grid-template-columns: 18rem minmax(0, 1fr); gap: 0 2.5rem; max-width: 74rem; margin: 0 auto; padding: 2rem 1.5rem; }
header { grid-column: 1 / -1; margin-bottom: 1rem; }
h1 { margin: 0; font-size: 1.9rem; line-height: 1.25; }
h1 small { font-size: 1rem; font-weight: 400; }
h2 { margin: 1.5rem 0 0.75rem; font-size: 1.3rem; }
nav { position: sticky; top: 0; align-self: start; max-height: 100vh; overflow-y: auto; padding-bottom: 1rem; font-size: 0.9rem; }
nav h2, h4 { margin: 1.5rem 0 0.4rem; color: var(--soft); font-size: 0.8rem; letter-spacing: 0.04em; text-transform: uppercase; }
h4 span { font-weight: 400; letter-spacing: 0; text-transform: none; }
nav a { display: grid; grid-template-columns: 3.9rem minmax(0, 1fr); align-items: baseline; padding: 0.3rem 0; color: var(--text); }
nav a .soft { grid-column: 2; }
article { margin-bottom: 1.25rem; padding: 1.25rem 1.5rem; background: var(--card); border: 1px solid var(--line); border-radius: 0.6rem; scroll-margin-top: 1rem; }
article:target { border-color: var(--link); }
h3 { margin: 0 0 0.4rem; font-size: 1.1rem; }
.summary { font-weight: 600; }
.method { --hue: 265; color: hsl(var(--hue) 75% 32%); font-size: 0.8em; font-weight: 700; white-space: nowrap; }
h3 .method { margin-right: 0.25rem; padding: 0.2rem 0.5rem; background: hsl(var(--hue) 75% 50% / 0.14); border-radius: 0.3rem; }
.get { --hue: 212; } .post { --hue: 150; } .put, .patch { --hue: 30; } .delete { --hue: 2; }
.fields > li { padding: 0.55rem 0; border-top: 1px solid var(--line); }
.fields .fields { margin-top: 0.5rem; padding-left: 1rem; border-left: 2px solid var(--line); }
.fields .fields > li:first-child { border-top: 0; }
.fields p, .fields .soft { font-size: 0.92rem; }
.name { margin-right: 0.25rem; font-weight: 700; }
.required { margin-left: 0.25rem; color: var(--alert); font-size: 0.8rem; font-weight: 400; white-space: nowrap; }
.facts { display: flex; flex-wrap: wrap; gap: 0.3rem; align-items: start; margin-top: 0.3rem; font-size: 0.85rem; }
.facts > div { padding: 0.05rem 0.5rem; background: var(--page); border: 1px solid var(--line); border-radius: 0.3rem; }
.option { margin-top: 0.6rem; color: var(--soft); font-weight: 600; }
summary { cursor: pointer; }
@media (prefers-color-scheme: dark) { .method { color: hsl(var(--hue) 75% 72%); } }
@media (max-width: 52rem) {
  .layout { display: block; padding: 1.25rem 0.75rem; }
  nav { position: static; max-height: none; }
  article { padding: 1rem; }
  .fields .fields { padding-left: 0.6rem; }
}
`;
