// Works the editor's page as a person does, with the mouse and the keys.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openEditor } from '../harness.js';

const literally = (text) => new RegExp(`^${text.replace(/[^\w\s]/g, '\\$&')}$`);

/** A point on the screen, given as fractions of an element's width and height. */
export async function pointIn(locator, x = 0.5, y = 0.5) {
    const box = await locator.boundingBox();
    return [box.x + x * box.width, box.y + y * box.height];
}

export class User {
    constructor({ page, folder }) {
        this.page = page;
        this.folder = folder;
        this.canvas = page.locator('.react-flow__pane');
        this.panel = page.getByRole('complementary', { name: 'Inspector' });
        this.wires = page.locator('.react-flow__edge');
    }

    button(name, within = this.page) {
        return within.getByRole('button', { name, exact: true });
    }

    field(label) {
        return this.panel.getByLabel(label, { exact: true });
    }

    card(name, kind = 'operators') {
        return this.page
            .locator(`.card.${kind}`)
            .filter({ has: this.page.locator('strong', { hasText: literally(name) }) });
    }

    output(name) {
        return this.card(name, 'outputs');
    }

    /** The names on the cards of nodes. */
    async nodes() {
        return (await this.page.locator('.card.operators strong').allTextContents()).sort();
    }

    async select(...names) {
        for (const [i, name] of names.entries()) {
            await this.card(name)
                .locator('header')
                .click({ position: { x: 14, y: 8 }, modifiers: i > 0 ? ['Shift'] : [] });
        }
    }

    press(keys) {
        return this.page.keyboard.press(keys);
    }

    async drag(from, to, steps = 3) {
        await this.page.mouse.move(...from);
        await this.page.mouse.down();
        await this.page.mouse.move(...to, { steps });
        await this.page.mouse.up();
    }

    /** Searches the picker that is open, and takes its first answer. */
    async pick(words) {
        await this.page.locator('.picker input').waitFor();
        await this.page.keyboard.type(words);
        await this.press('Enter');
    }

    choose(item) {
        return this.page.getByRole('menuitem', { name: item, exact: true }).click();
    }

    async addNode(words, x, y) {
        await this.page.mouse.dblclick(...(await pointIn(this.canvas, x, y)));
        await this.pick(words);
    }

    /** Drags from a node's first output to a point. */
    async dragWire(name, to) {
        await this.drag(await pointIn(this.card(name).locator('.source').first()), to);
    }

    /** `target` is a card, and `port` the label of one of its inputs. */
    async connect(name, target, port) {
        await this.dragWire(name, await pointIn(target.locator(port ? `.target[title="${port}"]` : '.target')));
    }

    async type(label, text) {
        await this.field(label).click();
        await this.press('Control+a');
        await this.page.keyboard.type(text);
        await this.press('Enter');
    }

    async slide(label, from, to, steps) {
        await this.field(label).scrollIntoViewIfNeeded();
        await this.drag(await pointIn(this.field(label), from), await pointIn(this.field(label), to), steps);
    }

    /** Waits until the engine has checked the recipe as it now is. */
    async checked() {
        await this.page.locator('.status[aria-busy="false"]').waitFor();
        return this.page.locator('.status-bar').innerText();
    }

    read(name) {
        return readFileSync(join(this.folder, name), 'utf8');
    }

    /** Saves with the keys, answering with a name if the recipe has none yet, and gives the file's text. */
    async save(name, { isNew = false } = {}) {
        const answered = this.page.waitForResponse(/\/save$/);
        await this.press('Control+s');
        if (isNew) {
            await this.page.getByRole('dialog', { name: 'Save as' }).waitFor();
            await this.page.keyboard.type(`${name}\n`);
        }
        await answered;
        await this.page.locator('.save-state', { hasText: /^Saved$/ }).waitFor();
        return this.read(name);
    }
}

/** Opens the editor on the first of `files`, or else on its start page. */
export async function begin(test, files = {}) {
    return new User(await openEditor(test, { files, args: Object.keys(files).slice(0, 1), webgl: false }));
}
