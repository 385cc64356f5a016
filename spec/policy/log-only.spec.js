import { expect } from 'chai';
import { onViolation, P, permit } from 'stronger-params';
import { brief, issues, logged, nest, same, show, thrown } from '../support/cases.js';

describe('log-only mode', () => {
  const passes = (input, parser, wanted, options) =>
    it(`goes on from ${show(input)} with ${show(wanted)}`, () => {
      const { value, lines } = logged({ field: input }, { field: parser }, options);
      same([value, lines.length], [wanted === undefined ? {} : { field: wanted }, 1]);
    });
  const rows = P.array({ n: P.id });
  const file = new File(['abc'], 'a');

  passes('x', P.id, 'x');
  passes(null, P.id, null);
  passes(undefined, P.id.required(), undefined);
  passes('900', P.integer.and(P.lte(5)), '900');
  passes(
    '3',
    P.id.refine((n) => n > 5, 'no'),
    '3',
  );
  passes('2019-01-01', P.date.and(P.gte(new Date('2020-01-01'))), '2019-01-01');
  passes(file, P.file.and(P.byteLength({ max: 1 })), file);
  passes(['1', '2'], P.id, ['1', '2']);
  passes(['1', 'x'], [P.id], [1, 'x']);
  passes('1,x', P.list(P.id), [1, 'x']);
  passes('1,2', P.list(P.id).and(P.length(1)), [1, 2]);
  passes([{ n: '1', x: 1 }, { n: '2' }], rows.and(P.length(1)), [{ n: 1 }, { n: 2 }]);
  passes(
    { n: '1', x: 1 },
    P.map({ n: P.id }).refine(() => false, 'no'),
    { n: 1 },
  );
  passes(
    { n: 'x', x: 1 },
    P.map({ n: P.id }).transform(({ n }) => n.toFixed()),
    { n: 'x' },
  );
  passes({ $ne: null }, P.string, undefined);
  passes({ $ne: null }, P.anything.and(P.string), undefined);
  passes([{ $ne: null }], P.string, undefined);
  passes([['a']], P.string, undefined);
  passes([{ n: '1', x: 1 }, {}], P.length(1).and(rows), [{ n: 1 }, {}]);
  passes({ n: '1', x: true, y: {} }, P.record(P.stringLike).and(P.map({ n: P.id })), { n: 1 });
  passes({ $ne: null }, P.anything.refine(() => false, 'no').and(P.string), undefined);
  passes({ n: 'x', x: 1 }, P.map({ n: P.id }).and(P.anything), { n: 'x' });
  passes(() => 1, P.string, undefined);
  passes(['1', { $ne: null }, '2'], [P.id], [1, 2]);
  passes({ n: 1, x: 1 }, rows, undefined);
  passes({ a: '1', B: '2', aa: 'x' }, P.record(P.id, P.regexp(/a/)), { a: 1, aa: 'x' });
  passes({ n: 'x', x: 1 }, P.nil.or(P.map({ n: P.id })), { n: 'x' });
  passes({ b: 'x', x: 1 }, P.or(P.map({ a: P.id.required() }), P.map({ b: P.id })), { b: 'x' });
  passes({ x: 1 }, P.id.or(P.string), undefined);
  passes('{"n":"x","x":1}', P.json({ n: P.id }), { n: 'x' });
  passes('{"$ne":1}', P.json(P.id), '{"$ne":1}');
  passes({ n: '1', x: 1 }, { n: P.id }, { n: 1 }, { unknown: 'reject' });
  passes({ $ne: null }, P.string, { $ne: null }, { unknown: 'keep' });
  passes({ B: '2' }, P.record(P.id, P.regexp(/a/)), { B: '2' }, { unknown: 'keep' });

  it('converts past the 100th issue', () =>
    same(logged([...Array(500).fill('x'), '1'], [P.id]).value.slice(-2), ['x', 1]));
  it('gives something to read for invalid params as a whole', () => {
    for (const params of ['x', ['a'], [{ a: 1 }], 5]) same(logged(params, { a: P.id }).value, {});
    same(
      [logged({ a: 1 }, [P.id]).value, logged([{}], P.map({}).nullable()).value, logged({}, P.id).value],
      [[], {}, undefined],
    );
  });

  const raises = (params, shape, ...wanted) =>
    it(`raises ${wanted.join(', ')}`, () =>
      same(
        issues(() => logged(params, shape)),
        wanted,
      ));
  const role = P.enum('user').enforce();
  raises({ role: 'admin', age: 'x' }, { age: P.id, role }, 'incorrect role');
  raises({}, { role: role.required() }, 'missing role');
  raises({ a: { n: 'x' } }, { a: P.map({ n: P.id }).enforce() }, 'invalid a/n');
  raises({ role: 5 }, { role: P.nil.or(role).transform(String) }, 'invalid role');
  raises({ list: Array(300).fill('x'), role: 'admin' }, { list: [P.id], role }, 'incorrect role');
  raises([...Array(300).fill({ n: 'x' }), { role: 'admin' }], [{ n: P.id, role }], 'incorrect 300/role');
  raises({ a: { role: 'admin' } }, { a: P.or(P.map({ role }), P.map({ role, n: P.id })) }, 'invalid a');
  raises(['x'], { role: role.required() }, 'invalid');
  raises({ roles: 'admin' }, { roles: [P.lazy(() => role)] }, 'invalid roles');
  raises([{ role: 'admin' }, {}], P.length(1).and(P.array({ role })), 'incorrect');
  raises({ n: 'x' }, P.map({}).merge(P.map({ n: P.id }).enforce()), 'invalid n');
  raises({ roles: 'admin' }, { roles: [role] }, 'invalid roles');
  raises(new URLSearchParams(`a${'[]'.repeat(40)}=1`), {}, 'limit');
  it('raises a limit', () => {
    const endless = P.lazy(() => P.array(endless));
    same(
      thrown(() =>
        logged(
          nest(300, (inner) => [inner], []),
          endless,
        ),
      ).name,
      'ParameterLimitError',
    );
  });
  it('does not raise for a structure whose enforced field is optional', () =>
    same(logged({ a: 'x' }, { a: { role } }).value, { a: 'x' }));
  it('logs the rest beside an enforced issue', () => {
    const lines = [];
    thrown(() =>
      logged(
        { role: 'admin', age: 'x' },
        { age: P.id, role },
        { logger: { warn: (line) => lines.push(line) } },
      ),
    );
    same(
      lines.map((line) => line.split(': ')[1]),
      ['age must be an integer (received "x")'],
    );
  });
});

