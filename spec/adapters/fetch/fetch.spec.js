import { expect } from 'chai';
import { P } from 'stronger-params';
import * as onFetch from 'stronger-params/fetch';
import { endpoint } from 'stronger-params/http';
import { expectMounted, order, placed, post } from '../../support/apps.js';
import { same } from '../../support/cases.js';

describe('the Fetch API', () => {
  const handle = onFetch.handler(order, async (params) => Response.json(await placed(params)));
  it('handles an endpoint', () =>
    expectMounted((path, body) =>
      handle(new Request(`http://localhost${path}`, post(body))).catch(
        (error) => error.message === 'boom' && { status: 500 },
      ),
    ));
  it('answers 405 to another method', async () => {
    const { status, headers } = await handle(new Request('http://localhost/shops/7/orders'));
    same([status, headers.get('allow')], [405, 'POST']);
  });
  it("decodes the URL's parameters, and passes further arguments on", async () => {
    const named = onFetch.handler(
      endpoint({ method: 'GET', url: '/é/:name', path: { name: P.string } }),
      ({ path }, _request, env) => Response.json([path.name, env]),
    );
    const at = (path, init) => named(new Request(`http://localhost${path}`, init), 'env');
    same(await (await at('/é/a%2Fb+%C3%A9/?x')).json(), ['a/b+é', 'env']);
    same(
      await Promise.all(
        [at('/é/%E9'), at('/é/'), at('/é//'), at('/é/a', { method: 'HEAD' })].map(
          async (one) => (await one).status,
        ),
      ),
      [400, 404, 404, 200],
    );
  });
  it('names the mistake of a body that was read already', async () => {
    const request = new Request('http://localhost/', post('{}'));
    await request.text();
    expect(String(await onFetch.permitRequest(request, { body: {} }).catch((error) => error))).to.match(
      /^TypeError.*already been read/,
    );
  });
});

it('a header that omit has dropped does not come back through rest in another case', async () => {
  const headers = P.map({ 'X-Role': P.string }).omit('X-Role').rest(P.string);
  const request = new Request('http://localhost/', { headers: { 'x-role': 'admin', 'x-other': 'a' } });
  same((await onFetch.permitRequest(request, { headers })).headers, { 'x-other': 'a' });
});
