// Run from the root of the repository, so that it reaches tests/editor too. Types are left to tsc: the rules that need
// them would take several times as long as all the others.
import js from '@eslint/js';
import hooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

const source = ['editor/src/**/*.{ts,tsx}'];

export default [
    { ignores: ['editor/dist'] },
    js.configs.recommended,
    { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
    ...typescript.configs.strict.map((config) => ({ ...config, files: source })),
    {
        files: source,
        plugins: { 'react-hooks': hooks },
        rules: {
            ...hooks.configs.recommended.rules,
            '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
        },
    },
];