describe('onInvalid as a function', () => {
  const decided = (answer) => logged({ a: 'x' }, { a: P.id }, { onInvalid: () => answer });
  it('logs or ignores', () =>
    same(
      ['log', 'ignore'].map(decided).map(({ value, lines }) => [value, lines.length]),
      [
        [{ a: 'x' }, 1],
        [{ a: 'x' }, 0],
      ],
    ));
  it('raises on any other answer', () => {
    for (const answer of ['raise', 'warn', undefined, Promise.resolve('log')])
      same(
        issues(() => decided(answer)),
        ['invalid a'],
      );
  });
  it('is asked once, only about a violation, and without an action', () => {
    const asked = [];
    const options = { label: 'asked', onInvalid: (violation) => asked.push(violation) && 'ignore' };
    permit({ a: 1 }, { a: P.id }, options);
    permit({ a: 'x' }, { a: P.id }, options);
    same(asked, [
      {
        label: 'asked',
        issues: [
          { kind: 'invalid', code: 'id', path: ['a'], message: 'must be an integer', received: '"x"' },
        ],
      },
    ]);
  });
});

describe("unknown: 'warn'", () => {
  const warned = (params, shape) => {
    const heard = [];
    const stop = onViolation((violation) => heard.push([violation.action, ...brief(violation.issues)]));
    try {
      return { ...logged(params, shape, { unknown: 'warn' }), heard };
    } finally {
      stop();
    }
  };
  it('strips and logs at every depth, without raising', () => {
    const { value, lines } = logged(
      { rows: [{ n: '1', x: 'secret' }], y: 1 },
      { rows: P.array({ n: P.id }).transform((rows) => rows.length) },
      { unknown: 'warn', onInvalid: 'raise' },
    );
    same(value, { rows: 1 });
    same(
      lines.map((line) => line.split(']: ')[1]),
      [
        'rows/0/x is not a known parameter (received string(6)); y is not a known parameter (received number)',
      ],
    );
  });
  it('writes one line for issues and stripped keys', () => {
    const { lines, heard } = warned({ a: 'x', b: 1 }, { a: P.id });
    same(
      [lines.length, heard],
      [
        1,
        [
          ['log', 'invalid a'],
          ['warn', 'unrecognized b'],
        ],
      ],
    );
  });
  it('counts only the branch that is taken', () => {
    const inner = P.lazy(() => P.map({ n: P.id }));
    const shape = P.or(P.map({ inner, a: P.id }), P.map({ inner, b: P.id }));
    same(warned({ inner: { x: 1 }, a: 'x', b: 1 }, shape).heard, [
      ['warn', 'unrecognized inner/x', 'unrecognized a'],
    ]);
    same(warned({ inner: { x: 1 }, a: 'x', b: 'x' }, shape).heard[1], [
      'warn',
      'unrecognized inner/x',
      'unrecognized b',
    ]);
  });
  it('names at most 100 keys', () => same(warned(Array(500).fill({ x: 1 }), [{}]).heard[0].length, 101));
  it('hides the keys inside a sensitive value', () => {
    const { lines } = warned(
      { a: { hunter2: 1 }, b: { hunter3: { x: 1 } } },
      { a: P.map({}).sensitive(), b: P.record({}, P.string.sensitive()) },
    );
    expect(lines[0]).to.contain('a/[redacted]').and.not.to.contain('hunter');
  });
});
