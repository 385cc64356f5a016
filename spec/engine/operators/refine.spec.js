import { expect } from 'chai';
import { P, permit } from 'stronger-params';
import { issues, logged, mistake, same, table } from '../../support/cases.js';

const fields = P.map({
  email: P.email,
  password: P.string.required(),
  again: P.string.sentAs('password_again'),
  from: P.id,
  to: P.id,
});
const matching = [
  ({ password, again }) => password === again,
  'must match',
  { path: ['again'], code: 'mismatch', needs: ['password', 'again'] },
];
const ordered = [({ from = 0, to = Infinity }) => from <= to, 'must be in order', { needs: ['from', 'to'] }];

table('refine with needs', fields.refine(...ordered).refine(...matching), ({ reads, refuses }) => {
  reads({ password: 'a', password_again: 'a' }, { password: 'a', again: 'a' });
  refuses({ password: 'a' }, 'incorrect password_again', /must match/);
  refuses(
    { email: 'x', password: 'a', from: 2, to: 1 },
    'invalid email, incorrect, incorrect password_again',
  );
  refuses({ password: 'a', password_again: 1, from: 'x', to: 1 }, 'invalid password_again, invalid from');
  refuses({ password_again: 'b' }, 'missing password');
  refuses('text', 'invalid');
});

describe('refine', () => {
  it('gives the issue its code', () =>
    same(fields.refine(...matching).parse({ password: 'a' }).left[0].code, 'mismatch'));

  it('waits for all fields without needs', () =>
    same(issues(fields.refine(() => false, 'no', { path: ['to'] }).parse({ password: 1 })), [
      'invalid password',
    ]));

  it('shows the predicate only the fields that it needs', () => {
    const seen = [];
    const parser = fields.refine((value) => seen.push(value) > 0, 'no', { needs: ['from', 'to'] });
    parser.parse({ password: 'a', from: '1' });
    parser.parse({ password: 1, from: '1' });
    same(seen, [{ from: 1 }, { from: 1 }]);
  });

  it('does not run on fields that were not read, or whose issues were cut off', () => {
    const never = () => expect.fail('it ran');
    const union = P.tagged('type', { a: { n: P.id.required() } });
    same(issues(union.refine(never, 'no', { needs: ['n'] }).parse({ type: 'b', n: 1 })), ['incorrect type']);
    const either = P.or(P.map({ n: P.id.required() }), P.map({ m: P.id.required() }));
    same(issues(either.refine(never, 'no', { needs: ['n'] }).parse({ n: 'x', m: 'x' })), ['invalid']);
    const open = P.map({})
      .rest(P.id)
      .refine(never, 'no', { needs: ['n'] });
    same(issues(open.parse({ n: 'x' })), ['invalid n']);
    const long = P.map({ ids: [P.id], n: P.id }).refine(never, 'no', { needs: ['n'] });
    same(long.parse({ ids: Array(200).fill('x'), n: 'x' }).left.length, 100);
  });

  it('runs on an unticked box, but on no other default', () => {
    const ticked = (parser) => issues(P.map({ terms: parser.refine(Boolean, 'must be ticked') }).parse({}));
    same(
      [ticked(P.checkbox), ticked(P.flag.transform(Number)), ticked(P.boolean.default(false))],
      [['incorrect terms'], ['incorrect terms'], []],
    );
    same(logged({}, { terms: P.checkbox.refine(Boolean, 'no') }).value, { terms: false });
  });

  it('keeps its options when maps are joined', () =>
    same(
      issues(
        fields
          .refine(...matching)
          .and(P.map({ n: P.id }))
          .parse({ password: 'a', n: 'x' }),
      ),
      ['invalid n', 'incorrect password_again'],
    ));

  it("puts a path into an array at the client's index", () => {
    const lines = P.array({ n: P.id }).refine(() => false, 'no', { path: [1, 'n'] });
    same(issues(lines.parse({ 4: { n: 1 }, 9: { n: 2 } })), ['incorrect 9/n']);
  });

  it('goes on with the converted map in log-only mode, and logs no value', () => {
    const pair = P.map({ first: P.string, second: P.string, n: P.id }).refine(() => false, 'no', {
      path: ['second'],
    });
    const { value, lines } = logged({ first: 'a', second: 'hunter2', n: '1', admin: true }, pair);
    same(value, { first: 'a', second: 'hunter2', n: 1 });
    expect(lines.join()).to.contain('second no').and.not.contain('hunter2');
    same(
      issues(() => permit({}, pair.enforce(), { onInvalid: 'log' })),
      ['incorrect second'],
    );
  });

  mistake(() => fields.refine(() => true, 'no', { needs: ['agian'] }), /one of the map's/);
  mistake(
    () => fields.refine(...matching).refine(() => true, 'no', { needs: ['agian'] }),
    /one of the map's/,
  );
  mistake(() => fields.refine(() => true, 'no', { needs: 'again' }), /array of fields/);
  mistake(() => P.id.refine(() => true, 'no', { needs: [] }), /only for a map/);
  mistake(() => P.id.refine(() => true, 'no', { path: 'a' }), /path/);
  mistake(() => P.id.refine(() => true, 'no', { code: '' }), /code/);
  mistake(() => P.id.refine(() => true, 'no', { paths: [] }), /no option "paths"/);
});
