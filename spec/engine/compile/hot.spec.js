import { P, permit } from 'stronger-params';
import { compiler } from '../../../dist/engine/compile/for-specs.js';
import { issues, same } from '../../support/cases.js';

describe('a hot map', () => {
  const heated = (parser, input) => {
    for (let call = 0; call < 20_000; call++) parser.parse(input);
    return parser;
  };
  it('reads nothing that is added to Object.prototype later', () => {
    const parser = heated(P.map({ admin: P.boolean, id: P.id }), { id: 1 });
    let reads = 0;
    Object.defineProperty(Object.prototype, 'admin', { get: () => ++reads > 0, configurable: true });
    try {
      same([Object.keys(parser.assert({ id: 1 })), reads], [['id'], 0]);
    } finally {
      delete Object.prototype.admin;
    }
  });
  it('reads an own getter once', () => {
    let reads = 0;
    const input = Object.defineProperty({}, 'id', { get: () => `x${reads++}`, enumerable: true });
    same([issues(heated(P.map({ id: P.id }), { id: 1 }).parse(input)), reads], [['invalid id'], 1]);
  });
  it('takes any key as text', () => {
    const keys = ['"]; throw 1; //', "'", '\\', '\n\u2028', '${1}`', '*/', '', '0', '\ud800'];
    const input = Object.fromEntries(keys.map((key) => [key, key]));
    same(
      heated(P.map(Object.fromEntries(keys.map((key) => [key, P.literal(key)]))), input).assert(input),
      input,
    );
  });
  it('gives fresh results', () => {
    const input = { tags: ['a'], inner: {} };
    const result = heated(P.map({ tags: [P.string], inner: {} }), input).assert(input);
    same(
      [result, result === input, result.tags === input.tags, result.inner === input.inner],
      [input, false, false, false],
    );
  });
  it('gets code for up to 100 fields, and reads alike with more', () => {
    for (const size of [100, 101]) {
      const input = Object.fromEntries(Array.from({ length: size }, (_, n) => [`k${n}`, n]));
      const shape = P.map(Object.fromEntries(Object.keys(input).map((key) => [key, P.id])));
      const start = compiler.generated;
      for (let call = 0; call < 200; call++) same(permit(input, shape), input);
      same(compiler.generated - start, size === 100 && !compiler.forbidden ? 1 : 0);
    }
  });
});
