import { mock } from 'node:test';
import { P, permit } from 'stronger-params';
import { endpoint } from 'stronger-params/http';
import { same } from './cases.js';
import { listen } from './servers.js';

const open = [];
afterEach(() => Promise.all(open.splice(0).map(({ close }) => close())));

export async function serve(app) {
  await app.ready?.();
  const server = await listen(app.routing ?? app.callback?.() ?? app);
  open.push(server);
  return server.url;
}

export const json = (body, path = '/') => ({ path, body, headers: { 'content-type': 'application/json' } });
export const post = (body, type = 'application/json') => ({
  method: 'POST',
  body,
  headers: { 'content-type': type },
});
export const failing = (query) => permit(query, { n: P.id.required() });
export const boom = () => {
  throw new Error('boom');
};

export const order = endpoint({
  method: 'POST',
  url: '/shops/:shop_id/orders',
  path: { shop_id: P.id },
  query: { n: P.id },
  body: { sku: P.string.required().enforce() },
  options: { onInvalid: 'log', logger: { warn() {} }, warningHeader: 'X-Warning' },
});
export const placed = async (params) => (params.body.sku === 'boom' ? boom() : params);

/** `call` sends a JSON body to a path of a server that has mounted `order`. */
export async function expectMounted(call) {
  const good = await call('/shops/7/orders?n=x', '{"sku":"a"}');
  same(
    [good.status, await good.json(), good.headers.get('x-warning')],
    [200, { path: { shop_id: 7 }, query: { n: 'x' }, body: { sku: 'a' } }, 'query:n must be an integer'],
  );
  const bad = await call('/shops/7/orders', '{}');
  same([bad.status, (await bad.json()).errors[0].path], [400, 'sku']);
  same((await call('/shops/7/other', '{}')).status, 404);
  const silenced = mock.method(console, 'error', () => {});
  same((await call('/shops/7/orders', '{"sku":"boom"}').finally(() => silenced.mock.restore())).status, 500);
}
export const over = (url) => (path, body) => fetch(url + path, post(body));

export function uploadForm() {
  const form = new FormData();
  form.append('lines[0][sku]', 'a');
  form.append('lines[0][photo]', new File(['one'], 'naïve.txt', { type: 'text/plain' }));
  form.append('tags', 'x');
  form.append('tags', 'y');
  return { method: 'POST', body: form };
}
export const UPLOAD = { body: { lines: [{ sku: P.string, photo: P.file }], tags: [P.string] } };
export const uploaded = (photo = 'File naïve.txt text/plain one') => ({
  body: { lines: [{ sku: 'a', photo }], tags: ['x', 'y'] },
});
