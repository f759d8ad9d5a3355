import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { KilnError, loadKiln } from '../dist/kiln.js';
import { Instance } from '../dist/wasm.js';
import { build, formula, writePack, writeRecipe } from './support.js';

const ramp = writeRecipe('ramp', {
    size: [4, 2],
    parameters: {
        gain: { default: 1, min: -0.1, max: 2500000, description: 'Of the ramp.' },
        tint: '#ff8000',
        mode: { default: 'up', choices: ['up', 'down'] },
        offset: [1, 2],
    },
    ...formula('vec4(uv.x * a.x, uv.y, b.y, 1)', { a: '#/parameters/gain', b: '#/parameters/tint' }),
});
const cube = writeRecipe('cube', { meshes: { box: { primitive: 'cube' } }, scene: { lifted: { mesh: '#/meshes/box', translate: [0, 3, 0] } } });
const pack = readFileSync(writePack('api', [ramp, cube], '--keep', 'descriptions,unused'));
const kiln = await loadKiln();

function assertRefuses(work, status, message) {
    assert.throws(work, (error) => {
        assert.ok(error instanceof KilnError, error);
        assert.equal(error.status, status);
        assert.match(error.message, message);
        return true;
    });
}

test('describes a pack and a recipe', () => {
    assert.deepEqual(kiln.names(pack), ['ramp', 'cube']);
    const recipe = kiln.load(pack, 'ramp');
    assert.deepEqual(recipe.outputs, [{ name: 'result', channels: 4, srgb: true, width: 4, height: 2 }]);
    assert.deepEqual(recipe.parameters, [
        { name: 'gain', type: 'scalar', value: 1, min: -0.1, max: 2500000, description: 'Of the ramp.' },
        { name: 'tint', type: 'color', value: '#ff8000' },
        { name: 'mode', type: 'choice', value: 'up', choices: ['up', 'down'] },
        { name: 'offset', type: 'vector', value: [1, 2] },
    ]);
});

test('bakes what was set, at pixel centres, in each type', () => {
    const recipe = kiln.load(pack, 'ramp').set('gain', 2).set('tint', [0, 0.25, 0]);
    const expected = [0.25, 0.75].flatMap((v) => [0.25, 0.75, 1.25, 1.75].flatMap((u) => [u, v, 0.25, 1]));
    const rounded = (top) => expected.map((value) => Math.round(Math.min(value, 1) * top));
    assert.deepEqual(recipe.bake({ type: 'float32' }).result.data, new Float32Array(expected));
    assert.deepEqual(recipe.bake({ type: 'uint16' }).result.data, new Uint16Array(rounded(65535)));
    assert.deepEqual(recipe.bake().result.data, new Uint8Array(rounded(255)));
    assert.deepEqual([...recipe.set('tint', '#003300').bake({ size: 1, channels: 3 }).result.data], [255, 128, 0x33]);
});

test('refuses bad calls and carries on', () => {
    const recipe = kiln.load(pack, 'ramp');
    assertRefuses(() => kiln.load(pack), 'bad-option', /ramp, cube/);
    assertRefuses(() => kiln.load('ramp.kiln'), 'bad-option', /bytes of a \.kiln/);
    for (let size = 0; size < pack.length; size += 7)
        assertRefuses(() => kiln.load(pack.subarray(0, size), 'ramp'), 'bad-input', /pack/);
    assertRefuses(() => recipe.set('gian', 1), 'bad-option', /did you mean "gain"/);
    assertRefuses(() => recipe.set('mode', 'left'), 'bad-option', /up/);
    assertRefuses(() => recipe.set('gain', undefined), 'bad-option', /a value is/);
    assertRefuses(() => recipe.bake({ outputs: ['albedo'] }), 'bad-option', /it has result/);
    assertRefuses(() => recipe.bake({ size: 1.5 }), 'bad-option', /whole number/);
    assertRefuses(() => recipe.bake({ type: 'half' }), 'bad-option', /float32/);
    assertRefuses(() => recipe.bake({ size: 65536 }), 'no-memory', /smaller/);
    assertRefuses(() => recipe.build(), 'unsupported', /meshes: true/);
    assert.equal(recipe.bake().result.data[0], 32);
    recipe.free();
    recipe.free();
    assertRefuses(() => recipe.bake(), 'bad-option', /freed/);
});

