// Run from the root of the repository, so that it reaches tests/editor too.
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import hooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

const source = ['editor/src/**/*.{ts,tsx}'];
const tsconfigRootDir = fileURLToPath(new URL('.', import.meta.url));

export default [
    { ignores: ['editor/dist'] },
    js.configs.recommended,
    { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
    ...typescript.configs.strictTypeChecked.map((config) => ({ ...config, files: source })),
    {
        files: source,
        languageOptions: { parserOptions: { projectService: true, tsconfigRootDir } },
        plugins: { 'react-hooks': hooks },
        rules: {
            ...hooks.configs.recommended.rules,
            '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
            '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
            '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
        },
    },
];
