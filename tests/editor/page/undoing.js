// Random edits through the page's own controls. The events are made inside the page, since sending each of some
// thousands from outside would take minutes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { randomChoices } from '../random.js';
import { chain } from './recipes.js';
import { begin } from './user.js';

/** Runs in the page. Some attempts are refused or change nothing, so there are more of them than steps. */
async function editAtRandom(fractions) {
    const fraction = () => fractions.pop();
    const oneOf = (items) => items[Math.floor(fraction() * items.length)];
    const all = (selector) => [...document.querySelectorAll(selector)];
    const send = async (target, event) => {
        target?.dispatchEvent(event);
        // React draws in a microtask, and a dialog's answer takes a few more. Not waiting for frames saves painting them.
        for (let turn = 0; turn < 10; turn++) await null;
    };
    const press = (key, held = {}, target = document.body) =>
        send(target, new KeyboardEvent('keydown', { key, bubbles: true, cancelable: true, ...held }));
    const mouse = (type, target, over = target, shift = 0) => {
        const { x = 0, y = 0, width = 0, height = 0 } = over?.getBoundingClientRect() ?? {};
        const place = { clientX: x + width / 2 + shift, clientY: y + height / 2 + shift };
        return send(target, new PointerEvent(type, { bubbles: true, view: window, ...place }));
    };
    const enter = (input, value) => {
        if (input) Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(input, value);
        return send(input, new Event('input', { bubbles: true }));
    };
    const drag = async (from, to, shift) => {
        await mouse('mousedown', from);
        for (const share of [0.5, 1]) await mouse('mousemove', to, to, share * shift);
        await mouse('mouseup', to, to, shift);
    };
    const onNode =
        (act, selector = '.card.operators') =>
        async () => {
            const card = oneOf(all(selector));
            await mouse('click', card);
            await act(card);
        };

    const add = async () => {
        await press('a');
        await enter(document.activeElement, oneOf(['perlin', 'mix', 'levels', 'colorize', 'checker', 'new output']));
        await press('Enter', {}, document.activeElement);
        await press('l');
    };
    const remove = onNode(() => press('Delete'), '.card');
    const edits = [
        () => drag(oneOf(all('.card .source')), oneOf(all('.card .target')), 0),
        onNode((card) => drag(card, card, 30)),
        onNode(() => press('d', { ctrlKey: true })),
        onNode(() => press('g', { ctrlKey: true })),
        onNode(() => press('g', { ctrlKey: true, shiftKey: true })),
        onNode(() => mouse('click', oneOf(all('.panel .link .icon')))),
        onNode(async () => {
            const slider = oneOf(all('.panel [type=range]'));
            await mouse('pointerdown', slider);
            for (let i = 0; i < 2; i++) await enter(slider, fraction() * slider?.max);
        }),
        onNode(async () => {
            const name = document.querySelector('.heading input');
            await enter(name, oneOf(['n', 'a/', '~', '7']) + Math.floor(1000 * fraction()));
            await press('Enter', {}, name);
        }),
    ];
    for (let attempt = 0; attempt < 360; attempt++) {
        const balance = all('.card.operators').length > 4 ? remove : add;
        await oneOf([...edits, balance, balance, balance])();
        await send(document.querySelector('dialog'), new Event('cancel'));
    }
}

/** Runs in the page: clicks the button until it is disabled, and tells how often that was. */
async function exhaust(button) {
    let clicks = 0;
    for (; !button.disabled; clicks++) await button.click();
    return clicks;
}

test('200 random edits, all undone, restore the recipe', async (t) => {
    const text = `// Before\n${JSON.stringify({ ...chain, unknown: [1, 2] }, null, 3)}`;
    const user = await begin(t, { 'a.oll': text });
    for (const label of ['Preview size', 'Texture size']) await user.page.getByLabel(label).selectOption({ index: 0 });
    await user.page.evaluate(editAtRandom, Array.from({ length: 6000 }, randomChoices(3).fraction));
    const edited = await user.save('a.oll');
    assert.match(edited, /^\/\/ Before\n[^]*"unknown": \[\n {6}1,\n {6}2\n {3}\][^]*"subroutines"/);
    assert.doesNotMatch(await user.checked(), /does not exist|cycle/);

    const steps = await user.button('Undo').evaluate(exhaust);
    assert.ok(steps >= 200, `only ${steps} edits were made`);
    assert.equal(await user.save('a.oll'), text);
    assert.equal(await user.button('Redo').evaluate(exhaust), steps);
    assert.equal(await user.save('a.oll'), edited);
});
