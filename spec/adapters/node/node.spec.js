import { expect } from 'chai';
import * as onNode from 'stronger-params/node';
import { boom, expectMounted, json, order, over, placed, serve } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { send } from '../../support/servers.js';

describe('node:http', () => {
  it('handles an endpoint', async () => {
    await expectMounted(
      over(
        await serve(
          onNode.handler(order, async (params, _req, res) => res.end(JSON.stringify(await placed(params)))),
        ),
      ),
    );
  });
  it("lets the caller answer a handler's other errors", async () => {
    const handle = onNode.handler(order, boom);
    same(
      (
        await send(
          await serve((req, res) => handle(req, res).catch((error) => res.end(error.message))),
          json('{"sku":"a"}', '/shops/1/orders'),
        )
      ).text,
      'boom',
    );
  });
  it('names the mistake of a body that was read already', async () => {
    const url = await serve((req, res) =>
      req
        .toArray()
        .then(() => onNode.permitRequest(req, { body: {} }))
        .catch((error) => res.end(String(error))),
    );
    expect((await send(url, json('{}'))).text).to.match(/^TypeError.*already been read/);
  });
});
