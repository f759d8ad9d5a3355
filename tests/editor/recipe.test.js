// Edits to the graph and the model. Where one should change no pixel, `kiln bake` is the judge.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { kilnCommand, makeFolder, root } from './harness.js';
import { randomChoices } from './random.js';
import { importSource } from './source.js';

const modules =
    'catalog clipboard curves declarations definitions dependencies gradient grouping meshes nodes outputs scene scope';
const page = await importSource('document/document', ...modules.split(' ').map((name) => `recipe/${name}`));
const { Document, Refusal, nodesOf } = page;

const rows = JSON.parse(kilnCommand('ops', '--json'));
const [operators, meshPrimitives, meshFilters] = [undefined, 'primitive', 'filter'].map((kind) =>
    rows.filter(({ mesh }) => mesh === kind),
);
const catalog = new page.Catalog({ operators, meshPrimitives, meshFilters, materialMembers: [], inputTransform: [] });

const recipeOf = (members) => new Document(JSON.stringify(members, null, 2));
const plain = (recipe) => JSON.parse(recipe.text);
const node = (operator, parameters) => ({ operator, parameters });
const origin = { x: 0, y: 0 };

/** The library's recipes name their imports by path, which holds only in the library's own folder. */
function readRecipe(path) {
    return new Document(readFileSync(path, 'utf8').replace(/"([\w/]+)\.oll"/g, '"$1"'));
}

/** Bakes all the recipes in one run, and checks that each gives the files that the first does. */
function assertSamePixels(recipes, message) {
    const folder = makeFolder(Object.fromEntries(recipes.map(({ text }, i) => [`${i}.oll`, text])));
    kilnCommand(
        'bake',
        ...recipes.map((_, i) => join(folder, `${i}.oll`)),
        '--size',
        16,
        '--format',
        'png16',
        '--threads',
        1,
        '-o',
        folder,
    );
    const [first, ...others] = recipes.map((_, i) =>
        readdirSync(join(folder, `${i}`)).map((name) => [name, readFileSync(join(folder, `${i}`, name), 'base64')]),
    );
    assert.ok(first.length > 0);
    others.forEach((files, i) => assert.deepEqual(files, first, `${message ?? ''} ${recipes[i + 1].text}`));
}

const chain = recipeOf({
    parameters: { level: 0.4 },
    operators: {
        noise: node('perlin'),
        tone: node('levels', { position: { $ref: '#/operators/noise' }, gamma: '#/parameters/level' }),
        last: node('invert', { input: '#/operators/tone' }),
    },
    outputs: { base_color: { $ref: '#/operators/last', channels: 'rgba' }, height: '#/operators/tone' },
});

const calling = recipeOf({
    parameters: { level: 0.4, ink: '#2a5d8f' },
    filters: { ripple: { parameters: { depth: '#/parameters/level' }, code: ['input + depth * sin(TAU * uv.x)'] } },
    subroutines: {
        paving: {
            parameters: {
                input: {},
                unused: {},
                rows: { type: 'int', default: 3 },
                bond: { choices: ['stack', 'running'] },
                tint: { type: 'color', default: [0.5, 0.2, 0.1] },
                same: '#/parameters/rows',
            },
            operators: {
                noise: node('bricks', {
                    count: '#/parameters/same',
                    bond: '#/parameters/bond',
                    gap: '#/parameters/unused',
                }),
                wavy: node('ripple', { input: '#/operators/noise' }),
                sum: node('expression', {
                    a: '#/parameters/bond',
                    b: '#/parameters/tint',
                    c: '#/parameters/ink',
                    d: '#/operators/wavy',
                    code: '(a + b + c + d) / 4',
                }),
                mixed: node('mix', { a: '#/parameters/input', b: '#/operators/sum', amount: '#/parameters/tint' }),
            },
            outputs: { color: '#/operators/mixed', tint: '#/parameters/tint', through: '#/parameters/input' },
        },
    },
    operators: {
        noise: node('perlin'),
        wall: node('paving', { input: '#/operators/noise', rows: 2.7, bond: 'running', tint: '#80c040' }),
    },
    outputs: {
        base_color: { $ref: '#/operators/wall', channels: 'rgba' },
        emission: '#/operators/wall/tint',
        height: '#/operators/wall/through',
    },
});

