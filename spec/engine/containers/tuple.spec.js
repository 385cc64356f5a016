import { inspect } from 'node:util';
import { expect } from 'chai';
import { check, P } from 'stronger-params';
import { endpoint } from 'stronger-params/http';
import { toJsonSchema } from 'stronger-params/json-schema';
import { openApi, referencePage } from 'stronger-params/openapi';
import { issues, logged, mistake, same, table } from '../../support/cases.js';

const pair = P.tuple(P.float, P.text);

table('P.tuple', pair, ({ reads, refuses }) => {
  reads(['1.5', 'a'], [1.5, 'a']);
  reads({ 1: 'a', 0: 2 }, [2, 'a']);
  refuses([1], 'incorrect', /^must be an array of exactly 2 items$/);
  refuses([1, 'a', 2], 'incorrect');
  refuses(['a', 1], 'invalid 0, invalid 1');
  refuses({ 0: 1, 2: 'a' }, 'invalid', /without a gap/);
  refuses('1,a');
});

describe('a tuple', () => {
  const read = (text, t) => check(new URLSearchParams(text), { t });
  mistake(() => P.tuple(), /needs at least one parser/);
  mistake(() => P.tuple(P.id, P.array), /Argument 2 of P.tuple.*call it/);

  it('says which limit was missed', () =>
    same(pair.parse([1]).left[0].facts, { min: 2, max: 2, missed: 'min' }));
  it('prints its items', () => expect(inspect(pair)).to.match(/^Parser<\[a number, .*\]>$/));

  it('is read from a form', () => {
    for (const text of ['t=1&t=a', 't[]=1&t[]=a', 't[1]=a&t[0]=1'])
      same(read(text, pair).right, { t: [1, 'a'] });
    same(read('t=1', P.tuple(P.id)).right, { t: [1] });
    same(read('t[0][a]=1&t[1][]=2', P.tuple({ a: P.id }, [P.id])).right, { t: [{ a: 1 }, [2]] });
    same(read('t=&t=a', P.tuple(P.id.nullable(), P.text)).right, { t: [null, 'a'] });
    same(issues(read('t=&t=a', pair)), ['missing t/0']);
    same(issues(read('t[1]=1&t[2]=a', pair)), ['invalid t']);
  });

  it('keeps each item in its place in log-only mode', () =>
    same(logged([{ admin: true }, 'a'], pair).value, [undefined, 'a']));

  it("has the client's keys and exact digits of each position", () => {
    const renamed = P.tuple({ a: P.id.sentAs('x') }, { a: P.id.sentAs('y') });
    same(issues(renamed.refine(() => false, 'no', { path: [1, 'a'] }).parse([{}, {}])), ['incorrect 1/y']);
    same(toJsonSchema(renamed.default([{ a: 1 }, { a: 2 }])).default, [{ x: 1 }, { y: 2 }]);
    same(P.json(P.tuple(P.id, P.bigid)).assert('[1, 9007199254740993]'), [1, 9007199254740993n]);
  });

  it('hides a secret item', () => {
    const secret = P.tuple(P.id, P.id.sensitive());
    for (const sent of [[1, 'dog'], ['dog']]) expect(logged(sent, secret).lines.join()).not.to.contain('dog');
  });

  it('joins position by position', () => {
    const [a, b] = [P.tuple(P.id, P.map({ a: P.id }).strict()), P.tuple(P.gte(1), { b: P.id })];
    same(
      P.map({ t: a })
        .and(P.map({ t: b }))
        .assert({ t: ['1', { a: 1, b: 2 }] }),
      { t: [1, { a: 1, b: 2 }] },
    );
  });

  it('stays whole under a deep partial', () =>
    same(
      issues(
        P.map({ t: P.tuple({ a: P.id.required() }) })
          .partial({ deep: true })
          .parse({ t: [{}] }),
      ),
      ['missing t/0/a'],
    ));

  it('has a schema in each dialect, and rows on the reference page', () => {
    const parser = P.tuple(P.boolean, P.string);
    const items = [{ type: 'boolean' }, { type: 'string' }];
    const two = { type: 'array', minItems: 2, maxItems: 2 };
    const schema = (target) => ({ ...toJsonSchema(parser, { target }), $schema: 0 });
    same(schema('draft-2020-12'), { ...two, prefixItems: items, $schema: 0 });
    same(schema('draft-07'), { ...two, items, $schema: 0 });
    same(schema('openapi-3.0'), { ...two, items: { anyOf: items }, $schema: 0 });
    const route = endpoint({ method: 'POST', url: '/', query: { at: parser }, body: { t: P.tuple(P.file) } });
    const document = openApi([route], { title: 'a', version: '1' });
    const { parameters, requestBody } = document.paths['/'].post;
    same([parameters[0].style, Object.keys(requestBody.content)], ['form', ['multipart/form-data']]);
    expect(referencePage(document)).to.contain('[boolean, string]').and.contain('item 1');
  });
});
