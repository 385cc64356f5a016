import { expect } from 'chai';
import { P } from 'stronger-params';
import { toJsonSchema } from 'stronger-params/json-schema';
import { issues, logged, mistake, same, table } from '../../support/cases.js';

const rules = P.all(P.length({ min: 8 }), P.regexp(/\d/), P.regexp(/a/));

table('P.all after a parser', P.string.nullable().and(rules), ({ reads, refuses }) => {
  reads('abcdefg1');
  reads(null);
  refuses('abcdefgh', 'incorrect');
  refuses('b', 'incorrect, incorrect, incorrect');
  refuses(7);
});

table('P.all alone', P.all(P.id, P.text), ({ reads, refuses }) => {
  reads(' 7 ');
  refuses(7);
  refuses([], 'invalid, invalid');
});

describe('P.all', () => {
  mistake(() => P.all(), /needs at least one parser/);
  mistake(() => P.all(P.length), /Argument 1 of P.all/);

  it('has the issues in order, each with its own message', () => {
    const parser = P.all(P.regexp(/\d/).message('needs a digit'), P.regexp(/a/).message('needs an a'));
    same(
      parser.parse('b').left.map(({ message }) => message),
      ['needs a digit', 'needs an a'],
    );
  });
  it('has one issue under a message of its own', () =>
    same(
      rules
        .message('is weak')
        .parse('b')
        .left.map(({ message }) => message),
      ['is weak'],
    ));
  it('is required if one of its parsers is', () =>
    same(issues(P.map({ a: P.all(P.string.required(), rules) }).parse({})), ['missing a']));

  it("hides one parser's secret in the issues of the others, and goes on with the value", () => {
    const { value, lines } = logged({ a: 'dog' }, { a: P.all(P.length(9), P.string.sensitive()) });
    same([value, lines.length, lines[0].includes('dog')], [{ a: 'dog' }, 1, false]);
    const inside = P.all(P.map({ a: P.id }), P.map({ a: P.string.sensitive() }));
    expect(logged({ a: 'dog' }, inside).lines.join()).not.to.contain('dog');
  });

  it("reports under the client's keys", () => {
    const parser = P.map({ aB: P.id })
      .and(P.all(P.map({ aB: P.gte(5) })))
      .keysSentAs('snake_case');
    same(issues(parser.parse({ a_b: 1 })), ['incorrect a_b']);
  });

  it('lets no parser pass a number that was rounded', () => {
    const read = (parser, text) => P.json(parser).parse(text);
    same(read(P.all(P.id), '1.00000000000000000001').left[0].facts.cause, 'inexact');
    same(read(P.all(P.bigid), '9007199254740993').left[0].facts.cause, 'inexact');
    same(read(P.all(P.array(P.bigid)), '[9007199254740993]').left[0].facts.cause, 'inexact');
    same(read(P.bigid.and(P.all(P.gte(1))), '9007199254740993').right, 9007199254740993n);
  });

  it('has every rule in its schema', () => {
    const { minLength, pattern, allOf } = toJsonSchema(P.string.and(rules));
    same([minLength, pattern, allOf[0].pattern], [8, '\\d', 'a']);
  });
});
