// Making and changing a material in Chromium, with the mouse and the keys.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { bakedPixels, eventually, previewPixels } from '../harness.js';
import { chain, changedLines, node } from './recipes.js';
import { begin, pointIn } from './user.js';

test('a new user builds a brick material, and kiln bake gives the pixels that the preview showed', async (t) => {
    const user = await begin(t);
    const { page } = user;
    await user.button('New material').click();
    await user.addNode('bricks', 0.15, 0.3);
    await user.type('count y value', '12');
    await user.slide('bevel', 0.1, 0.4);

    await user.dragWire('bricks', await pointIn(user.canvas, 0.42, 0.22));
    await user.pick('colorize');
    await user.type('Stop colour', '#b3ac9f');
    await user.button('Stop 2').click();
    await user.type('Stop colour', '9c4a32');
    await user.connect('colorize', user.output('base_color'));
    await user.dragWire('bricks', await pointIn(user.canvas, 0.42, 0.72));
    await user.pick('normal map');
    await user.connect('normal_map', user.output('normal'));

    const saved = await user.save('wall.oll', { isNew: true });
    const { operators, outputs } = JSON.parse(saved);
    assert.deepEqual(operators.bricks.parameters.count, [4, 12]);
    assert.deepEqual(operators.colorize.parameters, {
        keys: [
            [0, '#b3ac9f'],
            [1, '#9c4a32'],
        ],
        input: '#/operators/bricks',
    });
    assert.deepEqual(outputs, { base_color: '#/operators/colorize', normal: '#/operators/normal_map' });
    for (const output of ['normal', 'base_color']) {
        await page.getByLabel('Output to show').selectOption({ label: output });
        const { pixels } = await previewPixels(page);
        assert.ok(pixels.equals((await bakedPixels(page, join(user.folder, 'wall.oll'), { output })).pixels), output);
        assert.ok(new Set(new Uint32Array(new Uint8Array(pixels).buffer)).size > 20);
    }
    assert.match(await user.checked(), /No problems\s+Bake\s+[\d.]+ ms at 512 × 512\s+Packed\s+\d+ bytes/);
    await eventually(async () => (await page.locator('.thumbnail img').count()) === 5);

    // In a file that the editor wrote, one parameter is one line, whether it was there before or not.
    await user.select('bricks');
    await user.slide('gap', 0.2, 0.5, 6);
    const widened = await user.save('wall.oll');
    assert.match(changedLines(saved, widened).join('\n'), /^ +"bricks": .*"gap": 0\.\d+ } },$/);
    await user.type('count x value', '5');
    assert.equal(await user.save('wall.oll'), widened.replace('[4, 12]', '[5, 12]'));
    await user.press('Control+z');
    await user.press('Control+z');
    assert.equal(await user.save('wall.oll'), saved, 'a drag is one step');
    await user.press('Control+Shift+z');
    assert.equal(await user.save('wall.oll'), widened);

    await user.press('Control+e');
    await page.getByLabel('Preset').selectOption({ index: 1 });
    await page.getByRole('dialog').getByLabel('Size').selectOption('256');
    await user.button('Export', page.getByRole('dialog')).click();
    const [, first] = /Exported (\S+\.png)/.exec(await page.getByText(/^Exported /).innerText());
    assert.equal(readFileSync(join(user.folder, first)).readUInt32BE(16), 256);
    await user.press('Control+e');
    await user.button('Export', page.getByRole('dialog')).click();
    await page.getByText(`There already: ${first}`).waitFor();
    assert.ok(!existsSync(join(user.folder, 'material.oll')));
});

test('wires go into any parameter, make no loop, and can be moved and cut', async (t) => {
    const user = await begin(t, { 'a.oll': chain });
    const saved = async () => JSON.parse(await user.save('a.oll'));
    await user.dragWire('noise', await pointIn(user.card('mixed'), 0.6, 0.6));
    await user.choose('softness');
    assert.equal((await saved()).operators.mixed.parameters.softness, '#/operators/noise');

    await user.connect('mixed', user.card('tone'), 'input');
    await user.page.getByText('That wire would make a loop.').waitFor();

    const beforePort = async (port) => pointIn(user.card('mixed').locator(`.target[title="${port}"]`), -1.2);
    await user.drag(await beforePort('softness'), await pointIn(user.card('mixed').locator('.target[title="amount"]')));
    assert.deepEqual((await saved()).operators.mixed.parameters, {
        ...chain.operators.mixed.parameters,
        amount: '#/operators/noise',
    });
    await user.drag(await beforePort('amount'), await pointIn(user.canvas, 0.5, 0.97));
    assert.deepEqual(await saved(), chain);

    await user.page.mouse.dblclick(...(await pointIn(user.wires.first())));
    assert.equal((await saved()).operators.tone.parameters.input, undefined);
    await user.select('tone');
    await user.press('Control+x');
    assert.deepEqual(await user.nodes(), ['mixed', 'noise', 'spots']);
    await user.press('Control+z');

    await user.select('mixed');
    await user.press('F2');
    await user.page.keyboard.type('a/b~\n');
    assert.equal((await saved()).outputs.base_color, '#/operators/a~1b~0');
    await user.press('Delete');
    assert.deepEqual((await saved()).outputs, {});
    await user.connect('spots', user.output('base_color'));
    await user.dragWire('noise', await pointIn(user.canvas, 0.6, 0.85));
    await user.pick('height output');
    await user.type('Name', 'bump');
    assert.deepEqual((await saved()).outputs, { base_color: '#/operators/spots', bump: '#/operators/noise' });
    await user.card('noise').dblclick();
    const bump = await bakedPixels(user.page, join(user.folder, 'a.oll'), { output: 'bump' });
    await eventually(async () => (await previewPixels(user.page)).pixels.equals(bump.pixels));
});

