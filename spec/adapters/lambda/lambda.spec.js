import { expect } from 'chai';
import { onViolation, P } from 'stronger-params';
import { endpoint } from 'stronger-params/http';
import { errorResponse, handler, permitRequest } from 'stronger-params/lambda';
import { expectMounted, order, over, placed, serve } from '../../support/apps.js';
import { brief, mistake, same } from '../../support/cases.js';
import { EVENTS, gateway } from '../../support/servers.js';

describe('Lambda', () => {
  for (const service of Object.keys(EVENTS)) {
    it(`handles an endpoint for ${service}`, async () => {
      const handle = handler(order, async (params) => ({
        statusCode: 200,
        body: JSON.stringify(await placed(params)),
      }));
      await expectMounted(over(await serve(gateway(service, handle))));
    });
  }

  const named = handler(
    endpoint({ method: 'GET', url: '/users/:name', path: { name: P.string } }),
    ({ path }, _event, context) => [path.name, context],
  );
  const v2 = (rawPath, context, more) => ({
    version: '2.0',
    routeKey: '$default',
    rawPath,
    rawQueryString: '',
    requestContext: { http: { method: 'GET' }, ...context },
    ...more,
  });
  for (const [service, event] of Object.entries({
    'a REST API': {
      httpMethod: 'GET',
      resource: '/users/{name}',
      path: '/base/users/%C3%A9%3F%2541',
      pathParameters: { name: '%C3%A9%3F%2541' },
    },
    'a greedy route': {
      httpMethod: 'GET',
      resource: '/{proxy+}',
      path: '/users/%C3%A9%3F%2541',
      pathParameters: { proxy: 'users/x' },
    },
    'an HTTP API': v2(
      '/users/é?%41',
      {},
      { routeKey: 'GET /users/{name}', pathParameters: { name: 'é?%41' } },
    ),
    'the default route of a stage': v2('/prod/users/é?%41', { stage: 'prod' }),
    'a function URL': v2('/users/%C3%A9%3F%2541', { domainName: 'a.lambda-url.eu-west-1.on.aws' }),
    'a load balancer': { httpMethod: 'GET', path: '/users/%C3%A9%3F%2541', requestContext: { elb: {} } },
  })) {
    it(`decodes the path of ${service} once`, async () =>
      same(await named(event, 'context'), ['é?%41', 'context']));
  }
  const v1 = (path, resource, pathParameters, more) => ({
    httpMethod: 'GET',
    path,
    resource,
    pathParameters,
    requestContext: { stage: 'dev' },
    ...more,
  });
  const [GREEDY, PROXY, HTTP_API] = ['/{proxy+}', { proxy: 'users/a' }, { version: '1.0' }];
  for (const [what, event, wanted = 'a'] of [
    ['a base path', v1('/v1/users/a', GREEDY, PROXY)],
    ['a base path of two steps, and a last slash', v1('/api/v1/users/a/', GREEDY, PROXY)],
    ['a base path that is like the route', v1('/users/users/a', GREEDY, PROXY)],
    ['a base path before a longer resource', v1('/v1/users/a', '/users/{rest+}', { rest: 'a' })],
    ['a base path before a resource with other names', v1('/v1/users/a', '/users/{id}', { id: 'a' })],
    ['a base path and an encoded slash', v1('/v1/users/a%2Fb', GREEDY, { proxy: 'users/a%2Fb' }), 'a/b'],
    [
      'a base path in payload 2.0',
      v2('/v1/users/a', {}, { routeKey: 'ANY /{proxy+}', pathParameters: PROXY }),
    ],
    ['a stage in payload 1.0', v1('/dev/users/a', GREEDY, PROXY, HTTP_API)],
    ['a stage before the default route', v1('/dev/users/a', '$default', null, HTTP_API)],
    ['a greedy route without its value', v1('/users/a', GREEDY, null)],
    ["a prefix of the client's own", v1('/dev/users/a', GREEDY, { proxy: 'dev/users/a' }), 404],
    ["a prefix of the resource's own", v1('/api/users/a', '/api/{proxy+}', PROXY), 404],
  ]) {
    it(`routes behind ${what}`, async () => {
      const answer = await named(event);
      same(answer.statusCode ?? answer[0], wanted);
    });
  }
  it('serves an endpoint whose URL has the base path', async () =>
    same(
      await handler(
        endpoint({ method: 'GET', url: '/v1/users/a' }),
        () => 'ok',
      )(v1('/v1/users/a', GREEDY, PROXY)),
      'ok',
    ));
  it('labels each endpoint behind a greedy route with its own pattern', async () => {
    const labels = [];
    const stop = onViolation(({ label }) => labels.push(label));
    for (const url of ['/users/:id', '/:id/a'])
      await handler(
        endpoint({ method: 'GET', url, path: { id: P.id } }),
        () => 'ok',
      )(v1('/users/a', GREEDY, PROXY));
    stop();
    same(labels, ['GET /users/:id', 'GET /:id/a']);
  });
  it('answers 405 to another method', async () =>
    same(await named({ httpMethod: 'PUT', path: '/users/a' }), {
      statusCode: 405,
      headers: { allow: 'GET, HEAD' },
      body: '',
      isBase64Encoded: false,
    }));

  const bare = {
    httpMethod: 'POST',
    path: '/',
    pathParameters: null,
    queryStringParameters: null,
    multiValueQueryStringParameters: null,
    headers: null,
    body: null,
  };
  it('takes null for nothing', async () =>
    same(await permitRequest(bare, { path: {}, query: {}, headers: {}, body: {} }, { pathParams: null }), {
      path: {},
      query: {},
      headers: {},
      body: {},
    }));
  it('takes a body that middleware has parsed', async () =>
    same(await permitRequest({ ...bare, body: { n: '1' } }, { body: { n: P.id } }), { body: { n: 1 } }));
  it('reads an event anew when it has another body or type', async () => {
    const event = { ...bare, headers: { 'content-type': 'application/json' } };
    const read = (changes) =>
      permitRequest(Object.assign(event, changes), { body: { n: P.id } }).then(
        ({ body }) => body.n,
        ({ status }) => status,
      );
    same(await read({ body: '{"n":1}' }), 1);
    same(await read({ body: 'n=2' }), 400);
    same(await read({ headers: { 'content-type': 'application/x-www-form-urlencoded' } }), 2);
    same(await read({ body: btoa('n=3'), isBase64Encoded: true }), 3);
    same(await read({ body: null }), undefined);
  });
  it('keeps nothing of an event that it has answered', async () => {
    const handle = handler(order, () => ({ statusCode: 200 }));
    const event = { ...bare, path: '/shops/1/orders', body: { sku: 'a' }, queryStringParameters: { n: 'x' } };
    same(Object.keys((await handle(event)).headers), ['X-Warning']);
    same(await handle(Object.assign(event, { queryStringParameters: null })), { statusCode: 200 });
  });
  it('does not guess the order of pairs that payload 1.0 has lost', async () => {
    const event = { ...bare, multiValueQueryStringParameters: { 'a[][x]': ['1', '2'], 'a[][y]': ['3'] } };
    same(
      brief(
        (await permitRequest(event, { query: { a: [{ x: P.id, y: P.id }] } }).catch((error) => error)).issues,
      ),
      ['invalid a'],
    );
  });
  it("labels with the gateway's route", async () => {
    const labels = [];
    const stop = onViolation(({ label }) => labels.push(label));
    await permitRequest({ ...bare, resource: '/shops/{id}' }, { query: { a: P.id.required() } }).catch(stop);
    same(labels, ['POST /shops/:id']);
  });
  it('names the mistake of another event', async () =>
    expect(String(await permitRequest({ Records: [] }, {}).catch((error) => error))).to.match(
      /^TypeError: The first argument/,
    ));
  mistake(() => errorResponse(new TypeError('other'), bare), /other/);
});
