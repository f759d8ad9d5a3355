// Usage: node choose-operators.js PACK...
// Prints chosen.h for web/wasm/chosen_operators.c: the operators that the recipes in those packs use.
import { readFileSync } from 'node:fs';
import { Instance } from '../dist/wasm.js';

const wasm = await Instance.of(await WebAssembly.compile(readFileSync(new URL('../dist/kiln.wasm', import.meta.url))));

function operatorsIn(pack) {
    return wasm.call((c) => {
        const bytes = wasm.put(pack);
        const names = wasm.list((index) => c.name(bytes, pack.length, index), (name) => name);
        return (names.length ? names : [0]).flatMap((name) => {
            const recipe = c.load(bytes, pack.length, name);
            wasm.check(recipe);
            const rows = wasm.list((index) => c.node(recipe, index), (row) => wasm.row(row));
            c.unload(recipe);
            return rows.filter(([family]) => family >= 0);
        });
    });
}

try {
    const rows = process.argv.slice(2).flatMap((path) => operatorsIn(readFileSync(path)));
    const lines = rows.map(([family, row, name]) => `CHOSEN(${family}, ${row}) /* ${wasm.text(name)} */`);
    console.log([...new Set(lines)].sort().join('\n'));
} catch (error) {
    console.error(`choose-operators: ${error.message}`);
    process.exitCode = 1;
}
