import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig } from 'eslint/config'
import { builtinModules } from 'node:module'
import tseslint from 'typescript-eslint'

/** @param {string[]} group @param {string} message */
const forbid = (group, message) => ({
  'no-restricted-imports': /** @type {['error', object]} */ (['error', { patterns: [{ group, message }] }]),
})
const EXHAUSTIVE = '@typescript-eslint/switch-exhaustiveness-check'
const node = ['node:*', ...builtinModules.map((name) => `/${name}`), 'electron']

/** A folder imports only from those before it. Folders that are listed together do not import each other. */
const LAYERS = {
  'src-shared': [
    ['base'],
    ['model'],
    ['network'],
    ['results'],
    ['solver', 'simulation'],
    ['evaluation'],
    ['planning', 'estimation'],
    ['diagram'],
    ['formats'],
    ['working'],
    ['report'],
  ],
  'src-renderer': [
    ['workers'],
    ['state'],
    ['host'],
    ['commands'],
    ['controls'],
    ['results'],
    ['import', 'inspector', 'planning', 'simulation'],
    ['canvas'],
    ['shell'],
  ],
}

/** Planning asks the evaluator, which chooses between the two. */
const ALSO_BARRED = { 'src-shared/planning': ['simulation', 'solver.solve'] }

const layerRules = Object.entries(LAYERS).flatMap(([root, layers]) =>
  layers.flatMap((layer, at) =>
    layer.map((folder) => {
      const path = `${root}/${folder}`
      const barred = [
        ...layers
          .slice(at)
          .flat()
          .filter((other) => other !== folder),
        ...Object.entries(ALSO_BARRED).flatMap(([key, more]) => (key === path ? more : [])),
        ...(root === 'src-shared' ? ['index', 'host', 'menus', 'examples'] : ['main']),
      ]
      // A selector, since the rule for imports overlooks import().
      const selector = `Literal.source[value=/^(\\.\\..)+(${barred.join('|')})\\b/]`
      const message = `${path} may import only from the layers before it: see docs/architecture.md.`
      return {
        files: [`${path}/**`],
        rules: {
          'no-restricted-syntax': /** @type {['error', object]} */ (['error', { selector, message }]),
        },
      }
    }),
  ),
)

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
      // A default would take in a new member of the union unseen.
      [EXHAUSTIVE]: ['error', { considerDefaultExhaustiveForUnions: false }],
    },
  },
  {
    // These pick a few of the many kinds of time or metric for a shortcut, and the default serves the rest.
    files: ['src-shared/solver/distributions/**', 'src-shared/solver/asked-metrics.ts'],
    rules: { [EXHAUSTIVE]: ['error', { considerDefaultExhaustiveForUnions: true }] },
  },
  layerRules,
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
