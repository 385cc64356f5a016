// Rollup must leave out the members of P that are not used.
import { deepStrictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';

writeFileSync(
  'use.mjs',
  `import { P, permit } from 'stronger-params';
  export default (x) => permit(x, { id: P.id.required(), name: P.string, at: P.datetime });`,
);
const bundle = await rollup({ input: 'use.mjs', plugins: [nodeResolve(), commonjs()] });
const { output } = await bundle.write({ file: 'bundled.mjs' });
deepStrictEqual((await import('./bundled.mjs')).default({ id: '7' }), { id: 7 });
deepStrictEqual(
  ['a ULID', 'an email address', 'Must be JSON text'].filter((text) => output[0].code.includes(text)),
  [],
);