test('references follow a node through any name', () => {
    const names = ['a/b', 'a~1b', '~', '__proto__', '10', '"\\', '<b>', 'name', 'extras', 'parameters', 'é 😀'];
    const renamed = [calling];
    names.forEach((name, i) => renamed.push(page.renameNode(renamed[i], null, names[i - 1] ?? 'wall', name)));
    const fed = page.renameNode(page.renameNode(calling, null, 'wall', 'extras'), null, 'noise', 'x/y');
    assertSamePixels([...renamed, fed]);
    assert.throws(() => page.renameNode(chain, null, 'tone', 'last'), Refusal);
});

test('names in text, in extras and in other scopes are no references', () => {
    const members = {
        operators: { a: { operator: 'disc' }, label: node('text', { text: '#/operators/a' }) },
        subroutines: { s: { operators: { a: { operator: 'disc' } }, output: '#/operators/a' } },
        extras: { note: '#/operators/a' },
    };
    const expected = { ...members, operators: { b: members.operators.a, label: members.operators.label } };
    assert.deepEqual(plain(page.renameNode(recipeOf(members), null, 'a', 'b')), expected);
});

test('callers follow the parameters, outputs and names of subroutines and filters', () => {
    let recipe = page.renameParameter(calling, ['subroutines', 'paving'], 'rows', 'courses');
    recipe = page.renameParameter(recipe, [], 'level', 'amount');
    recipe = page.renameParameter(recipe, ['filters', 'ripple'], 'depth', 'height');
    recipe = page.renameOutput(recipe, 'paving', 'tint', 'glaze');
    recipe = page.renameDefinition(recipe, catalog, 'filters', 'ripple', 'swell');
    recipe = page.renameDefinition(recipe, catalog, 'subroutines', 'paving', 'yard');
    assert.doesNotMatch(recipe.text, /rows|level|depth|ripple|paving/);
    assertSamePixels([calling, recipe]);
    assert.throws(() => page.renameDefinition(calling, catalog, 'filters', 'ripple', 'perlin'), Refusal);
    assert.throws(() => page.renameParameter(calling, [], 'ink', 'tint'), Refusal);
});

test('loops and recursion are refused', () => {
    const from = (key) => ({ table: 'operators', key });
    assert.throws(() => page.connect(chain, null, from('last'), 'noise', 'warp'), Refusal);
    assert.throws(() => page.connect(chain, null, from('tone'), 'tone', 'gamma'), Refusal);
    assert.throws(() => page.addNode(calling, 'paving', 'paving', origin), Refusal);
    assert.throws(() => page.group(chain, catalog, null, ['noise', 'last']), /"tone" lies between/);
});

test('what read a removed node goes back to its default', () => {
    const { operators: left, outputs } = plain(page.removeNodes(chain, null, ['tone']));
    assert.deepEqual(left, { noise: { operator: 'perlin' }, last: { operator: 'invert' } });
    assert.deepEqual(Object.keys(outputs), ['base_color']);
});

test('a published file gets new nodes and wires in its own spelling', () => {
    const published = recipeOf({
        operations: { n0: { operation: 'position' } },
        outputs: { rgb: { $ref: '#/operations/n0' } },
    });
    const [added, key] = page.addNode(published, null, 'abs', origin);
    const wired = page.connect(added, null, { table: 'operators', key: 'n0' }, key, 'input');
    assert.deepEqual(plain(wired).operations.abs, {
        operation: 'abs',
        parameters: { input: { $ref: '#/operations/n0' } },
    });
});

test('the layout never displaces the extras of the author', () => {
    for (const extras of ['mine', [1], { layout: 7 }]) {
        const [added] = page.addNode(recipeOf({ extras }), null, 'disc', { x: 3, y: 4 });
        assert.deepEqual(plain(added).extras, extras);
        assert.deepEqual(plain(added).asset.extras.layout.operators.disc, [3, 4]);
    }
});

