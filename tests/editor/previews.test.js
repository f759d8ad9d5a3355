// What the previews show, against values worked out from the recipes.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { closeBrowser, eventually, openEditor, previewPixels, settledPreview } from './harness.js';
import { pointIn, User } from './page/user.js';

after(closeBrowser);

const viewport = { width: 1000, height: 640 };
const formula = (code) => ({ operator: 'expression', parameters: { code } });

function recipeOf(codes, rest = {}) {
    const each = (make) => Object.fromEntries(Object.entries(codes).map(([name, code]) => [name, make(name, code)]));
    return { operators: each((name, code) => formula(code)), outputs: each((name) => `#/operators/${name}`), ...rest };
}

/** At fractions of the width and the height. */
function pixelAt({ width, height, pixels }, x, y) {
    const at = 4 * (Math.floor(y * height) * width + Math.floor(x * width));
    return [...pixels.subarray(at, at + 4)];
}

async function open(context, recipe, webgl) {
    const user = new User(await openEditor(context, { files: { 'a.oll': recipe }, args: ['a.oll'], viewport, webgl }));
    await user.button('Source').click();
    user.rewrite = (next) => user.page.getByRole('textbox', { name: 'Source' }).fill(JSON.stringify(next));
    return user;
}

test('the 2D preview', async (context) => {
    const recipe = recipeOf(
        { base_color: 'vec3(step(0.5, uv), 0.2)', height: '0.4', decal: 'vec4(1, 1, 1, 0.6)' },
        { size: [200, 100] },
    );
    recipe.outputs.decal = { $ref: '#/operators/decal', channels: 'rgba' };
    const user = await open(context, recipe, false);
    const { page } = user;
    const preview = await settledPreview(page);
    const shownAt = async (x, y) => pixelAt(await previewPixels(page), x, y);

    await context.test('keeps the proportions, with the top row first', async () => {
        const shown = await previewPixels(page);
        assert.deepEqual([shown.width, shown.height], [512, 256]);
        assert.deepEqual(pixelAt(shown, 0.75, 0.25), [255, 0, 51, 255]);
        assert.deepEqual(pixelAt(shown, 0.25, 0.75), [0, 255, 51, 255]);
    });

    await context.test('tiles, and shows single channels', async () => {
        await user.button('Tile 2×2').click();
        await user.button('Green').click();
        const shown = await previewPixels(page);
        assert.deepEqual([shown.width, shown.height], [1024, 512]);
        assert.deepEqual(
            [0.1, 0.4, 0.6, 0.9].map((y) => pixelAt(shown, 0.9, y)[2]),
            [0, 255, 0, 255],
        );
        await user.button('Tile 2×2').click();
        await user.button('All channels').click();
    });

    await context.test('zooms about the pointer, pans and fits', async () => {
        const canvas = preview.locator('canvas');
        const fitted = await canvas.boundingBox();
        const point = (await pointIn(canvas, 0.25, 0.25)).map(Math.round);
        const assertAt = async (x, y) => {
            const [nowX, nowY] = await pointIn(canvas, 0.25, 0.25);
            assert.ok(Math.hypot(nowX - x, nowY - y) < 3, `${nowX}, ${nowY} is not ${x}, ${y}`);
        };
        await page.mouse.move(...point);
        await page.mouse.wheel(0, -400);
        await eventually(async () => (await canvas.boundingBox()).width > 2 * fitted.width);
        await assertAt(...point);
        await user.drag(point, [point[0] + 30, point[1] + 20]);
        await settledPreview(page);
        await assertAt(point[0] + 30, point[1] + 20);
        await user.press('0');
        assert.deepEqual(await canvas.boundingBox(), fitted);
    });

    await context.test('shows any output, and alpha', async () => {
        await page.getByLabel('Output to show').selectOption('height');
        assert.deepEqual(await shownAt(0.5, 0.5), [102, 102, 102, 255]);
        await page.getByLabel('Output to show').selectOption('decal');
        assert.deepEqual(await shownAt(0.5, 0.5), [255, 255, 255, 153]);
        await user.button('Alpha').click();
        assert.deepEqual(await shownAt(0.5, 0.5), [153, 153, 153, 255]);
        await user.button('All channels').click();
    });

    await context.test('tells of an error, and recovers', async () => {
        await user.rewrite(recipeOf({ base_color: 'sine(1)' }));
        await preview.getByText('did you mean "sin"').waitFor();
        await user.rewrite(recipeOf({ base_color: '0.8' }));
        assert.deepEqual(await shownAt(0.5, 0.5), [204, 204, 204, 255]);
        assert.equal(await preview.getByRole('status').count(), 0);
    });

    await context.test('drops a bake that would take minutes as soon as the recipe changes', async () => {
        const code = 'float v = previous.x; for (int i = 0; i < 6; i++) v = noise(uv + v, 8); return v;';
        const started = page.waitForRequest((request) => /"lane":"image"/.test(request.postData() ?? ''));
        await user.rewrite({
            filters: { slow: { passes: 1000, size: 2048, code } },
            operators: { a: { operator: 'slow' } },
            outputs: { base_color: '#/operators/a' },
        });
        const stale = await started;
        await user.rewrite(recipeOf({ base_color: '0.2' }));
        assert.deepEqual(await shownAt(0.5, 0.5), [51, 51, 51, 255]);
        assert.equal(await stale.response(), null);
    });
});

