import { get } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import { expect } from 'chai';
import { P } from 'stronger-params';
import { client } from 'stronger-params/client';
import { endpoint, stream, withHeaders } from 'stronger-params/http';
import { serve } from '../support/apps.js';
import { same } from '../support/cases.js';
import { rejection } from '../support/clients.js';
import { MOUNTED } from '../support/mounted.js';
import { send } from '../support/servers.js';

const item = { id: P.bigid.required(), text: P.string };
const TYPES = ['application/x-ndjson', 'text/event-stream'];

async function until(condition) {
  for (let waited = 0; !condition(); waited += 10) {
    if (waited > 5000) expect.fail(`waited in vain for ${condition}`);
    await pause(10);
  }
}

for (const [name, create] of Object.entries(MOUNTED)) {
  describe(`a stream in ${name}`, () => {
    const lines = [];
    const served = async (body, { returns = stream(item), headers, onInvalid } = {}) => {
      const options = { onInvalid, logger: { warn: (line) => lines.push(line) } };
      const events = endpoint({
        method: 'GET',
        url: '/shops/:shop_id',
        path: { shop_id: P.id },
        returns: { 200: returns },
        options,
      });
      const url = await serve(
        await create(
          events,
          () => ({ status: 200, body: body(), headers }),
          () => {},
        ),
      );
      // Hono's oldest compression holds back whatever it gets.
      const call = (accept) =>
        client({ events }, { baseUrl: url }).events(
          { path: { shop_id: 1 } },
          { headers: { accept, 'accept-encoding': name === 'Hono 4.0.0' ? 'identity' : 'gzip' } },
        );
      return { url, call };
    };
    const collect = async (answer, got = []) => {
      for await (const one of (await answer).body) got.push(one);
      return got;
    };
    /** A source that notes how far it was read, and whether it was ended. */
    const endless = (text, milliseconds) => {
      const state = { count: 0, hasEnded: false };
      async function* items() {
        try {
          for (;;) {
            yield { id: BigInt(++state.count), text };
            if (milliseconds) await pause(milliseconds);
          }
        } finally {
          state.hasEnded = true;
        }
      }
      return [state, items];
    };

    it('goes out as lines or events, with declared fields only', async () => {
      const rows = () => Readable.from([{ id: 1n, text: 'a\n\nb', secret: 1 }, { id: 2n }]);
      const { url, call } = await served(rows, {
        returns: withHeaders(stream(item), { n: P.id }),
        headers: { n: 2 },
      });
      for (const [accept, text] of [
        ['*/*', '{"id":"1","text":"a\\n\\nb"}\n{"id":"2"}\n'],
        [TYPES[1], 'data: {"id":"1","text":"a\\n\\nb"}\n\ndata: {"id":"2"}\n\n'],
      ]) {
        same(await (await fetch(`${url}/shops/1`, { headers: { accept } })).text(), text);
        const answer = await call(accept);
        same(
          [answer.headerValues, await collect(answer)],
          [{ n: 2 }, [{ id: 1n, text: 'a\n\nb' }, { id: 2n }]],
        );
        expect(answer.headers.get('vary')).to.contain('Accept');
      }
    });
    for (const count of [0, 2])
      it(`never looks complete if it breaks off after ${count} items, and tells only the log why`, async () => {
        const { url, call } = await served(async function* () {
          yield* [{ id: 1n }, { id: 2n }].slice(0, count);
          throw new Error('the database is gone');
        });
        for (const accept of TYPES) {
          const got = [];
          expect((await rejection(collect(call(accept), got))).message).not.to.contain('database');
          same(got.length, name.startsWith('Lambda') ? 0 : count);
        }
        const response = await fetch(`${url}/shops/1`);
        if (response.ok) await rejection(response.text());
        expect(lines.at(-1)).to.contain('GET /shops/:shop_id broke off').and.contain('the database is gone');
      });
    it('breaks off at an item that does not fit, unless that is only logged', async () => {
      const rows = () => [{ id: 1n }, { id: 2n, text: { secret: 1 } }];
      await rejection(collect((await served(rows)).call()));
      same(await collect((await served(rows, { onInvalid: 'log' })).call()), [{ id: 1n }, { id: 2n }]);
    });
    it('is not read for HEAD', async () => {
      const rows = Readable.from(endless()[1]());
      const { status, headers } = await send((await served(() => rows)).url, { method: 'HEAD' });
      same([status, headers['content-type'], rows.destroyed], [200, TYPES[0], true]);
      same(headers['content-length'], undefined);
    });
    it('may be a file, of the type that is declared', async () => {
      const returns = P.file.and(P.mediaType('text/csv'));
      const chunks =
        (...all) =>
        () =>
          ReadableStream.from(
            (async function* () {
              for (const chunk of all) yield chunk ?? expect.fail('no more rows');
            })(),
          );
      const headers = { 'content-disposition': 'attachment; filename="café.csv"', 'content-length': 1 };
      const answer = await (await served(chunks('a,b\n', Buffer.from('é\n')), { returns, headers })).call();
      same([await answer.body.text(), answer.body.type], ['a,b\né\n', 'text/csv']);
      same(answer.headers.get('content-disposition'), headers['content-disposition']);
      await rejection((await served(chunks('a,b\n', undefined), { returns })).call());
      same(
        (
          await rejection(
            (await served(chunks('a'), { returns, headers: { 'content-type': 'text/html' } })).call(),
          )
        ).status,
        500,
      );
    });
    if (name.startsWith('Lambda')) {
      it('fails once it is too large for a result', async () => {
        const [state, items] = endless('x'.repeat(100_000));
        same([(await rejection((await served(items)).call())).status, state.hasEnded], [500, true]);
      });
      return;
    }
    it('arrives item by item, and ends when the reader leaves', async () => {
      const [state, items] = endless('', 5);
      for await (const { id } of (await (await served(items)).call()).body) if (id === 2n) break;
      await until(() => state.hasEnded);
    });
    it('has its headers before its first item', async () => {
      const idle = new Readable({ objectMode: true, read() {} });
      const { body } = await (await served(() => idle)).call();
      await body[Symbol.asyncIterator]().return();
      await until(() => idle.destroyed);
    });
    it('waits for a slow reader', async () => {
      const [state, items] = endless('x'.repeat(50_000));
      const { url } = await served(items);
      const response = await new Promise((resolve) => get(`${url}/shops/1`, resolve));
      for (let seen; seen !== state.count && state.count < 2000; await pause(60)) seen = state.count;
      expect(state.count).to.be.below(2000);
      response.destroy();
      await until(() => state.hasEnded);
    });
  });
}