test('every operator bakes the same with all of its parameters exposed, and with those removed again', () => {
    const kinds = catalog.operators.filter(({ name }) => !['image', 'reaction_diffusion'].includes(name));
    let start = recipeOf({ operators: {}, outputs: {} });
    for (const { name } of kinds) {
        start = page.connectOutput(
            page.addNode(start, null, name, origin)[0],
            null,
            { table: 'operators', key: name },
            name,
        );
    }
    let exposed = start;
    const seen = new Set();
    for (const { name, fields } of kinds) {
        for (const field of fields) {
            const path = ['operators', name, 'parameters', field.name];
            const likeness = JSON.stringify([
                field.type,
                field.default,
                field.min,
                field.max,
                field.lanes,
                field.choices,
            ]);
            if (seen.has(likeness) || !page.canExpose(field, exposed.get(path))) continue;
            seen.add(likeness);
            [exposed] = page.expose(exposed, null, path, field);
        }
    }
    assert.ok(exposed.keys(['parameters']).length > 100);
    const removed = exposed
        .keys(['parameters'])
        .reduce((recipe, key) => page.removeParameter(recipe, catalog, [], key), exposed);
    assert.equal(removed.root.has('parameters'), false);
    assertSamePixels([start, exposed, removed]);
});

test('ungrouping gives the nodes what the declarations would have', () => {
    const [recipe, keys] = page.ungroup(calling, catalog, null, 'wall');
    assert.deepEqual(keys, ['noise_2', 'wavy', 'sum', 'mixed', 'tint']);
    assert.equal(recipe.root.has('subroutines'), false);
    const [nested] = page.group(calling, catalog, 'paving', ['noise', 'wavy']);
    assertSamePixels([calling, recipe, nested, page.ungroup(nested, catalog, 'paving', 'group')[0]]);
});

function groupAtRandom(paths) {
    const { below, oneOf } = randomChoices(2);
    for (const path of paths) {
        const recipes = [readRecipe(path)];
        const calls = [];
        while (calls.length < 2) {
            const recipe = recipes.at(-1);
            const keys = [...nodesOf(recipe, null).keys()];
            // All that lies after one node and before another can be grouped.
            const later = [...page.downstream(recipe, null, [oneOf(keys)])];
            const last = later[below(later.length)];
            const between = later.filter((key) => page.downstream(recipe, null, [key]).has(last));
            const [grouped, call] = page.group(recipe, catalog, null, between);
            calls.push(call);
            recipes.push(grouped);
        }
        const ungrouped = calls.reduceRight(
            (recipe, call) => page.ungroup(recipe, catalog, null, call)[0],
            recipes.at(-1),
        );
        assert.deepEqual([...nodesOf(ungrouped, null).keys()].sort(), [...nodesOf(recipes[0], null).keys()].sort());
        assertSamePixels([recipes[0], recipes.at(-1), ungrouped], path);
    }
}

const recipesIn = (folder) =>
    readdirSync(folder)
        .filter((name) => name.endsWith('.oll'))
        .map((name) => join(folder, name));
const published = join(root, '../shared/oll/real');

test('grouping and ungrouping change no pixel of the library', () => groupAtRandom(recipesIn(join(root, 'library'))));
test('nor of the published recipes', { skip: !existsSync(published) }, () => groupAtRandom(recipesIn(published)));

function copy(recipe, keys, id = 'there', scope = null) {
    return page.copyNodes(
        recipe,
        { id, scope },
        keys.map((key) => ({ table: 'operators', key, ...origin })),
    );
}

const paste = (recipe, text, scope = null) => page.pasteNodes(recipe, catalog, { id: 'here', scope }, text, origin);

test('pasted nodes bring what they need, under new names where theirs mean something else', () => {
    const host = recipeOf({
        parameters: { level: 0.9, ink: '#2a5d8f' },
        filters: { ripple: '1 - input', perlin: 'uv.x' },
        subroutines: { paving: plain(calling).subroutines.paving },
        operators: { noise: node('perlin'), wall: node('ripple', { input: '#/operators/noise' }) },
        outputs: { base_color: '#/operators/wall' },
    });
    const [pasted, [, wall]] = paste(host, copy(calling, ['noise', 'wall']));
    assert.deepEqual(pasted.keys(['parameters']), ['level', 'ink', 'level_2']);
    assertSamePixels([host, pasted]);
    const outputs = JSON.parse(JSON.stringify(plain(calling).outputs).replaceAll('/wall', `/${wall}`));
    assertSamePixels([calling, recipeOf({ ...plain(pasted), outputs })]);
});

