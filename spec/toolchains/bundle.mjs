// Rollup must leave out the members of P that are not used.
import { deepStrictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';

const SIGNS = ['a ULID', 'an email address', 'notScalar("json"'];

async function signsIn(file, fields) {
  writeFileSync(
    'use.mjs',
    `import { P, permit } from 'stronger-params'; export default (x) => permit(x, { id: P.id.required(), ${fields} });`,
  );
  const bundle = await rollup({ input: 'use.mjs', plugins: [nodeResolve(), commonjs()] });
  const { output } = await bundle.write({ file });
  deepStrictEqual((await import(file)).default({ id: '7' }), { id: 7 });
  return SIGNS.filter((text) => output[0].code.includes(text));
}

deepStrictEqual(await signsIn('./few.mjs', 'name: P.string, at: P.datetime'), []);
deepStrictEqual(await signsIn('./many.mjs', 'a: P.ulid, b: P.email, c: P.json({})'), SIGNS);
