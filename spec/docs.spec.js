import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { getRequestListener } from '@hono/node-server';
import { expect } from 'chai';
import ts from 'typescript';
import { same } from './support/cases.js';
import { listen, send } from './support/servers.js';

// Inside the package, so that an example can import it by name.
const FOLDER = resolve('.examples');
const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

// A block that starts with its file's name is run by a later one, which imports it.
const FILE_NAME = /^\/\/ (\w+)\.ts\n/;

const blocks = PAGES.flatMap((page) =>
  Array.from(
    readFileSync(page, 'utf8').matchAll(/^```ts\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms),
    ([, code, output = ''], index) => ({
      page,
      name: FILE_NAME.exec(code)?.[1] ?? `${page.replaceAll(/\W/g, '-')}-${index + 1}`,
      code,
      output,
    }),
  ),
);
const examples = readdirSync('docs/examples').map((file) => ({
  name: file.replace('.ts', ''),
  code: readFileSync(`docs/examples/${file}`, 'utf8'),
}));

const load = (name) => import(pathToFileURL(join(FOLDER, `${name}.js`)));

/** What an example prints, in a process that must end by itself. */
const printedBy = (name) => printedByScript(`console.warn = console.log; await import('./${name}.js');`);

async function printedByScript(script) {
  return (
    await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
      cwd: FOLDER,
      timeout: 30_000,
    })
  ).stdout;
}

async function withServer({ app, POST }, use) {
  await app?.ready?.();
  // Express prints the errors that it answers by itself, except here.
  app?.set?.('env', 'test');
  const fetcher = POST ? (request) => POST(request, { params: Promise.resolve({ id: '7' }) }) : app.fetch;
  const listener = fetcher
    ? getRequestListener(fetcher, { overrideGlobalObjects: false })
    : (app.routing ?? app.callback?.() ?? app.listeners('request')[0] ?? app);
  const { url, close } = await listen(listener);
  await use(url).finally(close);
}

const json = (path, body) => ({ path, body, headers: { 'content-type': 'application/json' } });

describe('the docs', () => {
  let errors;
  before(function () {
    this.timeout(180_000);
    mkdirSync(FOLDER, { recursive: true });
    const files = [...blocks, ...examples].map(({ name, code }) => {
      writeFileSync(join(FOLDER, `${name}.ts`), code);
      return join(FOLDER, `${name}.ts`);
    });
    const program = ts.createProgram(files, {
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2023,
      types: ['node'],
      strict: true,
      skipLibCheck: true,
    });
    program.emit();
    errors = ts
      .getPreEmitDiagnostics(program)
      .map(
        ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      );
  });
  after(() => rmSync(FOLDER, { recursive: true }));

  it('have examples that compile', () => same([blocks.length > 15, errors], [true, []]));

  for (const { page, name, code, output } of blocks) {
    if (output !== '') it(`print what ${name} shows`, async () => same(await printedBy(name), output));
    else if (FILE_NAME.test(code))
      it(`import ${name}`, () =>
        same(
          blocks.some((other) => other.code.includes(`'./${name}.js'`)),
          true,
        ));
    else if (page === 'README.md') {
      it(`serve ${name}`, async () =>
        withServer(await load(name), async (url) => {
          same((await send(url, { path: '/orders?ids=1&admin=1' })).json, { page: 1, ids: [1] });
          const { status, text } = await send(url, { path: '/orders?since=2021-11-31' });
          same([status, text.includes('and one that exists')], [400, true]);
        }));
    } else if (page === 'docs/rollout.md') {
      it(`leave the handler of ${name} its request, unless it enforces`, async () => {
        const script = `const [wrap] = Object.values(await import('./${name}.js'));
          const { default: express } = await import('express');
          const legacy = express.Router().post('/comments', express.json(), (req, res) => res.json(req.body));
          const server = wrap(legacy).listen(0, '127.0.0.1', async () => {
            const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"a":1}' };
            console.log(await (await fetch('http://127.0.0.1:' + server.address().port + '/comments', init)).text());
            server.close();
          });`;
        const isEnforcing = code.includes('errorHandler()');
        expect(await printedByScript(script)).to.contain(isEnforcing ? '"unrecognized"' : '{"a":1}');
      });
    } else {
      it(`serve ${name}`, async () =>
        withServer(await load(name), async (url) => {
          same(JSON.parse((await send(url, json('/shops/7', '{"tags":["a"]}'))).text), {
            path: { id: 7 },
            body: { tags: ['a'] },
          });
          same((await send(url, json('/shops/7', '{"tags":[1]}'))).json.errors[0].path, 'tags/0');
        }));
    }
  }

  it('have a demo of both policies', async () =>
    same(
      (await printedBy('demo')).match(/^ {2}(?:\d+|log)/gm).join(),
      '  200,  400,  400,  200,  log,  200,  log,  200',
    ));

  it('show the draft and the report that the rollout example prints', async () => {
    const withoutTimes = (text) => text.replaceAll(/\d{4}-\S+Z/g, 'time');
    const [header, draft, watched, enforced, changed] = withoutTimes(await printedBy('rollout')).split(
      '\n\n',
    );
    expect(withoutTimes(readFileSync('docs/rollout.md', 'utf8')))
      .to.contain(`${header}\n\n${draft}`)
      .and.contain(watched)
      .and.contain(changed);
    same(enforced.match(/^\d+/gm), ['201', '400', '200']);
  });

  it('have an API with its document, page and client', async () =>
    withServer(await load('api'), async (url) => {
      const place = async (sku, authorization = 'Bearer example') => {
        const request = json('/shops/1/orders', JSON.stringify({ lines: [{ sku }] }));
        return (await send(url, { ...request, headers: { ...request.headers, authorization } })).json;
      };
      same((await place('ABC-1234')).lines, [{ sku: 'ABC-1234', quantity: 1 }]);
      same((await place('OLD-1234')).errors[0].path, 'lines/0/sku');
      same(await place('', 'Bearer other'), { reason: 'Sign in first.' });
      const listed = await send(url, {
        path: '/shops/1/orders?limit=1',
        headers: { authorization: 'Bearer example' },
      });
      same([listed.json.length, listed.headers['x-total-count']], [1, '1']);
      same(Object.keys((await send(url, { path: '/openapi.json' })).json.paths), [
        '/shops/{shop_id}/orders',
        '/shops/{shop_id}/orders/export',
        '/shops/{shop_id}/logo',
      ]);
      expect((await send(url, { path: '/docs' })).text).to.contain('Place an order');
      const [{ placedAt, ...order }, ...others] = await (await load('api')).placeAndExport(url);
      same(
        [placedAt instanceof Date, order, others],
        [true, { id: 2n, state: 'open', lines: [{ sku: 'ABC-1234', quantity: 1 }] }, []],
      );
    }));

  it('link only to files and headings that exist', () => {
    const anchorsOf = (file) =>
      Array.from(readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm), ([, title]) =>
        title
          .toLowerCase()
          .replaceAll(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = PAGES.flatMap((page) =>
      [...readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)].filter(
        ([, path, anchor]) => {
          const file = path === '' ? page : join(dirname(page), path);
          return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
        },
      ),
    );
    same(
      broken.map(([link]) => link),
      [],
    );
  });
});
