import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import axios from 'axios';
import qs from 'qs';
import { P } from 'stronger-params';
import { same } from '../support/cases.js';
import { FRAMEWORKS, listen, plain } from '../support/servers.js';

const fields = {
  ids: P.list(P.id),
  at: P.datetime,
  filter: { name: P.string, open: P.boolean },
  lines: [{ sku: P.string, n: P.id }],
  file: P.file,
};
const sent = { ids: [1, 2], at: new Date('2020-03-04T15:49:50Z'), filter: { name: 'é &+', open: false } };
const lines = [
  { sku: 'a', n: 1 },
  { sku: 'b', n: 2 },
];
const wanted = (values) => JSON.parse(JSON.stringify(values));

describe('a real client', () => {
  let server, url;
  before(async () => {
    server = await listen(
      FRAMEWORKS['Express 5'](async (permitRequest) => {
        const { query, body } = await permitRequest({ query: fields, body: fields }, { unknown: 'reject' });
        return plain({ ...query, ...body });
      }),
    );
    url = `${server.url}/shops/1`;
  });
  after(() => server.close());
  const fetched = async (...args) => (await fetch(...args)).json();
  const client = axios.create({ proxy: false });
  const curl = async (...args) =>
    JSON.parse((await promisify(execFile)('curl', ['--silent', '--noproxy', '*', ...args, url])).stdout);

  it('fetch with URLSearchParams', async () => {
    const params = new URLSearchParams({ ids: sent.ids, at: sent.at });
    for (const request of [[`${url}?${params}`], [url, { method: 'POST', body: params }]])
      same(await fetched(...request), wanted({ ids: sent.ids, at: sent.at }));
  });
  it('fetch with FormData', async () => {
    const body = new FormData();
    body.append('at', sent.at);
    body.append('file', new File(['a'], '"é".txt', { type: 'text/plain' }));
    same(
      await fetched(url, { method: 'POST', body }),
      wanted({ at: sent.at, file: 'File "é".txt text/plain a' }),
    );
  });
  for (const [name, request] of [
    ['a query', (params) => client.get(url, { params })],
    ['JSON', (data) => client.post(url, data)],
    [
      'a form',
      (data) => client.post(url, data, { headers: { 'content-type': 'application/x-www-form-urlencoded' } }),
    ],
    ['multipart', (data) => client.postForm(url, data)],
  ]) {
    it(`axios with ${name}`, async () =>
      same((await request({ ...sent, lines })).data, wanted({ ...sent, lines })));
  }
  for (const arrayFormat of ['indices', 'brackets', 'repeat', 'comma']) {
    // The other two formats cannot spell an array of objects.
    const values = ['indices', 'brackets'].includes(arrayFormat) ? { ...sent, lines } : sent;
    it(`qs with ${arrayFormat}`, async () =>
      same(await fetched(`${url}?${qs.stringify(values, { arrayFormat })}`), wanted(values)));
  }
  it('curl with a form', async () =>
    same(await curl('-d', 'ids=1,2', '--data-urlencode', 'filter[name]=é &+'), {
      ids: [1, 2],
      filter: { name: 'é &+' },
    }));
  it('curl with multipart', async () =>
    same(await curl('-F', 'ids=1', '-F', 'file=a;filename=é.txt;type=text/plain'), {
      ids: [1],
      file: 'File é.txt text/plain a',
    }));
  it('curl with JSON', async () =>
    same(await curl('-H', 'Content-Type: application/json', '-d', '{"ids":[1]}'), { ids: [1] }));
  it('curl with JSON and no type', async () =>
    same(
      (await curl('-d', '{"ids":[1]}')).errors[0].message,
      'is JSON, but was sent as a form: set Content-Type to application/json',
    ));
});
