import { sValidator } from '@hono/standard-validator';
import { initTRPC } from '@trpc/server';
import { type } from 'arktype';
import { expect } from 'chai';
import { Hono } from 'hono';
import { P } from 'stronger-params';
import * as v from 'valibot';
import { z } from 'zod';
import { logged, mistake, same, table } from '../support/cases.js';

describe('a parser as a Standard Schema', () => {
  const input = P.map({ id: P.id.required(), page: P.id.default(1) });
  it('is the input of a tRPC procedure', async () => {
    const t = initTRPC.create();
    const caller = t.createCallerFactory(
      t.router({ get: t.procedure.input(input).query((call) => call.input) }),
    )({});
    same(await caller.get({ id: '7', admin: true }), { id: 7, page: 1 });
    same((await caller.get({ id: 'x' }).catch((error) => error)).code, 'BAD_REQUEST');
    same(input.parse.bind(input)({ id: 'x' })._tag, 'Left');
  });
  it('has the parseAsync that tRPC 10 and early 11 call', async () => {
    const parse = input.parseAsync.bind(input);
    same(
      [await parse({ id: '7' }), (await parse({}).catch((error) => error)).name],
      [{ id: 7, page: 1 }, 'ParseError'],
    );
  });
  it("is the schema of Hono's validator", async () => {
    const app = new Hono().get('/', sValidator('query', input), (c) => c.json(c.req.valid('query')));
    same(await (await app.request('/?id=7')).json(), { id: 7, page: 1 });
    const refused = await app.request('/?id=x');
    same([refused.status, (await refused.json()).error[0].path], [400, ['id']]);
  });
});

for (const [name, schema] of [
  ['Zod', z.object({ tags: z.array(z.string()), n: z.number() })],
  ['Valibot', v.object({ tags: v.array(v.string()), n: v.number() })],
  ['ArkType', type({ tags: 'string[]', n: 'number' })],
]) {
  table(`P.from of ${name}`, P.from(schema), ({ reads, refuses }) => {
    reads({ tags: ['a'], n: 1 });
    refuses({ tags: ['a', 1], n: 1 }, 'invalid tags/1', /string/);
    refuses({ tags: [] }, 'missing n');
    refuses(1);
    it('repeats no value in a message', () =>
      expect(JSON.stringify(P.from(schema).parse({ tags: [987654], n: 'hunter2' }))).not.to.match(
        /987654|hunter2/,
      ));
    it('lets no object through in log-only mode', () =>
      same(logged({ a: { admin: true }, b: 'x' }, { a: P.from(schema), b: P.from(schema) }).value, {
        b: 'x',
      }));
  });
}

table(
  'P.from with several issues of one value',
  P.from(
    z
      .string()
      .min(10)
      .refine(() => false, { error: (issue) => `${issue.input} is bad` }),
  ),
  ({ refuses }) => {
    refuses('hunter2', 'invalid, invalid');
    it('drops a message that quotes the value', () =>
      same(
        P.from(z.string().refine(() => false, 'hunter2 is bad')).parse('hunter2').left[0].message,
        'is not valid',
      ));
  },
);

describe("another library's message", () => {
  const messageOf = (schema, value) => P.from(schema).parse(value).left[0].message;
  const quoting = (make) => ({ error: ({ input }) => `${make(input)} is taken` });

  for (const [what, schema, value, wanted = 'is not valid'] of [
    ['a trimmed value', v.pipe(v.string(), v.trim(), v.email()), ' hunter2 ', 'Invalid email'],
    ['a short value', v.pipe(v.string(), v.toUpperCase(), v.email()), 'ab', 'Invalid email'],
    [
      'a value in another case',
      z
        .string()
        .trim()
        .toLowerCase()
        .refine(() => false, quoting(String)),
      ' HUNTER ',
    ],
    ['a short value in quotes', z.string().refine(() => false, quoting(JSON.stringify)), 'ab'],
    ['a converted number', z.coerce.number().refine(() => false, quoting(String)), '0012345'],
    [
      'a piece of the value',
      z.string().refine(
        () => false,
        quoting((text) => text.split('@')[1]),
      ),
      'a@b.example',
    ],
    [
      'another field',
      z.object({ a: z.string() }).refine(() => false, { ...quoting(({ a }) => a), path: ['b'] }),
      { a: 'hunter2' },
    ],
    [
      'a value that only the library has seen',
      v.pipe(
        v.string(),
        v.transform(btoa),
        v.check(
          () => false,
          ({ input }) => `${input} is taken`,
        ),
      ),
      'hunter2',
    ],
    ['nothing', z.string().min(10, 'needs 10 letters'), '1', 'needs 10 letters'],
  ]) {
    it(`that quotes ${what} is "${wanted}"`, () => same(messageOf(schema, value), wanted));
  }

  it('is kept for a refinement about an absent field', () => {
    const message = 'is needed for gifts';
    same(
      messageOf(
        z.object({ a: z.string().optional() }).refine(() => false, { path: ['a'], message }),
        {},
      ),
      message,
    );
    same(
      messageOf(
        v.pipe(
          v.object({ a: v.optional(v.string()) }),
          v.forward(
            v.check(() => false, message),
            ['a'],
          ),
        ),
        {},
      ),
      message,
    );
  });
});

describe('P.from', () => {
  it('hides the keys inside a sensitive value', () =>
    same(P.from(z.record(z.string(), z.number())).sensitive().parse({ hunter2: 'x' }).left[0].path, [
      '[redacted]',
    ]));
  mistake(() => P.from(z.string().refine(async () => true)).parse('a'), /promise/);
  mistake(
    () =>
      P.from(
        v.pipeAsync(
          v.string(),
          v.checkAsync(async () => true),
        ),
      ).parse('a'),
    /promise/,
  );
  mistake(() => P.from({}), /Standard Schema/);
});
