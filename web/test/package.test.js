// The npm tarball, installed outside the checkout, and the example in Chromium.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { loadKiln } from '../dist/kiln.js';
import { exampleMounts, serve } from '../tools/serve.js';
import { build, kilnCommand, launchChromium, root, run, scratch } from './support.js';

const { name, version } = JSON.parse(readFileSync(join(root, 'web/package.json')));
const pack = join(build, 'materials.kiln');
const expected = [...(await loadKiln()).load(readFileSync(pack), 'bricks').bake({ size: 16 }).normal.data];

const user = join(scratch, 'user');
mkdirSync(user);
writeFileSync(join(user, 'package.json'), '{ "type": "module" }');
writeFileSync(join(user, 'index.html'), '<!doctype html>');
run('npm', ['install', '--offline', '--no-audit', '--no-fund', join(build, `${name}-${version}.tgz`)], { cwd: user });

const { server, origin } = await serve({ ...exampleMounts(pack), '/user/': `${user}/` });
const browser = await launchChromium();
after(async () => {
    server.close();
    await browser.close();
});

test('has the version of the library', () => {
    assert.ok(kilnCommand('--version').includes(version));
});

test('the tarball has types and works in Node', () => {
    writeFileSync(join(user, 'bake.ts'), `
        import { loadKiln } from '${name}';
        export async function normals(pack: BufferSource): Promise<Uint8Array> {
            const recipe = (await loadKiln()).load(pack, 'bricks');
            // @ts-expect-error The type of the samples follows the option.
            const wrong: Uint8Array = recipe.bake({ size: 1, type: 'float32' }).normal.data;
            return wrong && recipe.bake({ size: 16 }).normal.data;
        }`);
    run(join(root, 'web/node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', 'bake.ts'], { cwd: user });
    const main = `import('./bake.js').then(async ({ normals }) =>
        console.log(JSON.stringify([...await normals(fs.readFileSync(process.argv[1]))])))`;
    assert.deepEqual(JSON.parse(run('node', ['-e', main, pack], { cwd: user })), expected);
});

test('the tarball works in a page', async () => {
    const page = await browser.newPage();
    await page.goto(`${origin}/user/`);
    const found = await page.evaluate(async (path) => {
        const kiln = await (await import(path)).loadKiln();
        const bytes = await (await fetch('/example/materials.kiln')).arrayBuffer();
        return [...kiln.load(bytes, 'bricks').bake({ size: 16 }).normal.data];
    }, `/user/node_modules/${name}/dist/kiln.js`);
    assert.deepEqual(found, expected);
});

/** Of the middle of the screen, once the worker has answered. */
async function meanColor(page) {
    await page.getByText('Baked in').waitFor();
    const shot = await page.screenshot({ clip: { x: 380, y: 160, width: 80, height: 80 } });
    return page.evaluate(async (bytes) => {
        const context = new OffscreenCanvas(80, 80).getContext('2d');
        context.drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0);
        const { data } = context.getImageData(0, 0, 80, 80);
        return [0, 1, 2].map((c) => data.reduce((sum, value, i) => sum + (i % 4 === c ? value : 0), 0) / 6400);
    }, [...shot]);
}

test('the example bakes in a worker, and three.js shows red bricks, then blue ones', async () => {
    const page = await browser.newPage({ viewport: { width: 840, height: 400 } });
    page.setDefaultTimeout(120000);
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await page.goto(`${origin}/example/`);
    const red = await meanColor(page);
    await page.screenshot({ path: join(build, 'web-example.png') });
    await page.getByLabel('brick_color').fill('#2040c0');
    const blue = await meanColor(page);
    assert.deepEqual(errors, []);
    assert.ok(red[0] > red[2] + 20 && blue[2] > blue[0] + 20, `${red} then ${blue}`);
});
