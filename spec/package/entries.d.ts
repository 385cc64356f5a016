// Every entry in one module, for the report of the public types.
export * as root from '../../dist/index.js';
export * as p from '../../dist/p.js';
export * as dates from '../../dist/dates.js';
export * as report from '../../dist/report/index.js';
export * as jsonSchema from '../../dist/json-schema.js';
export * as ioTs from '../../dist/io-ts.js';
export * as http from '../../dist/http/index.js';
export * as client from '../../dist/client/index.js';
export * as openapi from '../../dist/openapi/index.js';
export * as express from '../../dist/adapters/express/index.js';
export * as fastify from '../../dist/adapters/fastify/index.js';
export * as koa from '../../dist/adapters/koa/index.js';
export * as hono from '../../dist/adapters/hono/index.js';
export * as fetch from '../../dist/adapters/fetch/index.js';
export * as nest from '../../dist/adapters/nest/index.js';
export * as lambda from '../../dist/adapters/lambda/index.js';
export * as node from '../../dist/adapters/node/index.js';
