import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig } from 'eslint/config'
import { builtinModules } from 'node:module'
import tseslint from 'typescript-eslint'

/** @param {string[]} group @param {string} message */
const forbid = (group, message) => ({
  'no-restricted-imports': /** @type {['error', object]} */ (['error', { patterns: [{ group, message }] }]),
})
const node = ['node:*', ...builtinModules.map((name) => `/${name}`), 'electron']

export default defineConfig(
  { ignores: ['out', 'dist', 'test-results'] },
  js.configs.recommended,
  tseslint.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // The type checker knows the globals.
      'no-undef': 'off',
      '@typescript-eslint/restrict-template-expressions': [
        'error',
        { allowNumber: true, allowNullish: true },
      ],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // Indexing an array can give undefined although its type says not.
      '@typescript-eslint/no-unnecessary-condition': 'off',
    },
  },
  { files: ['tests/**'], extends: [tseslint.configs.disableTypeChecked] },
  {
    files: ['src-shared/**'],
    rules: {
      ...forbid(
        [...node, '**/src-main/**', '**/src-renderer/**', 'react', 'react-dom', '@xyflow/*'],
        'src-shared runs everywhere: no Node, Electron, React or app code.',
      ),
      'no-restricted-globals': ['error', 'window', 'document', 'navigator', 'process', 'Buffer', 'require'],
    },
  },
  {
    files: ['src-renderer/**'],
    extends: [reactHooks.configs.flat.recommended],
    rules: forbid([...node, '**/src-main/**'], 'The renderer reaches the system through Host.'),
  },
)