test('grouping keeps the pixels, and a subroutine can be edited, copied to another recipe and ungrouped', async (t) => {
    const other = { operators: { group: node('checker') }, outputs: { base_color: '#/operators/group' } };
    const user = await begin(t, { 'a.oll': chain, 'b.oll': other });
    const { page } = user;
    const shows = async ({ pixels }) => (await previewPixels(page)).pixels.equals(pixels);
    const before = await previewPixels(page);
    await user.select('tone', 'mixed');
    await user.press('Control+g');
    assert.deepEqual(await user.nodes(), ['group', 'noise', 'spots']);
    assert.ok(await shows(before));
    await user.press('Control+Shift+g');
    assert.deepEqual(await user.nodes(), ['mixed', 'noise', 'spots', 'tone']);
    assert.ok(await shows(before));

    await user.drag(await pointIn(user.canvas, 0.005, 0.005), await pointIn(user.canvas, 0.995, 0.9));
    await user.press('Control+g');
    await user.card('group').dblclick();
    await user.select('spots');
    await user.button('More for radius').click();
    await user.choose('Expose as parameter');
    await user.card('radius', 'parameters').waitFor();
    assert.ok(await shows(before));
    await user.button('Recipe', page.getByRole('navigation')).click();
    await user.select('group');
    await user.type('radius value', '0.2');
    const edited = await previewPixels(page);
    assert.ok(!edited.pixels.equals(before.pixels));

    await user.select('group');
    await user.press('Control+c');
    await user.button('Start page').click();
    await user.button('Discard').click();
    await user.button('b.oll').click();
    await page.mouse.click(...(await pointIn(user.canvas, 0.1, 0.1)));
    await user.press('Control+v');
    await user.connect('group_2', user.output('base_color'));
    assert.ok(await shows(edited));
    assert.deepEqual(JSON.parse(await user.save('b.oll')).parameters, chain.parameters);
    assert.deepEqual(JSON.parse(user.read('a.oll')), chain);
});

test('gradients, curves, colours, tables and code are edited in place', async (t) => {
    const operators = {
        ramp: node('colorize', {
            keys: [
                [0, '#000'],
                [1, '#fff'],
            ],
        }),
        bend: node('curve'),
        edge: node('convolve'),
    };
    const user = await begin(t, { 'a.oll': { operators, outputs: { base_color: '#/operators/ramp' } } });
    const saved = async (key) => JSON.parse(await user.save('a.oll')).operators[key].parameters;
    const near = (actual, expected) =>
        assert.ok(Math.abs(actual - expected) < 0.02, `${actual} is not near ${expected}`);

    await user.select('ramp');
    const ramp = user.panel.locator('.ramp');
    await user.drag(await pointIn(ramp, 0.5, 0.3), await pointIn(ramp, 0.25, 0.3));
    await user.button('Pick Stop colour').click();
    await user.drag(
        await pointIn(user.panel.locator('.shades')),
        await pointIn(user.panel.locator('.shades'), 1.2, -0.2),
    );
    const { keys } = await saved('ramp');
    near(keys[1][0], 0.25);
    assert.deepEqual(keys, [
        [0, '#000'],
        [keys[1][0], '#ff0000'],
        [1, '#fff'],
    ]);
    await user.press('Control+z');
    await user.press('Control+z');
    assert.deepEqual(await saved('ramp'), operators.ramp.parameters);

    await user.select('bend');
    await user.button('Add red').click();
    const frame = user.panel.locator('.curve rect');
    await user.drag(await pointIn(frame, 0.5, 0.8), await pointIn(frame, 0.4, 0.2));
    const { red } = await saved('bend');
    assert.equal(red.length, 2);
    [0.4, 0.8].forEach((expected, axis) =>
        [red[0][6 + axis], red[1][axis]].forEach((actual) => near(actual, expected)),
    );

    await user.select('edge');
    await user.button('Add matrix').click();
    await user.type('matrix row 2 column 2', '4');
    assert.deepEqual((await saved('edge')).matrix[1], [-1, 4, -1]);
    await user.button('More for matrix').click();
    await user.choose('Reset to default');
    assert.equal(await saved('edge'), undefined);

    await user.addNode('new custom', 0.1, 0.5);
    await user.field('Code').click();
    await user.press('Control+a');
    await user.page.keyboard.insertText('float x = uv.x;\nreturn sine(x);');
    await user.panel.getByText(/^Line 2: unknown function "sine"/).waitFor();
    assert.equal(await user.panel.locator('pre > .error').innerText(), 'return sine(x);\n');
    await user.card('custom').and(user.page.locator('.error')).waitFor();
    for (let i = 0; i < 4; i++) await user.press('ArrowLeft');
    await user.press('Backspace');
    assert.match(await user.checked(), /No problems/);
    assert.deepEqual(JSON.parse(await user.save('a.oll')).filters.custom.code, ['float x = uv.x;', 'return sin(x);']);
});
