// Runs on NestJS 12 here, and as a copy on NestJS 11 in nest11/.
import { deepStrictEqual, match } from 'node:assert';
import { P } from 'stronger-params';
import type { RequestParams } from 'stronger-params/http';
import { guard } from 'stronger-params/express';
import { plugin } from 'stronger-params/fastify';
import { ParameterFilter, Permit } from 'stronger-params/nest';
import 'reflect-metadata';
import * as common from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter, RouteConfig } from '@nestjs/platform-fastify';

const { Body, Controller, Get, Headers, Module, NotFoundException, Post, Query, UseFilters } = common;
const shape = {
  path: { id: P.id.required() },
  query: { ids: [P.id] },
  body: { n: P.id.required(), s: P.string },
};
// Only NestJS 12 has this pipe, and the option that it reads.
const SchemaPipe: (new () => common.PipeTransform) | undefined = Reflect.get(
  common,
  'StandardSchemaValidationPipe',
);
const BySchema = SchemaPipe ? Query({ schema: P.form({ ids: [P.id], page: P.id }) } as never) : Query();

@Controller()
class Shops {
  @Post('shops/:id')
  tag(@Headers('x-other') other: string, @Permit(shape) params: RequestParams<typeof shape>) {
    if (params.path.id === 0) throw new NotFoundException();
    return { ...params, other };
  }

  @Get('summary')
  @UseFilters(new ParameterFilter({ format: 'summary' }))
  summary(@Permit({ query: { n: P.id } }) params: unknown) {
    return params;
  }

  @Post('upload')
  @RouteConfig({ permit: true })
  upload(@Permit({ body: { file: P.file.required() } }) { body }: { body: { file: File } }) {
    return { name: body.file.name };
  }

  @Post('guarded')
  guarded(@Body() body: unknown) {
    return body;
  }

  @Post('pipe')
  pipe(@Body(P.map({})) body: unknown) {
    return body;
  }

  @Get('schema')
  schema(@BySchema query: unknown) {
    return query;
  }
}

@Module({ controllers: [Shops] })
class App {
  configure(consumer: common.MiddlewareConsumer) {
    consumer.apply(guard({ body: { n: P.id } })).forRoutes('guarded');
  }
}

for (const adapter of [new ExpressAdapter(), new FastifyAdapter()]) {
  const errors: unknown[] = [];
  const logger = { log() {}, warn() {}, error: (error: unknown) => void errors.push(error) };
  const app = await NestFactory.create(App, adapter, { logger });
  const isFastify = adapter instanceof FastifyAdapter;
  if (isFastify) await adapter.register(plugin as never, { routes: 'marked' } as never);
  app.useGlobalFilters(new ParameterFilter());
  if (SchemaPipe) app.useGlobalPipes(new SchemaPipe());
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const send = async (path: string, body?: string, type = 'application/json') => {
    const response = await fetch(
      url + path,
      body === undefined ? {} : { method: 'POST', body, headers: { 'content-type': type, 'x-other': 'a' } },
    );
    return [response.status, await response.json()];
  };

  const permitted = [201, { path: { id: 7 }, query: { ids: [1] }, body: { n: 2 }, other: 'a' }];
  deepStrictEqual(await send('/shops/7?ids=1', '{"n":"2","admin":true}'), permitted);
  deepStrictEqual(await send('/shops/7?ids[]=1', 'n=2', 'application/x-www-form-urlencoded'), permitted);
  const issues = [
    { path: 'id', message: 'must be an integer', code: 'id', in: 'path' },
    { path: 'n', message: 'is required', code: 'missing', in: 'body' },
  ];
  deepStrictEqual(await send('/shops/x', '{}'), [400, { status: 'fail', errors: issues }]);
  deepStrictEqual(await send('/summary?n=x'), [
    400,
    { error: 'Invalid parameter: n must be an integer', items: ['n'] },
  ]);
  deepStrictEqual((await send('/shops/0', '{"n":1}'))[0], 404);
  if (SchemaPipe) deepStrictEqual(await send('/schema?ids=1&page='), [200, { ids: [1] }]);
  const form = new FormData();
  form.append('file', new File(['a'], 'a.txt'));
  deepStrictEqual(await (await fetch(`${url}/upload`, { method: 'POST', body: form })).json(), {
    name: 'a.txt',
  });
  deepStrictEqual(errors, []);
  const [status, guarded] = await send('/guarded', '{"n":"1","admin":true}');
  deepStrictEqual(isFastify ? status : guarded, isFastify ? 500 : { n: 1 });
  match(String(errors), isFastify ? /not Express's/ : /^$/);
  deepStrictEqual((await send('/pipe', '{}'))[0], 500);
  match(String(errors), /@Permit/);
  await app.close();
}
