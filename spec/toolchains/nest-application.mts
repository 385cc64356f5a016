// The recipe of the docs, and guardAll on an application that knows nothing of us. It runs on NestJS 11 too.
import { deepStrictEqual, match } from 'node:assert';
import 'reflect-metadata';
import * as common from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import type { GuardMode } from 'stronger-params/http';
import { ParameterFilter } from 'stronger-params/nest';
import { startReport } from 'stronger-params/report';
import { createApp } from './nest-recipe.mjs';

const { Body, Controller, Get, Module, Param, Post, Query } = common;

async function listening(app: common.INestApplication) {
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  return async (path: string, body?: string, method = body === undefined ? 'GET' : 'POST') => {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(url + path, { method, ...(body !== undefined && { body, headers }) });
    return [response.status, await response.text()] as const;
  };
}

for (const adapter of [new ExpressAdapter(), new FastifyAdapter()]) {
  const app = await createApp(adapter);
  const send = await listening(app);
  deepStrictEqual(await send('/shops/7/orders', '{"sku":"a","admin":true}'), [
    201,
    '{"shop":7,"sku":"a","quantity":1}',
  ]);
  deepStrictEqual((await send('/shops/7/orders', '{}'))[0], 400);
  deepStrictEqual(Object.keys(JSON.parse((await send('/openapi.json'))[1]).paths), ['/shops/{shop}/orders']);
  match((await send('/docs'))[1], /<title>Shop/);
  await app.close();
}

@Controller('users')
class Users {
  @Get('me')
  me() {
    return 'me';
  }

  @Get(':id')
  show(@Param('id') id: unknown, @Query('page') page: unknown) {
    return { id, page };
  }

  @Post(':id')
  update(@Body() body: unknown) {
    return body;
  }
}

const passedMiddleware = new Set<unknown>();

@Controller({ path: 'hosted', host: 'other.example' })
class OtherHost {
  @Get()
  show() {}
}

@Controller('hosted')
class AnyHost {
  @Get()
  show() {}
}

// Fastify refuses two routes with one path.
@Module({ controllers: [OtherHost, AnyHost] })
class Hosts {}

@Module({ controllers: [Users] })
class Legacy {
  configure(consumer: common.MiddlewareConsumer) {
    const count = (req: unknown, _res: unknown, next: () => void) => (passedMiddleware.add(req), next());
    consumer.apply(count).forRoutes(Users);
  }
}

const shapes = {
  'GET /api/users/:id': { path: { id: P.id }, query: { page: P.id } },
  'POST /api/users/:id': { body: { n: P.id } },
};

for (const adapter of [new ExpressAdapter(), new FastifyAdapter()]) {
  let mode: GuardMode = 'watch';
  const options = { mode: () => mode, logger: { warn() {} } };
  const report = startReport();
  const app = await NestFactory.create(Legacy, adapter, { logger: ['error'] });
  app.setGlobalPrefix('api').useGlobalFilters(new ParameterFilter());
  if (adapter instanceof ExpressAdapter) app.use(onExpress.survey(), onExpress.guardAll(shapes, options));
  else
    adapter
      .getInstance()
      .addHook('preHandler', onFastify.survey())
      .addHook('onRoute', onFastify.guardAll(shapes, options));
  const send = await listening(app);
  passedMiddleware.clear();

  deepStrictEqual(await send('/api/users/x'), [200, '{"id":"x"}']);
  mode = 'check';
  deepStrictEqual(await send('/api/users/7?page=2'), [200, '{"id":"7","page":"2"}']);
  match((await send('/api/users/x')).join(), /^400,.*"errors".*must be an integer/);
  deepStrictEqual((await send('/api/users/x', undefined, 'HEAD'))[0], 400);
  deepStrictEqual((await send('/api/users/7', '{"n":"x"}'))[0], 400);
  deepStrictEqual(await send('/api/users/me'), [200, 'me']);
  mode = 'replace';
  deepStrictEqual(await send('/api/users/7?page=2'), [200, '{"id":7,"page":2}']);
  deepStrictEqual(await send('/api/users/7', '{"n":"1","admin":true}'), [201, '{"n":1}']);
  await app.close();
  report.stop();
  deepStrictEqual(passedMiddleware.size, 8);
  deepStrictEqual(
    report
      .toJSON()
      .labels.map(({ label, calls, violations, refused, unguarded }) => [
        label,
        calls,
        violations,
        refused,
        unguarded,
      ]),
    [
      ['GET /api/users/:id', 5, 1, 2, undefined],
      ['GET /api/users/me', 0, 0, undefined, 1],
      ['POST /api/users/:id', 2, 0, 1, undefined],
    ],
  );
}

const hosted = await NestFactory.create(Hosts, new ExpressAdapter(), { logger: ['error'] });
const lines: unknown[] = [];
const logger = { warn: (line: string) => lines.push(line) };
hosted.use(onExpress.guardAll({ 'GET /hosted': { query: { n: P.id } } }, { mode: 'check', logger }));
deepStrictEqual((await (await listening(hosted))('/hosted?n=x'))[0], 200);
match(lines.join(), /may stand for several routes/);
await hosted.close();
