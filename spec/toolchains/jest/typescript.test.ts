import type {
  APIGatewayProxyHandler,
  APIGatewayProxyHandlerV2,
  ALBHandler,
  LambdaFunctionURLEvent,
} from 'aws-lambda';
import { P, ParameterError, permit } from 'stronger-params';
import { dateFormat } from 'stronger-params/dates';
import { endpoint } from 'stronger-params/http';
import { errorResponse, handler, permitRequest } from 'stronger-params/lambda';

test('has types and one class of error', () => {
  const { day }: { day: Date } = permit({ day: '1.2.2020' }, { day: dateFormat('d.M.yyyy').required() });
  expect(day.toISOString()).toBe('2020-02-01T00:00:00.000Z');
  expect(() => permit({ n: 'x' }, { n: P.id })).toThrow(ParameterError);
});

test("fits Lambda's types", async () => {
  const serve = handler(endpoint({ method: 'GET', url: '/:id', path: { id: P.id } }), ({ path }) => ({
    statusCode: 200,
    body: String(path.id),
  }));
  const handlers: [APIGatewayProxyHandler, APIGatewayProxyHandlerV2, ALBHandler] = [serve, serve, serve];
  const event = {
    version: '2.0',
    rawQueryString: 'n=x',
    requestContext: { http: { method: 'GET' } },
  } as LambdaFunctionURLEvent;
  const answer = await permitRequest(event, { query: { n: P.id } }).catch((error) =>
    errorResponse(error, event),
  );
  expect([handlers.length, answer]).toMatchObject([3, { statusCode: 400 }]);
});
