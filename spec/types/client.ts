import { expectTypeOf } from 'expect-type';
import { P } from 'stronger-params';
import { client } from 'stronger-params/client';
import { endpoint } from 'stronger-params/http';

const product = P.map({ id: P.bigid.required(), createdAt: P.datetime.required(), size: P.id.default(1) });
const api = client(
  {
    get: endpoint({
      method: 'GET',
      url: '/products/:id',
      path: { id: P.bigid },
      headers: { authorization: P.string.required(), 'x-n': P.id },
      cookies: { session: P.string.required() },
      returns: { 200: product, 404: null },
      responses: { 401: { error: P.string }, 404: P.anything },
    }),
    list: endpoint({
      method: 'GET',
      url: '/products',
      query: { page: P.id.default(1) },
      returns: { '200': [product] },
      responses: { default: null },
    }),
    search: endpoint({ method: 'GET', url: '/search', query: { q: P.string.required() } }),
    create: endpoint({ method: 'POST', url: '/products', body: product, responses: { 201: product } }),
    patch: endpoint({ method: 'PATCH', url: '/products', body: product.partial() }),
    maybe: endpoint({ method: 'PUT', url: '/maybe', body: product.optional() }),
    preset: endpoint({ method: 'PUT', url: '/preset', body: P.id.default(1) }),
    logo: endpoint({ method: 'PUT', url: '/logo', body: P.file, returns: { 200: P.file } }),
    ids: endpoint({ method: 'PUT', url: '/ids', body: [P.id] }),
    ping: endpoint({ method: 'GET', url: '/ping' }),
  },
  { baseUrl: '/api', fetch, headers: async () => ({ authorization: 'a' }), onInvalid: 'log' },
);

const answer = await api.get({ path: { id: 7n } }, { signal: AbortSignal.timeout(1) });
expectTypeOf(answer.status).toEqualTypeOf<200 | 401 | 404>();
expectTypeOf(answer.headers).toEqualTypeOf<Headers>();
if (answer.status === 200)
  expectTypeOf(answer.body).toEqualTypeOf<{ id: bigint; createdAt: Date; size: number }>();
if (answer.status === 404) expectTypeOf(answer.body).toEqualTypeOf<undefined>();
if (answer.status === 401) expectTypeOf(answer.body).toEqualTypeOf<unknown>();

const listed = await api.list();
if (listed.status === 200) expectTypeOf(listed.body[0]!.createdAt).toEqualTypeOf<Date>();
if (listed.status === 503) expectTypeOf(listed.body).toEqualTypeOf<unknown>();
expectTypeOf(await api.create({ body: { id: 1n, createdAt: new Date() } })).toEqualTypeOf<{
  status: 201;
  body: unknown;
  headers: Headers;
}>();
expectTypeOf((await api.logo({ body: new File([], 'a') })).body).toEqualTypeOf<File>();
expectTypeOf(api.list.url({ query: { page: 2 } })).toEqualTypeOf<string>();

await api.get({ path: { id: 7n }, headers: { 'x-n': 1 }, cookies: { session: 'a' } });
await Promise.all([api.patch(), api.maybe(), api.preset(), api.ping(), api.ping({}, {})]);
await api.ids({ body: [1] as const });
api.create.url();

// @ts-expect-error -- the path is required
await api.get();
// @ts-expect-error -- and so is each of its fields
api.get.url({ path: {} });
// @ts-expect-error -- a value has its parser's type
await api.get({ path: { id: '7' } });
// @ts-expect-error -- in a header too
await api.get({ path: { id: 7n }, headers: { 'x-n': 'a' } });
// @ts-expect-error -- the query has a required field
await api.search({});
// @ts-expect-error -- a misspelt field
await api.list({ query: { pgae: 1 } });
// @ts-expect-error -- a part that is not declared
await api.list({ body: {} });
// @ts-expect-error -- also where none is
await api.ping({ query: {} });
// @ts-expect-error -- a body with required fields
await api.create();
// @ts-expect-error -- one value is required
await api.logo();
// @ts-expect-error -- and so is an array
await api.ids();
// @ts-expect-error -- the method is the endpoint's
await api.ping({}, { method: 'POST' });
// @ts-expect-error -- no endpoint
client({ get: product }, { baseUrl: '' });