test('a pasted node keeps the wires from outside only at home', () => {
    assert.deepEqual(plain(paste(chain, copy(chain, ['last'], 'here'))[0]).operators.last_2.parameters, {
        input: '#/operators/tone',
    });
    assert.deepEqual(plain(paste(chain, copy(chain, ['last']))[0]).operators.last_2, { operator: 'invert' });
    assert.throws(() => paste(chain, 'some words'), Refusal);
    assert.throws(() => paste(calling, copy(calling, ['wall'], 'here'), 'paving'), Refusal);
});

test('every primitive and mesh filter builds as it is added', () => {
    let recipe = recipeOf({});
    for (const { name } of meshPrimitives.filter((row) => row.name !== 'file')) [recipe] = page.addMesh(recipe, name);
    for (const { name } of meshFilters) {
        const [added, mesh] = page.addMesh(recipe, 'cube');
        recipe = page.addMeshFilter(added, ['meshes', mesh], name);
    }
    recipe = page.setPrimitive(recipe, catalog, ['meshes', 'lathe'], 'loft');
    assert.deepEqual(recipe.keys(['meshes', 'lathe', 'parameters']), ['path', 'slice']);
    assert.doesNotMatch(kilnCommand('check', join(makeFolder({ 'all.oll': recipe.text }), 'all.oll')), /error/);
});

test('meshes keep their users, their clips and their places', () => {
    const model = recipeOf({
        meshes: {
            a: { primitive: 'cube' },
            b: { primitive: 'sphere' },
            c: { primitive: 'merge', parameters: { meshes: ['#/meshes/a', '#/meshes/b'] } },
            d: { primitive: 'cone' },
        },
        animations: { spin: { tracks: [{ target: ['c', 'd'], rotate: [[0, 0, 0]] }] } },
    });
    assert.deepEqual(page.ingredientsFor(model, 'a'), ['b', 'd']);
    assert.deepEqual(plain(page.renameEntry(model, 'meshes', 'd', 'e')).animations.spin.tracks[0].target, ['c', 'e']);
    assert.deepEqual(plain(page.removeEntry(model, 'meshes', 'a')).meshes.c.parameters.meshes, ['#/meshes/b']);
    assert.deepEqual(page.place(model, 'a')[0].keys(['scene']), ['a', 'c', 'd']);
});

test('meshes that wore the outputs still do once there is a material', () => {
    const [dressed] = page.addMaterial(page.addMesh(chain, 'sphere')[0]);
    assert.deepEqual(plain(dressed).materials, { material: { outputs: true } });
    assert.deepEqual(plain(dressed).meshes.sphere.material, { $ref: '#/materials/material' });
});

test('gradients and curves are written back in the shape and with the numbers they had', () => {
    for (const keys of [
        [
            [0, '#000'],
            [1, 0.123456789, 2, 0, 1],
        ],
        [0, 0.1, 0.2, 0.3, 1, 1, 1, 1, 1, 1],
    ]) {
        assert.deepEqual(page.writeStops(page.readStops(keys), keys), keys);
    }
    const jump = [
        0, 0, 0.005, 0.905, 0.3, -0.27666666666666684, 0.5, 0.6466666666666667, 0.5, 0.1, 0.7, 0.3, 0.9, 0.7, 1, 1,
    ];
    assert.deepEqual(page.writeKnots(page.readKnots(jump, 'segments'), 'segments', jump), jump);
});

test('a spline keeps its curve when it gains handles', () => {
    const spline = (interpolation) =>
        recipeOf({
            operators: {
                s: node('spline', {
                    keys: [
                        [0, 0],
                        [0.3, 0.9],
                        [0.9, 0.3],
                    ],
                    interpolation,
                }),
            },
        });
    const { keys } = plain(
        page.followInterpolation(spline('linear'), spline('bezier'), ['operators', 's', 'parameters']),
    ).operators.s.parameters;
    assert.deepEqual(keys[1], [0.3, 0.9, -0.1, -0.3, 0.2, -0.2]);
});
