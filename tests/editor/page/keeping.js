// What the page must leave alone: the bytes of a file, members that it does not know, and the meaning of names.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { previewPixels, root } from '../harness.js';
import { chain, node } from './recipes.js';
import { begin, pointIn } from './user.js';

const odd = [
    '\uFEFF// A remark before all else',
    '{ "studio": { "2": 1.0, "1": [1e3, 0.50], "__proto__": null },',
    '\t"operations": {',
    '\t\t"10": { "operation": "perlin", "mine": "\\u00e9", "parameters": { "gain": 0.50, "hue": 7 } }, /* ten */',
    '\t\t"9": {"operation":"grayscale_conversion","parameters":{"position":{"$ref":"#/operations/10"}}},',
    '\t},',
    '\t"extras": "not an object",',
    '\t"outputs": { "12345678rgb": { "$ref": "#/operations/9", "note": true } } }',
].join('\r\n');

test('opening and saving changes no byte, and an edit only its own', async (t) => {
    const user = await begin(t, { 'odd.oll': odd });
    await user.select('9', '10');
    await user.checked();
    assert.equal(await user.wires.count(), 2);
    assert.equal(await user.save('odd.oll'), odd);
    await user.select('9');
    await user.page.mouse.click(...(await pointIn(user.canvas, 0.01, 0.01)));
    await user.select('10');
    await user.field('gain value').fill('0.75');
    assert.equal(await user.save('odd.oll'), odd.replace('"gain": 0.50', '"gain": 0.75'));
});

const concrete = join(root, '../shared/oll/real/concrete_raw_grey.oll');

test('a published file of 161 nodes is laid out without being changed', { skip: !existsSync(concrete) }, async (t) => {
    const text = readFileSync(concrete, 'utf8');
    const user = await begin(t, { 'concrete.oll': text });
    await user.card('n1').waitFor();
    const boxes = await user.page
        .locator('.card')
        .evaluateAll((cards) => cards.map((card) => card.getBoundingClientRect().toJSON()));
    assert.equal(boxes.length, 161 + 3);
    const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    assert.ok(!boxes.some((a) => boxes.some((b) => overlap(a, b))));
    assert.equal(await user.wires.count(), text.split('"$ref"').length - 1);
    assert.equal(await user.save('concrete.oll'), text);
});

test('a broken recipe opens with its errors on its nodes, and one that is not JSON can be mended', async (t) => {
    const operators = { ...chain.operators, spots: node('disk'), noise: node('perlin', { octaves: 99 }) };
    const text = JSON.stringify({ ...chain, operators }, null, 2);
    const user = await begin(t, { 'a.oll': text.replace('"outputs":', '"outputs"') });
    await user.page.getByRole('button', { name: /This is not valid JSON. Line \d+: colon expected/ }).click();
    for (let i = 0; i < '  "outputs"'.length; i++) await user.press('ArrowRight');
    await user.press(':');
    assert.equal(await user.save('a.oll'), text);

    await user.button('Graph').click();
    await user.card('spots').getByText('unknown operator "disk"').waitFor();
    await user.button('2 errors').click();
    await user.page
        .getByRole('list', { name: 'Problems' })
        .getByText(/"octaves" is 99/)
        .click();
    await user.type('octaves value', '3');
    await user.button('1 error').waitFor();
    assert.equal(await user.page.locator('.card.error').count(), 1);
});

test('an apEx project and a library recipe open as copies', async (t) => {
    const project = readFileSync(join(root, 'tests/data/apx/graph.apx'));
    const user = await begin(t, { 'graph.apx': project });
    await user.page.locator('.card').first().waitFor();
    assert.ok(Object.keys(JSON.parse(await user.save('graph.oll', { isNew: true })).operators).length > 0);
    assert.ok(readFileSync(join(user.folder, 'graph.apx')).equals(project));

    await user.button('Start page').click();
    await user.page.getByRole('searchbox').fill('fired clay');
    await user.button('bricks').click();
    const before = await previewPixels(user.page);
    await user.slide('wear', 0.5, 0.9);
    assert.ok(!(await previewPixels(user.page)).pixels.equals(before.pixels));
    await user.save('mine.oll', { isNew: true });
    assert.match(await user.checked(), /No problems/);
});

test('names from a recipe stay text', async (t) => {
    const markup = (id) => `<img src=x id=${id} onerror=alert(1)>"'\`]\\`;
    const [key, sub, parameter, output, mesh, material] = ['a', 'b', 'c', 'd', 'e', 'f'].map(markup);
    const recipe = `{ "asset": { "description": ${JSON.stringify(markup('g'))} }, "operators": { "__proto__": { "operator": "disc" }, ${JSON.stringify(
        {
            [key]: node(sub, { [parameter]: '#/operators/__proto__', [markup('h')]: 1 }),
            constructor: node(markup('i')),
        },
    ).slice(1)}, ${JSON.stringify({
        parameters: { [parameter]: { choices: [markup('j')], description: markup('k') } },
        subroutines: {
            [sub]: {
                description: markup('l'),
                parameters: { [parameter]: {} },
                outputs: { [output]: `#/parameters/${parameter}`, other: `#/parameters/${parameter}` },
            },
        },
        outputs: { [output]: `#/operators/${key}` },
        meshes: { [mesh]: { primitive: 'cube' } },
        materials: { [material]: {} },
    }).slice(1)}`;
    const name = '<b id=m>.oll';
    const user = await begin(t, { [name]: recipe });
    const { page } = user;
    const isText = async (...texts) => {
        for (const text of texts) await page.getByText(text).first().waitFor({ state: 'attached' });
        assert.equal(await page.locator('img[src=x], #m').count(), 0);
    };
    await isText(name, mesh, material, parameter, markup('j'));
    await user.press('1');
    await user.select(key);
    await isText(key, sub, output, markup('h'), markup('i'), markup('l'));
    await user.connect('__proto__', user.output(output));
    await user.card(key).dblclick();
    await user.card(parameter, 'parameters').waitFor();
    await user.press('a');
    await isText(sub);
    await user.press('Escape');
    await user.press('3');
    await isText('onerror');
    assert.equal(
        await user.save(name),
        recipe.replace(JSON.stringify(`#/operators/${key}`), '"#/operators/__proto__"'),
    );
});
