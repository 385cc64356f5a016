import js from '@eslint/js';
import regexp from 'eslint-plugin-regexp';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// From the top. A layer imports only those below it.
const LAYERS = [
  'cli',
  'adapters',
  'openapi',
  'imports',
  'client',
  'http',
  'report',
  'permit',
  'interop',
  'policy',
  'parsers',
  'schema',
  'encode',
  'engine',
  'form',
  'core',
];
const ENTRIES = ['index', 'p', 'dates', 'json-schema', 'io-ts'];
const NEEDS_NODE = ['lib/adapters/{express,fastify,koa,nest,node,node-http}/**'];

const frameworks = {
  regex: '^(express|fastify|koa|hono|@opentelemetry)(/|$)',
  allowTypeImports: true,
  message: 'Optional peers are imported for their types only.',
};
const nodeModules = {
  regex: '^node:',
  message: 'Only the command and the adapters of Node frameworks may need Node.',
};
const wholeLibraries = {
  regex: '^(fp-ts|io-ts-types|date-fns)$',
  message: 'Import single files: an index is slow to load.',
};

function restrict(files, patterns) {
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

function upwardsOf(layer) {
  const above = LAYERS.slice(0, LAYERS.indexOf(layer)).map((name) => `${name}/`);
  const names = [...above, ...ENTRIES.map((name) => `${name}\\.js$`)];
  return {
    regex: `^(\\.\\./)+(${names.join('|')})`,
    message: `${layer}/ may only import the layers below it.`,
  };
}

export default defineConfig(
  { ignores: ['dist/', 'coverage/', '.examples/', '**/node_modules/'] },
  js.configs.recommended,
  regexp.configs['flat/recommended'],
  {
    languageOptions: { globals: globals.nodeBuiltin },
    rules: {
      // Patterns that go into JSON Schema have no flags, and must mean the same in other dialects.
      'regexp/use-ignore-case': 'off',
      'regexp/prefer-d': 'off',
      'regexp/prefer-w': 'off',
    },
  },
  { files: ['spec/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['spec/toolchains/jest/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: { ...globals.node, ...globals.jest } },
  },
  { files: ['**/*.{ts,mts}'], extends: [typescript.configs.recommended] },
  {
    files: ['lib/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked, typescript.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
      // Arguments are checked for callers whose types are wrong or absent.
      '@typescript-eslint/no-unnecessary-condition': 'off',
      // Each overload has a doc comment of its own.
      '@typescript-eslint/unified-signatures': 'off',
      'regexp/no-super-linear-move': 'error',
    },
  },
  {
    files: ['lib/core/**', 'lib/engine/compile/**'],
    rules: { '@typescript-eslint/consistent-type-assertions': 'off' },
  },
  restrict(['lib/*.ts'], [frameworks, nodeModules, wholeLibraries]),
  LAYERS.map((layer) =>
    restrict([`lib/${layer}/**`], [upwardsOf(layer), frameworks, nodeModules, wholeLibraries]),
  ),
  restrict(['lib/cli/**'], [upwardsOf('cli'), frameworks, wholeLibraries]),
  restrict(NEEDS_NODE, [upwardsOf('adapters'), frameworks, wholeLibraries]),
);
