// What it costs to type-check the same declarations with us and with Zod: the result and the input of each.
// And the same as the body and answer of endpoints, with one client and a call of each, and with their handlers too.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { duration, printTable } from './timing.js';

const COUNTS = [20, 200];
const ROUNDS = 5;

// Each declaration has keys of its own, or the compiler would work it out only once.
const DECLARATIONS = {
  ours: {
    head: `import { P, type Infer, type Input } from '../../../dist/index.js';`,
    each: (n) => `P.map({
      id${n}: P.id.required(), name: P.text.and(P.length({ max: 80 })).required(), size: P.id.default(20),
      status: P.enum('open', 'closed${n}'), at: P.datetime.nullable(), length: P.string.transform((text) => text.length),
      lines: P.array({ sku${n}: P.string.required(), count: P.id.default(1) }).required(),
      payment: P.tagged('type', { card: { token${n}: P.string.required() }, cash: {} }),
    })`,
    patch: `.omit('payment').partial()`,
  },
  zod: {
    head: `import * as z from 'zod'; type Infer<T> = z.output<T>; type Input<T> = z.input<T>;`,
    each: (n) => `z.object({
      id${n}: z.int(), name: z.string().max(80), size: z.int().default(20),
      status: z.enum(['open', 'closed${n}']).optional(), at: z.date().nullable().optional(), length: z.string().transform((text) => text.length).optional(),
      lines: z.array(z.object({ sku${n}: z.string(), count: z.int().default(1) })),
      payment: z.discriminatedUnion('type', [z.object({ type: z.literal('card'), token${n}: z.string() }), z.object({ type: z.literal('cash') })]).optional(),
    })`,
    patch: `.omit({ payment: true }).partial()`,
  },
};

function sourceOf({ head, each, patch }, count) {
  const uses = Array.from({ length: count }, (_, n) => {
    const value = (length) => `{ id${n}: 1, name: 'a', size: 1, status: 'open', at: null, length: ${length},
      lines: [{ sku${n}: 'a', count: 1 }], payment: { type: 'card', token${n}: 'a' } }`;
    return `const order${n} = ${each(n)};
      const patch${n} = order${n}${patch};
      export const read${n}: Infer<typeof order${n}> = ${value('1')};
      export const written${n}: Input<typeof order${n}> = ${value("'a'")};
      export const patched${n}: Input<typeof patch${n}> = { name: 'a' };`;
  });
  return [head, ...uses].join('\n');
}

function clientSourceOf(count) {
  const { head, each } = DECLARATIONS.ours;
  const all = (make) => Array.from({ length: count }, (_, n) => make(n)).join('\n');
  return `${head}
    import { client } from '../../../dist/client/index.js';
    import { endpoint } from '../../../dist/http/index.js';
    ${all(
      (n) => `const order${n} = ${each(n)};
        const put${n} = endpoint({
          method: 'PUT', url: '/orders${n}/:key${n}', path: { key${n}: P.bigid }, query: { page${n}: P.id.default(1) },
          body: order${n}, returns: { 200: order${n}, 404: null }, responses: { 401: null },
        });`,
    )}
    const api = client({ ${all((n) => `put${n},`)} }, { baseUrl: '' });
    ${all(
      (
        n,
      ) => `const answer${n} = await api.put${n}({ path: { key${n}: 7n }, body: { id${n}: 1, name: 'a', lines: [{ sku${n}: 'a' }] } });
        export const id${n}: number = answer${n}.status === 200 ? answer${n}.body.id${n} : 0;`,
    )}`;
}

/** Endpoints in tens, with their handlers and a client. They share a path field and an answer, by a group or each by itself. */
function apiSourceOf(count, isGrouped) {
  const { head, each } = DECLARATIONS.ours;
  const all = (make) => Array.from({ length: count }, (_, n) => make(n)).join('\n');
  const tree = (leaf, wrap = (inner) => inner) =>
    `{ ${Array.from({ length: count / 10 }, (_, g) => `g${g}: ${wrap(`{ ${Array.from({ length: 10 }, (_, n) => leaf(10 * g + n)).join()} }`)}`).join()} }`;
  const [url, path, returns] = isGrouped ? ['', '', ''] : ['/teams/:team', 'team: P.id,', `'4XX': problem,`];
  const inGroup = (inner) =>
    `group({ url: '/teams/:team', path: { team: P.id }, returns: { '4XX': problem } }, ${inner})`;
  return `${head}
    import { handler } from '../../../dist/adapters/fetch/index.js';
    import { client } from '../../../dist/client/index.js';
    import { endpoint, group } from '../../../dist/http/index.js';
    const problem = P.map({ reason: P.string.required() });
    ${all(
      (n) => `const order${n} = ${each(n)};
        const put${n} = endpoint({
          method: 'PUT', url: '${url}/orders${n}/:key${n}', path: { ${path} key${n}: P.bigid }, body: order${n}, returns: { ${returns} 200: order${n} },
        });`,
    )}
    const endpoints = ${tree((n) => `put${n}`, isGrouped ? inGroup : undefined)};
    handler(endpoints, ${tree((n) => `put${n}: ({ path, body, context }) => ({ status: 200, body: { id${n}: path.team + context, name: body.name, lines: [] } })`)}, {
      before: (request: Request) => (request.url ? { context: 1 } : { status: 401, body: { reason: '' } }),
    });
    const api = client(endpoints, { baseUrl: '', throwOnError: true });
    ${all(
      (n) =>
        `export const id${n}: number = (await api.g${Math.floor(n / 10)}.put${n}({ path: { team: 1, key${n}: 7n }, body: { id${n}: 1, name: 'a', lines: [] } })).body.id${n};`,
    )}`;
}

const SOURCES = {
  ours: (count) => sourceOf(DECLARATIONS.ours, count),
  zod: (count) => sourceOf(DECLARATIONS.zod, count),
  client: clientSourceOf,
  api: (count) => apiSourceOf(count, false),
  grouped: (count) => apiSourceOf(count, true),
};

function checked(file) {
  const options = { strict: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] };
  const program = ts.createProgram([file], options);
  program.getTypeChecker();
  const start = process.cpuUsage();
  const [error] = program.getSemanticDiagnostics(program.getSourceFile(file));
  const { user, system } = process.cpuUsage(start);
  if (error) throw new Error(`${file}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`);
  return { instantiations: program.getInstantiationCount(), nanoseconds: (user + system) * 1000 };
}

const folder = new URL('node_modules/.types/', import.meta.url);
mkdirSync(folder, { recursive: true });
const rows = [['library', 'declarations', 'instantiations', 'CPU time']];
for (const count of COUNTS) {
  const subjects = Object.entries(SOURCES).map(([name, source]) => {
    const file = fileURLToPath(new URL(`${name}.mts`, folder));
    writeFileSync(file, source(count));
    return { name, file, runs: [] };
  });
  for (let round = 0; round < ROUNDS; round++)
    for (const { file, runs } of subjects) runs.push(checked(file));
  for (const { name, runs } of subjects) {
    const best = Math.min(...runs.map(({ nanoseconds }) => nanoseconds));
    rows.push([name, count, runs[0].instantiations, duration(best)]);
  }
}
printTable(rows);
