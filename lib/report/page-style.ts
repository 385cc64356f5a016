export const REPORT_STYLE = `
:root { --violated: #d1392b; --unguarded: #8a5cd0; --waiting: #b27400; --ready: #1f8a4c; }
@media (prefers-color-scheme: dark) { :root { --violated: #ff8577; --unguarded: #bb9af7; --waiting: #e8b34b; --ready: #5ecb8a; } }
main { max-width: 60rem; margin: 0 auto; padding: clamp(1.25rem, 5vw, 3rem) 1rem; }
h1 { margin: 0.1rem 0; font-size: 1.7rem; line-height: 1.25; }
h2 { margin: 0; font-size: 1.05rem; }
p { margin: 0; }
.violated { --tone: var(--violated); } .unguarded { --tone: var(--unguarded); } .waiting { --tone: var(--waiting); } .ready { --tone: var(--ready); }
.bar { display: flex; gap: 2px; height: 0.5rem; margin: 0.5rem 0; overflow: hidden; border-radius: 0.25rem; }
.bar span { min-width: 4px; background: var(--tone, var(--line)); }
header .bar { height: 1.1rem; margin-top: 1rem; }
.legend { display: flex; flex-wrap: wrap; gap: 0.2rem 1.25rem; margin: 0 0 1.75rem; padding: 0; list-style: none; }
.legend li::before { content: ''; display: inline-block; width: 0.7rem; height: 0.7rem; margin-right: 0.4rem; background: var(--tone); border-radius: 50%; }
article { margin-bottom: 0.75rem; padding: 0.9rem 1.1rem; background: var(--card); border: 1px solid var(--line); border-radius: 0.6rem; }
.title { display: flex; flex-wrap: wrap; gap: 0 1rem; align-items: baseline; justify-content: space-between; }
.status { color: var(--tone); font-weight: 600; }
article p, table { font-size: 0.88rem; }
table { width: 100%; margin-top: 0.6rem; border-spacing: 0; table-layout: fixed; }
th, td { padding: 0.3rem 0.6rem 0.3rem 0; text-align: left; vertical-align: baseline; }
th { color: var(--soft); font-weight: 600; }
td { border-top: 1px solid var(--line); }
th:nth-child(2) { width: 7.5rem; } th:nth-child(3) { width: 4.5rem; }
tr > :nth-child(3) { padding-right: 1.25rem; text-align: right; font-variant-numeric: tabular-nums; }
@media (max-width: 36rem) {
  thead { display: none; }
  tr { display: grid; grid-template-columns: minmax(0, 1fr) auto auto; padding: 0.3rem 0; border-top: 1px solid var(--line); }
  td { padding: 0 0.6rem 0 0; border: 0; }
  tr > :nth-child(3) { padding-right: 0; }
  td:nth-child(4) { grid-column: 1 / -1; }
}
`;
