import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** What each folder of src may import. */
const MAY_IMPORT = {
  formats: [],
  api: ['formats'],
  engine: ['api', 'formats'],
  kube: ['formats'],
  controller: ['engine', 'kube', 'api', 'formats'],
  import: ['engine', 'api', 'formats'],
  editor: ['engine', 'api', 'formats'],
};
const FOLDERS = [...Object.keys(MAY_IMPORT), 'cli'];
const PURE = ['formats', 'api', 'engine'];

const layering = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const forbidden = FOLDERS.filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [{ regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: 'Imports point one way.' }];
  const pure = PURE.includes(folder);
  if (pure)
    patterns.push({ regex: '^(node:(?!crypto$|vm$|buffer$|process$)|pino|@kubernetes)', message: 'No I/O here.' });
  return {
    files: [`src/${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', ...(pure ? ['process', 'fetch', 'console', 'setTimeout'] : [])],
    },
  };
});

export default defineConfig(
  { ignores: ['dist'] },
  {
    files: ['**/*.{js,ts,tsx}'],
    extends: [js.configs.recommended, ts.configs.recommended],
    rules: { 'no-undef': 'off' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      complexity: ['error', { max: 20, variant: 'modified' }],
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'max-depth': ['error', 4],
      'max-lines-per-function': ['error', { max: 80, skipComments: true, skipBlankLines: true }],
      'max-params': ['error', 5],
    },
  },
  layering,
);
