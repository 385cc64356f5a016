import { setTimeout as pause } from 'node:timers/promises';
import express from 'express';
import { encode, onViolation, P } from 'stronger-params';
import { errorHandler, guard, guardAll, survey } from 'stronger-params/express';
import { meterViolations } from 'stronger-params/report';
import { serve } from '../support/apps.js';
import { same } from '../support/cases.js';
import { reported } from '../support/reports.js';
import { send } from '../support/servers.js';

const rejects = async () => {
  throw new Error('bug');
};
const logger = { warn() {} };
const SHAPE = { query: { n: P.id } };
const guarding = (options, shape = SHAPE) => guard(shape, { logger, ...options });
const reading = (n) => guarding({}, { query: { n } });

// Mocha fails a test during which a rejection goes unhandled.
describe('a callback that rejects ends no process', () => {
  const answers = async (...middleware) => {
    const app = express().set('env', 'test').use(survey(), middleware);
    const url = await serve(app.get('/', (_req, res) => res.end()));
    const got = [];
    await reported(async () => {
      for (const path of ['/?n=x', '/?n=1', '/']) got.push(await send(url, { path }));
    });
    return got;
  };

  for (const [name, middleware, status] of [
    ['format', () => [guarding(), errorHandler({ format: rejects })], 400],
    ['translate', () => [guarding(), errorHandler({ translate: rejects })], 500],
    ['mode', () => guarding({ mode: rejects }), 400],
    ['onInvalid', () => guarding({ onInvalid: rejects }), 400],
    ['logger', () => guarding({ onInvalid: 'log', logger: { warn: rejects } }), 200],
    ['refine', () => reading(P.string.refine(rejects, 'is bad')), 500],
    ['transform', () => reading(P.string.transform(rejects)), 500],
    ['default', () => reading(P.string.default(rejects)), 200],
    [
      'errorHandler',
      () =>
        guardAll(
          { 'GET /': SHAPE },
          { mode: 'check', errorHandler: (error, req, res, next) => rejects(error, req, res, next) },
        ),
      500,
    ],
  ])
    it(name, async () => same((await answers(middleware()))[0].status, status));

  it('ignore, which then leaves no route out', async () => {
    const url = await serve(
      express()
        .use(survey({ ignore: rejects }))
        .get('/', (_req, res) => res.end()),
    );
    same((await reported(() => send(url, { path: '/' }))).labels[0].unguarded, 1);
  });
  it('a meter, and a listener', async () => {
    const stops = [meterViolations({ createCounter: () => ({ add: rejects }) }), onViolation(rejects)];
    const got = [...(await answers(guarding())), ...(await answers())];
    for (const stop of stops) stop();
    same(
      got.map(({ status }) => status),
      [400, 200, 200, 200, 200, 200],
    );
  });
  it('the way back of a transform', async () => {
    same(encode(1, P.string.transform(Number, rejects))._tag, 'Left');
    await pause(1);
  });
  it('and a format that resolves gives way to the usual body', async () => {
    const [{ json }] = await answers(guarding(), errorHandler({ format: async () => ({ late: true }) }));
    same(json.errors[0].path, 'n');
  });
});
