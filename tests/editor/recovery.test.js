// No work is lost, and nothing in a recipe becomes markup.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { closeBrowser, eventually, makeFolder, newProfile, openTab, previewPixels, startServer } from './harness.js';
import { User } from './page/user.js';

after(closeBrowser);

const grey = (level) => ({
    size: [64, 4],
    parameters: { level: { default: level, min: 0, max: 1 } },
    outputs: { base_color: '#/parameters/level' },
});

// Without WebGL, which these tests do not need and the editor must do without.
const profile = await newProfile({ webgl: false, viewport: { width: 1000, height: 640 } });

async function begin(context, files, ...args) {
    const folder = makeFolder(files);
    const tabs = [];
    const desk = {
        folder,
        server: await startServer(folder, ...args),
        async newTab() {
            tabs.push(await openTab(profile, desk.server.url));
            return new User({ page: tabs.at(-1), folder });
        },
        drafts() {
            const path = join(folder, '.kiln-editor/drafts');
            const names = existsSync(path) ? readdirSync(path).filter((name) => name.endsWith('.json')) : [];
            return names.map((name) => JSON.parse(readFileSync(join(path, name), 'utf8')).text);
        },
        hasDrafts: (...levels) =>
            eventually(() => {
                try {
                    return String(desk.drafts().map(levelIn).sort()) === String(levels);
                } catch {
                    return false; // one went while it was being read
                }
            }),
    };
    context.after(async () => {
        for (const tab of tabs) await tab.close();
        await desk.server.stop();
        assert.deepEqual(
            tabs.flatMap((tab) => tab.faults),
            [],
        );
    });
    return desk;
}

const levelIn = (text) => JSON.parse(text).parameters.level.default;
const setLevel = (user, level) => user.type('level value', String(level));

async function assertShows(user, level) {
    await eventually(async () => (await user.field('level value').inputValue()) === String(level));
    assert.equal((await previewPixels(user.page)).pixels[0], Math.round(level * 255));
}

test('a reloaded tab has its edits, even those that the server never heard of', async (context) => {
    const desk = await begin(context, { 'a.oll': grey(0) }, 'a.oll');
    const user = await desk.newTab();
    await setLevel(user, 0.2);
    await desk.hasDrafts(0.2);
    await user.page.reload();
    await assertShows(user, 0.2);
    await user.page.getByText('needs WebGL').waitFor();

    await user.page.evaluate(() => void (window.fetch = () => new Promise(() => undefined)));
    await setLevel(user, 0.4);
    await user.page.reload();
    await assertShows(user, 0.4);

    assert.equal(levelIn(user.read('a.oll')), 0);
    assert.equal(levelIn(await user.save('a.oll')), 0.4);
    await eventually(() => !existsSync(join(desk.folder, '.kiln-editor')));
});

test('a killed server, started again on another port, offers the edits; the changed file is still noticed', async (context) => {
    const desk = await begin(context, { 'a.oll': grey(0) }, 'a.oll');
    await setLevel(await desk.newTab(), 0.2);
    await desk.hasDrafts(0.2);
    const killed = desk.server;
    desk.server = await startServer(desk.folder, 'a.oll');
    await killed.stop('SIGKILL');
    writeFileSync(join(desk.folder, 'a.oll'), JSON.stringify(grey(1)));

    const user = await desk.newTab();
    await assertShows(user, 1);
    await user.button('Recover').click();
    await assertShows(user, 0.2);
    await user.button('Save').click();
    await user.button('Cancel', user.page.getByRole('dialog', { name: 'The file has changed on disk' })).click();
    assert.equal(levelIn(user.read('a.oll')), 1);
    await user.button('Save').click();
    await user.button('Overwrite').click();
    await eventually(() => levelIn(user.read('a.oll')) === 0.2);
});

test('an untitled recipe, edited while the server is down, comes back with the server', async (context) => {
    const desk = await begin(context, { 'taken.oll': grey(1) });
    const before = await desk.newTab();
    await before.button('New material').click();
    await before.button('Source').click();
    await desk.server.stop();
    await before.page.getByRole('textbox', { name: 'Source' }).fill(JSON.stringify(grey(0.6)));
    await before.page.getByRole('alert').getByText('has stopped').waitFor();
    await before.page.close();

    desk.server = await startServer(desk.folder, '--port', new URL(desk.server.url).port);
    const user = await desk.newTab();
    await user.button('Recover material.oll').click();
    await assertShows(user, 0.6);
    await user.button('Save').click();
    await user.page.getByRole('dialog').getByRole('textbox').fill('taken');
    await user.press('Enter');
    await user.button('Cancel', user.page.getByRole('dialog', { name: 'Replace the file?' })).click();
    assert.equal(levelIn(user.read('taken.oll')), 1);
    await desk.hasDrafts(0.6);
});

test("two tabs on one file keep each other's work", async (context) => {
    const desk = await begin(context, { 'a.oll': grey(0) }, 'a.oll');
    const first = await desk.newTab();
    await setLevel(first, 0.2);
    await desk.hasDrafts(0.2);

    // "Duplicate tab" copies the session's storage.
    const second = await desk.newTab();
    await assertShows(second, 0);
    await second.page.evaluate(
        (copy) => Object.assign(sessionStorage, copy) && null,
        await first.page.evaluate(() => ({ ...sessionStorage })),
    );
    await second.page.reload();
    await assertShows(second, 0.2);
    await setLevel(second, 0.4);
    await desk.hasDrafts(0.2, 0.4);

    await second.save('a.oll');
    await desk.hasDrafts(0.2);
    await first.button('Save').click();
    await first.page.getByRole('dialog', { name: 'The file has changed on disk' }).waitFor();
    assert.equal(levelIn(first.read('a.oll')), 0.4);
});

test('names from a recipe stay text', async (context) => {
    const name = (what) => `<img src=x class=planted onerror=alert(1)>${what}`;
    const recipe = {
        asset: { description: name('description') },
        parameters: {
            [name('parameter')]: { default: 1, description: name('help') },
            pick: { choices: [name('choice')] },
        },
        subroutines: { [name('subroutine')]: { output: `#/parameters/${name('parameter')}` } },
        operators: { [name('node')]: { operator: name('subroutine') }, broken: { operator: name('operator') } },
        outputs: { [name('output')]: `#/operators/${name('node')}` },
        meshes: { [name('mesh')]: { primitive: 'cube' } },
    };
    const desk = await begin(context, { [`${name('file')}.oll`]: recipe });
    const user = await desk.newTab();
    const assertPlain = async (...kinds) => {
        for (const kind of kinds) await user.page.getByText(name(kind)).first().waitFor({ state: 'attached' });
        assert.equal(await user.page.locator('.planted').count(), 0);
    };
    await assertPlain('file');
    await user.page.getByText(name('file')).click();
    await user.button('Graph').click();
    await assertPlain('file', 'node', 'subroutine', 'operator', 'output', 'parameter', 'choice');
    await user.button('Model').click();
    await assertPlain('mesh');

    // Were a name ever to become markup, the content policy would still keep its script from running.
    const ran = await user.page.evaluate(() => {
        document.body.insertAdjacentHTML('beforeend', '<button id="planted" onclick="window.ran = true"></button>');
        document.getElementById('planted').click();
        return window.ran;
    });
    assert.equal(ran, undefined);
    await eventually(() => user.page.faults.length > 0);
    assert.match(user.page.faults.splice(0).join(), /Content.Security.Policy/);
});
