// WebAssembly, and NEON under qemu, against the native build: every operator in every mode, the library, and meshes.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { loadKiln } from '../dist/kiln.js';
import { build, formula, kilnCommand, root, run, writePack, writeRecipe } from './support.js';

function hashOf(array) {
    let hash = 2166136261;
    for (const byte of new Uint8Array(array?.buffer ?? 0)) hash = Math.imul(hash ^ byte, 16777619);
    return hash >>> 0;
}

/** The lines that tests/ports/dump prints. */
function dumpWith(kiln, { pack, size, meshes }) {
    const bytes = readFileSync(pack);
    return kiln.names(bytes).flatMap((name) => {
        const recipe = kiln.load(bytes, name);
        const lines = ['uint8', 'uint16', 'float32'].flatMap((type) =>
            Object.values(recipe.bake({ size, type })).map(({ name: output, data }) =>
                `${name} ${output} ${8 * data.BYTES_PER_ELEMENT} ${hashOf(data)}`));
        for (const { indices, positions, normals, tangents, colors, uvs } of meshes ? recipe.build() : [])
            lines.push(`${name} part ${[indices, positions, normals, tangents, colors, uvs[0]].map(hashOf).join(' ')}`);
        recipe.free();
        return lines;
    });
}

const dumpBy = ([program, ...args], { pack, size }) => run(program, [...args, pack, ...size, 2]).trim().split('\n');

/** One recipe for each operator, with an output for its defaults and for each of its choices. */
function operatorRecipes() {
    const content = { image: { bitmap: '#..# .##. #...' }, colorize: { keys: [[0, '#102030'], [1, '#f0c080']] } };
    const rows = JSON.parse(kilnCommand('ops', '--json')).filter((row) => 'tiles' in row);
    return rows.map(({ name, parameters }) => {
        const input = parameters.some((parameter) => parameter.name === 'input') ? { input: '#/operators/noise' } : {};
        const modes = parameters.flatMap(({ name, choices = [] }) => choices.map((choice) => ({ [name]: choice })));
        const nodes = [{}, ...modes].map((mode) => ({ operator: name, parameters: { ...input, ...content[name], ...mode } }));
        return writeRecipe(name, {
            operators: { noise: { operator: 'noise', parameters: { input: '#/operators/at' } }, at: { operator: 'position' },
                ...nodes },
            outputs: Object.fromEntries(nodes.map((_, i) => [`mode${i}`, { $ref: `#/operators/${i}`, channels: 'rgba' }])),
        });
    });
}

/** Where instruction sets are apt to differ: every pair of awkward numbers, through each operation on lanes. */
function awkwardRecipes() {
    const bits = [0, 1, 0x007fffff, 0x3effffff, 0x3f000000, 0x3fc00000, 0x4affffff, 0x4b000001, 0x4f000000, 0x7f7fffff,
        0x7f800000, 0x7fc00000].flatMap((size) => [size, size + 2 ** 31]);
    const pick = (t) => bits.reduce((rest, word, i) => `int(${t} * ${bits.length}.0) == ${i} ? ${word}u : (${rest})`, '0u');
    return [
        'vec4(min(x, y), max(x, y), floor(x), sqrt(x))',
        'vec4(x + y, x * y, x / y, x < y ? x : y)',
        'vec4(float(int(x)), float(uint(x)), float(x == y), float(x <= y))',
        'vec4(sin(x), exp2(x), log2(x), pow(x, y))',
        'vec4(sign(x / y), atan(x, y), mod(x, y), step(sqrt(x), y))',
    ].map((code, i) => writeRecipe(`awkward${i}`, formula(
        `float x = uintBitsToFloat(${pick('uv.x')}); float y = uintBitsToFloat(${pick('uv.y')}); return ${code};`)));
}

function recipesIn(folder) {
    return readdirSync(join(root, folder)).filter((file) => file.endsWith('.oll')).map((file) => join(root, folder, file));
}

const shape = (primitive, ...filters) => ({ meshes: { shape: { primitive, filters } } });
const meshRecipes = Object.entries({
    smooth: shape('cube', { filter: 'bevel' }, { filter: 'subdivide', parameters: { levels: 2 } }),
    greebled: shape('geosphere', { filter: 'greeble' }),
    carved: { meshes: { tool: { primitive: 'torus' }, ...shape('sphere',
        { filter: 'csg', parameters: { operation: 'difference', with: '#/meshes/tool' } }).meshes } },
}).map(([name, recipe]) => writeRecipe(name, recipe));

// Sizes that are no multiple of a vector, a span or a band.
const suites = [
    { name: 'the library', pack: join(build, 'materials.kiln'), size: [45, 35] },
    { name: 'every operator', pack: writePack('operators', operatorRecipes()), size: [37, 34] },
    { name: 'the OLL cases', pack: writePack('cases', recipesIn('tests/data/oll')), size: [267, 9] },
    { name: 'awkward numbers', pack: writePack('awkward', awkwardRecipes()), size: [24, 24] },
    { name: 'meshes', pack: writePack('meshes', meshRecipes), size: [8, 8], meshes: true },
];

function assertSame(found, expected) {
    assert.ok(expected.length > 2);
    assert.deepEqual(found.filter((line, i) => line !== expected[i]), []);
    assert.equal(found.length, expected.length);
}

for (const suite of suites) {
    let lines;
    const native = () => (lines ??= dumpBy([join(build, 'ports/dump')], suite));
    test(`WebAssembly: ${suite.name}`, async () => {
        assertSame(dumpWith(await loadKiln({ meshes: suite.meshes }), suite), native());
    });
    test(`NEON: ${suite.name}`, () => {
        assertSame(dumpBy(['qemu-aarch64', join(build, 'ports/aarch64/dump')], suite), native());
    });
}

test('the tiny module bakes twenty materials, and fits in 64 KB with them', async () => {
    const wasm = join(build, 'kiln-tiny.wasm');
    const suite = { pack: join(build, 'twenty.kiln'), size: [19, 7] };
    const kiln = await loadKiln({ wasm });
    assert.equal(kiln.names(readFileSync(suite.pack)).length, 20);
    assertSame(dumpWith(kiln, suite), dumpBy([join(build, 'ports/dump')], suite));
    const size = gzipSync(readFileSync(wasm)).length + gzipSync(readFileSync(suite.pack)).length;
    assert.ok(size <= 65536, `${size} bytes`);
});
