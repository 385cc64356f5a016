import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';

const shapes = { 'GET /a/:id': { path: { id: P.id } }, 'POST /a': { body: P.array(P.string) }, 'GET /': {} };
const authenticate: express.RequestHandler = (_req, _res, next) => next();

express().use(
  onExpress.guardAll(shapes, {
    mode: 'check',
    after: [authenticate],
    errorHandler: onExpress.errorHandler(),
  }),
);
new Koa().use(onKoa.guardAll({ shapes }, { mode: (label) => (label in shapes ? 'check' : 'watch') }));
new Hono().use(onHono.guardAll(shapes, { mode: 'replace', unknown: 'reject' }));
Fastify().addHook('onRoute', onFastify.guardAll(shapes, { mode: 'watch' }));

// @ts-expect-error -- the mode is required
onExpress.guardAll(shapes, {});
// @ts-expect-error -- `params` is no part of a request
onExpress.guardAll({ 'GET /a': { params: { id: P.id }, query: {} } }, { mode: 'watch' });
