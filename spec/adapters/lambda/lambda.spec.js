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