/** The columns and rows that the subject covers, as fractions. */
function extentOf({ width, height, pixels }) {
    const extent = { left: 1, right: 0, top: 1, bottom: 0 };
    for (let i = 0; i < width * height; i++) {
        if (pixels[4 * i + 3] === 0) continue;
        const [x, y] = [(i % width) / width, Math.floor(i / width) / height];
        Object.assign(extent, {
            left: Math.min(extent.left, x),
            right: Math.max(extent.right, x),
            top: Math.min(extent.top, y),
            bottom: y,
        });
    }
    return extent;
}

test('the 3D preview', async (context) => {
    const ball = 'sqrt(max(1 - dot(uv * 2 - 1, uv * 2 - 1), 0))';
    const user = await open(
        context,
        recipeOf({ base_color: '0', metallic: '1', emission: 'vec3(step(0.5, uv), 0) * 0.5' }),
    );
    const { page } = user;
    const shown = () => previewPixels(page, '3D');
    /** At fractions of the subject's own extent. */
    const onSubject = (view, x, y) => {
        const { left, right, top, bottom } = extentOf(view);
        return pixelAt(view, left + x * (right - left), top + y * (bottom - top));
    };

    await context.test('shows a tile the right way up, with its colours in sRGB', async () => {
        await page.getByLabel('Shape').selectOption('Plane');
        const view = await shown();
        // A black metal adds next to nothing, and tone mapping leaves a mid tone alone.
        for (const [x, y, wanted] of [
            [0.75, 0.25, [128, 0, 0]],
            [0.25, 0.75, [0, 128, 0]],
        ])
            wanted.forEach((value, lane) =>
                assert.ok(Math.abs(onSubject(view, x, y)[lane] - value) <= 3, String(onSubject(view, x, y))),
            );
    });

    await context.test("lights a dome's normal map as it lights a ball: from above and from the left", async () => {
        const recipe = recipeOf({ dome: ball });
        recipe.operators.normal = { operator: 'normal_map', parameters: { input: '#/operators/dome', intensity: 25 } };
        for (const [shape, outputs] of [
            ['Plane', { normal: '#/operators/normal' }],
            ['Sphere', { roughness: '#/parameters/one' }],
        ]) {
            await user.rewrite({ ...recipe, parameters: { one: 1 }, outputs });
            await page.getByLabel('Shape').selectOption(shape);
            const view = await shown();
            const light = (x, y) => onSubject(view, x, y)[1];
            assert.ok(
                light(0.5, 0.15) > light(0.5, 0.85) + 15,
                `${shape}: top ${light(0.5, 0.15)}, bottom ${light(0.5, 0.85)}`,
            );
            assert.ok(
                light(0.15, 0.4) > light(0.85, 0.4) + 5,
                `${shape}: left ${light(0.15, 0.4)}, right ${light(0.85, 0.4)}`,
            );
        }
    });

    await context.test('shows a model with its material, and scrubs and plays its clip', async () => {
        await user.rewrite({
            materials: { paint: { base_color: '#00c000', unlit: true } },
            meshes: { box: { primitive: 'cube', material: '#/materials/paint' } },
            scene: { box: { mesh: '#/meshes/box' } },
            animations: {
                shrink: {
                    duration: 2,
                    tracks: [
                        {
                            target: 'box',
                            scale: [
                                [1, 1, 1],
                                [0.25, 0.25, 0.25],
                            ],
                            loop: false,
                        },
                    ],
                },
            },
        });
        const whole = await shown();
        const [red, green] = onSubject(whole, 0.5, 0.5);
        assert.ok(red < 10 && Math.abs(green - 0xc0) <= 3, `${red}, ${green}`);
        const widthOf = (view) => extentOf(view).right - extentOf(view).left;
        await page.getByLabel('Time').fill('2');
        const ratio = widthOf(await shown()) / widthOf(whole);
        assert.ok(ratio > 0.22 && ratio < 0.28, String(ratio));

        await user.button('Play').click();
        await eventually(async () => (await page.getByLabel('Time').inputValue()) !== '2');
        await user.button('Pause').click();
    });

    await context.test('orbits, and draws nothing while nothing changes', async () => {
        const before = await shown();
        await page.evaluate(() => {
            const { drawElements } = WebGL2RenderingContext.prototype;
            window.draws = 0;
            WebGL2RenderingContext.prototype.drawElements = function (...args) {
                window.draws++;
                drawElements.apply(this, args);
            };
        });
        assert.ok((await shown()).pixels.equals(before.pixels));
        assert.equal(await page.evaluate(() => window.draws), 0);
        const canvas = page.getByRole('img', { name: 'Lit view' });
        await user.drag(await pointIn(canvas), await pointIn(canvas, 0.6, 0.6), 1);
        assert.ok(!(await shown()).pixels.equals(before.pixels));
        assert.ok((await page.evaluate(() => window.draws)) > 0);
    });
});
