import { expect } from 'chai';
import { check, onViolation, P, parameters, permit } from 'stronger-params';
import { logged, mistake, same, thrown } from '../support/cases.js';

function heard(work) {
  const violations = [];
  const stop = onViolation((violation) => violations.push(violation));
  try {
    work();
  } finally {
    stop();
  }
  return violations;
}
const logger = { warn() {} };
const shadowsOf = (params, shape, options) =>
  heard(() => permit(params, shape, { logger, ...options })).flatMap(({ shadow, issues }) =>
    shadow ? issues.map(({ code, path }) => `${code} ${path.join('/')}`) : [],
  );
const short = P.string.and(P.length({ max: 3 }));

describe('shadow', () => {
  it('gives the current result, and logs what the next rule would refuse', () => {
    const { value, lines } = logged(
      { n: 'x' },
      { n: P.string.shadow(P.id) },
      { onInvalid: 'raise', caller: 'web' },
    );
    same(value, { n: 'x' });
    expect(lines[0]).to.match(
      /^stronger-params \[call \d+\] shadow from "web": n must be an integer \(received "x"\)$/,
    );
  });
  it('is silent on a call with a violation, and never asks the policy', () => {
    const shape = { a: P.id, n: P.string.shadow(P.id) };
    same(shadowsOf({ a: 'x', n: 'x' }, shape, { onInvalid: 'log' }), []);
    same(shadowsOf({ n: 'x' }, shape, { onInvalid: () => expect.fail('asked') }), ['id n']);
  });
  it('is not run by parse and check', () => {
    const parser = P.string.shadow(P.string.refine(() => expect.fail('ran'), 'no'));
    same([parser.parse('a').right, check({ a: 'a' }, { a: parser }).right], ['a', { a: 'a' }]);
  });
  it('tries the params as they were sent, also with inPlace and require', () => {
    same(shadowsOf({ n: '7' }, { n: P.id.shadow(P.string) }, { inPlace: true }), []);
    const [{ issues }] = heard(() =>
      parameters({ user: { n: 'x' } }, { logger })
        .require('user')
        .permit({ n: P.string.shadow(P.id) }),
    );
    same(issues[0].path, ['user', 'n']);
  });

  const tree = P.map({ name: P.string.shadow(short), children: P.array(P.lazy(() => tree)) });
  const user = P.map({ a: P.id, b: P.id }).shadow(P.map({ a: P.id.required() }));
  for (const [name, shape, params, wanted] of [
    ['a later required()', { a: P.id.required().shadow(P.id).required() }, { a: 1 }, []],
    ['a later nullable()', { a: P.string.shadow(short).nullable() }, { a: null }, []],
    ['a later default', { a: P.string.shadow(short.required()).default('a') }, {}, []],
    ['the key of the field', { a: P.string.sentAs('b').shadow(short) }, { b: 'long' }, ['length b']],
    ['a key of its own', { a: P.id.shadow(P.id.required().sentAs('b')) }, { a: 1 }, ['missing b']],
    [
      'keysSentAs',
      P.map({ aB: P.id })
        .shadow(P.map({ aB: P.id.required() }))
        .keysSentAs('snake_case'),
      { a_b: 1 },
      [],
    ],
    ['ownNames', P.map({ a: P.id.sentAs('b').shadow(P.id.required().sentAs('b')) }).ownNames(), { a: 1 }, []],
    ['a check', { a: P.id.and(P.gte(0).shadow(P.gte(2))) }, { a: 1 }, ['gte a']],
    ['P.all', { a: P.id.and(P.all(P.gte(0).shadow(P.gte(2)), P.lte(9))) }, { a: 1 }, ['gte a']],
    ["a record's key", P.record(P.id, P.string.shadow(short)), { long: 1 }, ['length long']],
    ['ignoreCase', { a: P.enum('a', 'b').shadow(P.enum('a')).ignoreCase() }, { a: 'A' }, []],
    ['omit', user.omit('b'), {}, ['missing a']],
    ['P.form', P.form(user), { a: '' }, ['missing a']],
    [
      'a recursive shape',
      tree,
      { children: [{ children: [{ name: 'long' }] }] },
      ['length children/0/children/0/name'],
    ],
    [
      'a shadow behind P.lazy',
      { a: P.lazy(() => [P.string.shadow(short)]) },
      { a: ['long'] },
      ['length a/0'],
    ],
  ])
    it(`follows ${name}`, () => same(shadowsOf(params, shape), wanted));

  it('counts a next rule that throws or is async, and fails no call', () => {
    const throwing = P.string.refine((text) => JSON.parse(text), 'no');
    const { value, lines } = logged(
      { a: 'hunter' },
      { a: P.string.shadow(throwing) },
      { onInvalid: 'raise' },
    );
    same(value, { a: 'hunter' });
    expect(lines[0]).to.contain('a callback threw SyntaxError').and.not.contain('hunter');
    same(shadowsOf({ a: 'a' }, { a: P.string.shadow(P.string.refine(async () => true, 'no')) }), [
      'asynchronous ',
    ]);
  });
  it('hides in both rules what either holds secret', () => {
    for (const shape of [
      { a: P.string.sensitive().shadow(P.id) },
      { a: P.string.shadow(P.id).sensitive() },
      { a: P.id.shadow(P.string.sensitive()) },
      P.map({ a: P.id }).shadow(P.map({ a: P.string.sensitive() })),
      P.map({ a: P.string.sensitive() }).shadow(P.map({}).strict()),
      P.map({}).shadow(P.map({ a: P.string.sensitive() })),
    ])
      expect(logged({ a: 'word' }, shape, { unknown: 'warn' }).lines.join())
        .to.contain('[redacted]')
        .and.not.contain('word');
  });
  mistake(() => P.id.shadow('x'), 'The argument of shadow');
  mistake(() => P.map({}).shadow(P.string).strict(), 'call shadow after');
});

describe('the option caller', () => {
  const shown = (caller, options) =>
    heard(() => thrown(() => permit({ a: 'x' }, { a: P.id }, { caller, ...options })))[0].caller;
  it('is shown as a preview is', () =>
    same(
      ['ios/3.1', 'billing-service/12.40.113', 'ann@example.com', 'x'.repeat(9000), 'a\nb'].map((name) =>
        shown(name),
      ),
      ['ios/3.1', 'billing-service/12.40.113', 'string(15)', 'string(9000)', 'a\\u000ab'],
    ));
  it('is hidden by logValues', () => same(shown('web', { logValues: false }), 'string(3)'));
  it('names nobody if a client has sent no text', () =>
    same(
      [['a'], {}, null, ''].map((name) => shown(name)),
      Array(4).fill(undefined),
    ));
  it('reaches the policy', () => {
    const onInvalid = ({ caller }) => (caller === 'web' ? 'raise' : 'ignore');
    same(permit({ a: 'x' }, { a: P.id }, { onInvalid, caller: 'ios' }), { a: 'x' });
    expect(() => permit({ a: 'x' }, { a: P.id }, { onInvalid, caller: 'web' })).to.throw();
  });
  mistake(() => permit({}, {}, { caller: () => 'web' }), 'The option caller');
});
