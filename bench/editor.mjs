// Usage: node bench/editor.mjs RECIPE FOLDER NODE.PARAMETER...
// Moves sliders in the editor with the mouse, for bench/editor.c. For each move and each drag it writes the recipe as it
// then was to FOLDER/N.oll, and prints: KIND SLIDER MILLISECONDS EDITS CANCELLED DRAWN.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { closeBrowser, makeFolder, newProfile, openTab, settledPreview, startServer } from '../tests/editor/harness.js';
import { pointIn, User } from '../tests/editor/page/user.js';

const [MOVES, DRAGS, DRAG_STEPS, STEP_MS, REST_MS] = [7, 3, 20, 16, 500];
const [recipe, folder, ...sliders] = process.argv.slice(2);

/** Runs in the page. A picture counts as shown in the frame after it was put on the preview's canvas. */
function instrument() {
    const log = (window.log = {
        input: 0,
        shown: 0,
        edits: 0,
        cancelled: 0,
        drawn: 0,
        text: '',
        requests: 0,
        active: 0,
    });
    addEventListener('pointermove', (event) => event.buttons && (log.input = event.timeStamp), true);
    addEventListener('input', () => log.edits++, true);
    const { putImageData } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.putImageData = function (...args) {
        putImageData.apply(this, args);
        if (!this.canvas.closest?.('[aria-label="2D preview"]')) return;
        log.drawn++;
        requestAnimationFrame(() => (log.shown = performance.now()));
    };
    const { fetch } = window;
    window.fetch = (url, options) => {
        const isPreview = options.body.endsWith('"lane":"image"}');
        if (isPreview) log.text = options.body;
        log.requests++;
        const answer = fetch(url, options);
        answer
            .catch(() => isPreview && log.cancelled++)
            .finally(() => (log.requests--, (log.active = performance.now())));
        return answer;
    };
}

const server = await startServer(makeFolder({ 'a.oll': readFileSync(recipe) }), 'a.oll');
const profile = await newProfile();
await profile.addInitScript(instrument);
const page = await openTab(profile, server.url);
const user = new User({ page });
// Playwright has the browser record every request and answer, which a user's does not, and offers no switch for that.
await page._connection.toImpl(page).delegate._mainFrameSession._client.send('Network.disable');

async function rest() {
    await sleep(REST_MS);
    await page.waitForFunction(
        (quiet) => !window.log.requests && performance.now() - window.log.active > quiet,
        REST_MS,
        { polling: 100 },
    );
    await settledPreview(page);
    await settledPreview(page, '3D');
}

let count = 0;

async function time(kind, slider, points) {
    await page.evaluate(() => Object.assign(window.log, { edits: 0, cancelled: 0, drawn: 0 }) && null);
    const moves = [];
    for (const point of points) {
        moves.push(page.mouse.move(...point)); // a hand does not wait for the page
        await sleep(STEP_MS);
    }
    await Promise.all(moves);
    await rest();
    const { input, shown, edits, cancelled, drawn, text } = await page.evaluate(() => window.log);
    if (!edits || shown < input) throw new Error(`${slider} did not change the preview`);
    writeFileSync(join(folder, `${count++}.oll`), JSON.parse(text).text);
    console.log(kind, slider, (shown - input).toFixed(1), edits, cancelled, drawn);
}

await rest();
for (const slider of sliders) {
    const [node, parameter] = slider.split('.');
    await user.card(node).click();
    const [left, y] = await pointIn(user.field(parameter), 0.1);
    const [right] = await pointIn(user.field(parameter), 0.9);
    // Each place is visited once, or the cache would have the whole picture.
    const places = MOVES + DRAGS * DRAG_STEPS;
    const path = Array.from({ length: places }, (_, i) => [left + ((right - left) * (i + 1)) / places, y]);
    await page.mouse.move(left, y);
    await page.mouse.down();
    await rest();
    for (let i = 0; i < MOVES; i++) await time('move', slider, path.splice(0, 1));
    for (let i = 0; i < DRAGS; i++) await time('drag', slider, path.splice(0, DRAG_STEPS));
    await page.mouse.up();
}
await closeBrowser();
await server.stop();
