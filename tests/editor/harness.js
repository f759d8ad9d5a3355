// Starts `kiln edit` and Chromium for the tests and the benchmark. Each tests/editor/NAME.test.js is the CTest test
// editor/NAME; to run one alone: `ninja -C build kiln-cli kiln-page && node tests/editor/NAME.test.js`.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { build, kilnCommand, launchChromium, root, scratch } from '../../web/test/support.js';

export { kilnCommand, root };

const PATIENCE_MS = 120_000; // for a loaded machine with sanitizers; nothing should depend on it

// Parts of Chromium's own window are web pages, which it would load again for every tab. The flag replaces
// Playwright's, so it repeats those of its features that would use the network or hold back input.
const FEWER_FEATURES = `--disable-features=${[
    'InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,SpareRendererForSitePerProcess',
    'MediaRouter,OptimizationHints,NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch,LensOverlay',
    'HttpsUpgrades,HttpsFirstBalancedModeAutoEnable',
    'PaintHolding,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose',
].join()}`;
const PLAIN_COMPOSITING = '--disable-gpu-compositing'; // drawing the page through software OpenGL costs far more

const servers = new Set();
process.on('exit', () => servers.forEach((server) => server.kill('SIGKILL')));

/** A new folder that goes when the process ends. A file is text, a Buffer, or else is written as JSON. */
export function makeFolder(files = {}) {
    const folder = mkdtempSync(join(scratch, 'editor-'));
    for (const [name, contents] of Object.entries(files)) {
        const isRaw = typeof contents === 'string' || Buffer.isBuffer(contents);
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), isRaw ? contents : `${JSON.stringify(contents, null, 2)}\n`);
    }
    return folder;
}

/** Runs `kiln edit` in a folder, on any free port unless the arguments name one. */
export async function startServer(folder, ...args) {
    const server = spawn(join(build, 'kiln'), ['edit', '--no-open', '--port', '0', ...args], { cwd: folder });
    servers.add(server);
    let errors = '';
    server.stderr.on('data', (text) => (errors += text));
    const closed = once(server, 'close');
    const [url] = await Promise.race([once(createInterface(server.stdout), 'line'), closed]);
    assert.match(String(url), /^http:/, errors);
    return {
        url,
        pid: server.pid,
        /** With SIGINT it must end cleanly, which under sanitizers also means that they found nothing. */
        async stop(signal = 'SIGINT') {
            if (!servers.delete(server)) return;
            server.kill(signal);
            const [status] = await closed;
            if (signal === 'SIGINT') assert.equal(status, 0, errors);
        },
    };
}

/** WebGL in software takes seconds to start, which tests that do not look at the 3D view can save. */
function refuseWebGl() {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind.startsWith('webgl') ? null : getContext.call(this, kind, ...rest);
    };
}

let browser;

/** Tabs of one profile share their storage. Close the browser with `after(closeBrowser)`. */
export async function newProfile({ webgl = true, ...options } = {}) {
    const profile = await (
        await (browser ??= launchChromium(FEWER_FEATURES, PLAIN_COMPOSITING))
    ).newContext({ viewport: { width: 1440, height: 900 }, ...options });
    profile.setDefaultTimeout(PATIENCE_MS);
    if (!webgl) await profile.addInitScript(refuseWebGl);
    return profile;
}

export async function closeBrowser() {
    await (await browser)?.close();
    browser = undefined;
}

/** `page.faults` collects uncaught errors, breaches of the content policy, and requests to any other host. */
export async function openTab(profile, url) {
    const page = await profile.newPage();
    page.faults = [];
    page.on('pageerror', (error) => page.faults.push(error.stack));
    page.on(
        'console',
        (message) => /Content.Security.Policy/i.test(message.text()) && page.faults.push(message.text()),
    );
    page.on(
        'request',
        (request) => /^(blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || page.faults.push(request.url()),
    );
    page.on('dialog', (dialog) => void dialog.accept());
    await page.goto(url);
    return page;
}

/** A folder, a server and a tab for one test, which fails if the page has faults. `args` are for `kiln edit`. */
export async function openEditor(test, { files, args = [], ...options } = {}) {
    const folder = makeFolder(files);
    const [server, profile] = await Promise.all([startServer(folder, ...args), newProfile(options)]);
    const page = await openTab(profile, server.url);
    test.after(async () => {
        await profile.close();
        await server.stop();
        assert.deepEqual(page.faults, []);
    });
    return { folder, server, profile, page };
}

/** Waits until a preview, '2D' or '3D', shows the present recipe, and gives its locator. */
export async function settledPreview(page, kind = '2D') {
    const preview = page.locator(`section[aria-label="${kind} preview"]`);
    await preview.and(page.locator('[aria-busy="false"]')).waitFor();
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
    return preview;
}

/** Takes a handle on a canvas or a bitmap. */
async function pixelsOf(image) {
    const { encoded, ...size } = await image.evaluate(async (source) => {
        const { width, height } = source;
        const copy = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
        copy.drawImage(source, 0, 0);
        const reader = new FileReader();
        reader.readAsDataURL(new Blob([copy.getImageData(0, 0, width, height).data]));
        await new Promise((resolve) => (reader.onload = resolve));
        return { width, height, encoded: reader.result.split(',')[1] };
    });
    return { ...size, pixels: Buffer.from(encoded, 'base64') };
}

/** What a preview shows, as `{ width, height, pixels }` with the pixels in RGBA. Compare them with Buffer's `equals`. */
export async function previewPixels(page, kind = '2D') {
    return pixelsOf((await settledPreview(page, kind)).locator('canvas'));
}

/** What `kiln bake` gives for an output, in the same form. Chromium decodes the PNG. */
export async function bakedPixels(page, recipe, { output = 'base_color', size = 512 } = {}) {
    const file = kilnCommand('bake', recipe, '--output', output, '--size', size, '-o', makeFolder()).trim();
    const decode = (png) => {
        const bytes = Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0));
        return createImageBitmap(new Blob([bytes]), { colorSpaceConversion: 'none' });
    };
    return pixelsOf(await page.evaluateHandle(decode, readFileSync(file, 'base64')));
}

/** Polls until the function gives something true, and gives that. */
export async function eventually(condition) {
    for (const deadline = Date.now() + PATIENCE_MS; ; await new Promise((resolve) => setTimeout(resolve, 20))) {
        const result = await condition();
        if (result) return result;
        assert.ok(Date.now() < deadline, `never came true: ${condition}`);
    }
}