test('prints numbers in messages as C does', () => {
    const recipe = kiln.load(pack, 'ramp');
    const printed = [[-1, '-1'], [-0.125, '-0.125'], [-123456.7, '-123457'], [9999999, '1e+07'], [1.5e30, '1.5e+30']];
    for (const [number, text] of printed)
        assert.throws(() => recipe.set('gain', number), ({ message }) =>
            [text, '-0.1', '2.5e+06'].every((part) => message.split(/[ ;,]/).includes(part)));
});

test('reports progress, and stops when told to', () => {
    const recipe = kiln.load(pack, 'ramp');
    const seen = [];
    recipe.bake({ size: 512, progress: (done) => seen.push(done) });
    assert.ok(seen.length && seen.every((done, i) => done >= (seen[i - 1] ?? 0) && done <= 1));
    assertRefuses(() => recipe.bake({ size: 512, progress: () => false }), 'cancelled', /./);
    assertRefuses(() => recipe.bake({ size: 512, progress: () => recipe.free() }), 'bad-option', /progress/);
    assert.throws(() => recipe.bake({ size: 512, progress: () => JSON.parse('{') }), SyntaxError);
    assert.equal(recipe.bake().result.data[0], 32);
});

test('builds meshes', async () => {
    const [part, ...others] = (await loadKiln({ meshes: true })).load(pack, 'cube').build();
    assert.deepEqual([part.mesh, others, part.indices.length, part.positions.length], ['box', [], 36, 24 * 3]);
    assert.deepEqual([...part.matrix.slice(12)], [0, 3, 0, 1]);
    part.normals.forEach((normal, i) => assert.ok(normal === 0 || normal * part.positions[i] > 0));
});

test('has stack enough for a recipe at the nesting limit', () => {
    const operators = { n0: { operator: 'uvw_coordinate' } };
    for (let i = 1; i <= 510; i++) operators[`n${i}`] = { operator: 'transform', parameters: { input: `#/operators/n${i - 1}` } };
    const deep = writePack('deep', [writeRecipe('deep', { operators, outputs: { result: '#/operators/n510' } })]);
    assert.deepEqual([...kiln.load(readFileSync(deep)).bake({ size: 1, channels: 1 }).result.data], [128]);
});

test('the heap hands out blocks that do not overlap, and joins them again', async () => {
    const module = await WebAssembly.compile(readFileSync(new URL('../dist/kiln.wasm', import.meta.url)));
    const { allocate, release, memory } = (await Instance.of(module)).exports;
    const held = new Map();
    for (let i = 1, state = 1; i < 5000; i++) {
        state = (state * 48271) % 2147483647;
        release(held.get(state % 64)?.start ?? 0);
        held.delete(state % 64);
        const size = state % (2 << (i % 18)), start = allocate(size);
        assert.ok(start > 0 && start % 16 === 0 && start + size <= memory.buffer.byteLength);
        for (const other of held.values()) assert.ok(start >= other.end || start + size <= other.start);
        held.set(state % 64, { start, end: start + size });
    }
    const starts = [...held.values()].map(({ start }) => start), grown = memory.buffer.byteLength;
    starts.forEach((start) => release(start));
    assert.ok(allocate(grown - Math.min(...starts)));
    assert.equal(memory.buffer.byteLength, grown);
});

test('the tiny module refuses an operator that it lacks', async () => {
    const tiny = await loadKiln({ wasm: join(build, 'kiln-tiny.wasm') });
    const recipe = { operators: { a: { operator: 'matrix_multiply' } }, outputs: { a: '#/operators/a' } };
    assertRefuses(() => tiny.load(readFileSync(writePack('other', [writeRecipe('other', recipe)]))), 'bad-input', /./);
});
