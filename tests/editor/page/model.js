// Making a model in Chromium: primitives, the filter stack, materials and the scene.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { begin, pointIn } from './user.js';

test('filters are added, tweaked, reordered and removed, and meshes are dressed and placed', async (t) => {
    const user = await begin(t);
    const { page } = user;
    const saved = async () => JSON.parse(await user.save('model.oll'));
    const stack = async () => (await saved()).meshes.cube.filters.map(({ filter }) => filter);
    const grip = (name) => user.button(`Move ${name}: drag, or use the arrows`);
    const showsTriangles = (count) => page.locator('.status-bar').getByText(`for ${count} triangles`).waitFor();

    await user.button('New model').click();
    await showsTriangles(12);
    for (const name of ['transform', 'invert', 'subdivide']) {
        await user.button('Add a filter').click();
        await user.pick(name);
    }
    await user.type('levels value', '2');
    await showsTriangles(12 * 4 * 4);
    await user.button('Show the mesh after invert').click();
    await showsTriangles(12);
    await user.button('Show the mesh after invert').click();
    await user.save('model.oll', { isNew: true });

    await user.drag(await pointIn(grip('subdivide')), await pointIn(grip('transform'), 0.5, 0.1));
    assert.deepEqual(await stack(), ['subdivide', 'transform', 'invert']);
    await grip('subdivide').press('ArrowDown');
    await user.press('ArrowDown');
    assert.deepEqual(await stack(), ['transform', 'invert', 'subdivide']);
    assert.equal(await user.field('levels value').inputValue(), '2', 'the open filter stays open');
    await user.button('Remove invert').click();
    await user.field('primitive').selectOption('plane');
    await showsTriangles(2 * 4 * 4);

    await user.button('Add a material').click();
    await user.type('Name', 'paint');
    await user.type('base_color', '#2a5d8f');
    await user.button('Add a mesh').click();
    await user.pick('cube');
    await user.field('material').selectOption('paint');
    await user.button('Place a mesh').click();
    await user.pick('cube_2');
    await user.button('Set each lane of translate').click();
    await user.type('translate y value', '1.5');
    await showsTriangles(32 + 12);

    const { meshes, materials, scene } = await saved();
    assert.deepEqual(meshes, {
        cube: {
            primitive: 'plane',
            filters: [{ filter: 'transform' }, { filter: 'subdivide', parameters: { levels: 2 } }],
        },
        cube_2: { primitive: 'cube', material: '#/materials/paint' },
    });
    assert.deepEqual(materials, { paint: { base_color: '#2a5d8f' } });
    assert.deepEqual(scene, {
        cube: { mesh: '#/meshes/cube' },
        cube_2: { mesh: '#/meshes/cube_2', translate: [0, 1.5, 0] },
    });
    assert.match(await user.checked(), /No problems/);
});
