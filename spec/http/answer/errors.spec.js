import { expect } from 'chai';
import { P, permit } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import { errorResponse, handler, permitRequest } from 'stronger-params/fetch';
import { endpoint } from 'stronger-params/http';
import { mistake, same, thrown } from '../../support/cases.js';

const request = (path, init) => new Request(`http://localhost${path}`, init);
const BROWSER = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8';

describe('an error response', () => {
  const errors = [{ path: 'ids/0', message: 'must be an integer', code: 'id', in: 'query' }];
  const message = 'Invalid parameter: ids/0 must be an integer';
  const DEFAULT = ['application/json', { status: 'fail', errors }];
  const PROBLEM = [
    'application/problem+json',
    { type: 'about:blank', title: 'Bad Request', status: 400, detail: message, errors },
  ];

  for (const [accept, format, type, body] of [
    [undefined, undefined, ...DEFAULT],
    ['*/*', undefined, ...DEFAULT],
    ['image/png', undefined, ...DEFAULT],
    ['text/html;q=0.5, application/json', undefined, ...DEFAULT],
    [';;,="', undefined, ...DEFAULT],
    ['application/problem+json', 'summary', ...PROBLEM],
    ['*/*', 'problem', ...PROBLEM],
    ['*/*', 'summary', 'application/json', { error: message, items: ['ids/0'] }],
    ['*/*', (error) => error.parameters, 'application/json', ['ids/0']],
    ['*/*', () => undefined, 'application/json', null],
  ]) {
    it(`to Accept: ${accept} with the format ${format}`, async () => {
      const sent = request('/?ids=x', { headers: accept && { accept } });
      const response = await permitRequest(sent, { query: { ids: [P.id] } }).catch((error) =>
        errorResponse(error, sent, { format }),
      );
      same(
        [response.status, response.headers.get('content-type'), await response.json()],
        [400, `${type}; charset=utf-8`, body],
      );
    });
  }

  it('is a page for a browser, in which markup stays text', async () => {
    const sent = request('/?<script>alert(1)</script>=1&n=x', {
      method: 'POST',
      body: 'a',
      headers: { accept: BROWSER },
    });
    const shape = { query: { n: P.id.message('<img src=x onerror="alert(1)">') } };
    const response = await permitRequest(sent, shape, { unknown: 'reject' }).catch((error) =>
      errorResponse(error, sent, { format: 'summary' }),
    );
    const page = await response.text();
    same(
      [response.status, response.headers.get('content-type'), page.match(/<tr>/g).length],
      [415, 'text/html; charset=utf-8', 4],
    );
    expect(page)
      .to.contain('415 Unsupported Media Type')
      .and.contain('&#60;script&#62;')
      .and.not.to.match(/<script|<img|https?:/);
    expect(response.headers.get('content-security-policy')).to.contain("default-src 'none'");
  });
  it("is a page for permit's error too", async () => {
    expect(
      await errorResponse(
        thrown(() => permit(1, {})),
        request('/', { headers: { accept: BROWSER } }),
      ).text(),
    ).to.contain('The request');
  });
  it('is not made of other errors', () => {
    for (const error of [new Error('mine'), thrown(() => P.id.assert('x'))])
      expect(thrown(() => errorResponse(error, request('/')))).to.equal(error);
  });
  mistake(() => onExpress.errorHandler({ format: 'xml' }), /format/);
  mistake(() => onExpress.errorHandler({ fromat: 'summary' }), /fromat/);
});

describe('permitRequest', () => {
  for (const [args, message] of [
    [[request('/')], /shape/],
    [[request('/'), { params: {} }], /no part "params"/],
    [[request('/'), { query: { ids: P.array } }], /ids/],
    [[request('/'), {}, { inPlace: true }], /inPlace/],
    [[request('/'), {}, { maxBodyBytes: '1mb' }], /maxBodyBytes/],
    [[request('/'), {}, { warningHeader: 'X Warning' }], /warningHeader/],
    [[request('/'), {}, { pathParams: Promise.resolve({}) }], /await/],
    [[{}, {}], /request/],
  ]) {
    it(`rejects with a TypeError about ${message}`, async () =>
      expect(String(await permitRequest(...args).catch((error) => error)))
        .to.match(/^TypeError/)
        .and.match(message));
  }
  it("rejects what is no request of Node's", async () =>
    expect(await onExpress.permitRequest({}, {}).catch((error) => error)).to.be.instanceOf(TypeError));
});

describe('endpoint', () => {
  const get = (more) => endpoint({ method: 'GET', url: '/', ...more });
  it('keeps its declaration', () =>
    same({ ...get({ tags: ['a'] }) }, { method: 'GET', url: '/', tags: ['a'] }));
  mistake(() => get({ url: '/:id' }), /\[id\].*\[\]/);
  mistake(() => get({ url: '/:id', path: { di: P.id } }), /\[id\].*\[di\]/);
  mistake(() => get({ url: '/:id/:id', path: { id: P.id } }), /\[id, id\]/);
  mistake(() => get({ url: '/:id', path: P.id }), /object of parsers/);
  for (const url of ['orders', '/*', '/:id?', '/{id}', '/:name.json', undefined])
    mistake(() => get({ url }), /url/);
  mistake(() => get({ method: 'get' }), /method/);
  mistake(() => get({ body: {} }), /cannot have a body/);
  mistake(() => get({ params: {} }), /params/);
  mistake(() => get({ summary: 1 }), /summary/);
  mistake(() => get({ tags: 'a' }), /tags/);
  mistake(() => get({ responses: { ok: {} } }), /"ok"/);
  mistake(() => get({ responses: [] }), /responses/);
  mistake(() => get({ options: { onInvalid: 'warn' } }), /onInvalid/);
  mistake(() => handler({ method: 'GET', url: '/' }, () => {}), /endpoint\(\)/);
  mistake(() => handler(get()), /handler/);
  mistake(() => onExpress.mount({}, get(), Boolean, Boolean), /one handler/);
});
