// The browser's half of web.c. Usage: node web.mjs SIZE RUNS
// Prints, for each material, the best times that Chromium takes to bake its maps and to decode them from PNG.
import { join } from 'node:path';
import { kilnCommand, launchChromium, root, scratch, writePack } from '../web/test/support.js';
import { serve } from '../web/tools/serve.js';

const [size, runs] = process.argv.slice(2).map(Number);
const materials = ['bricks', 'brushed_steel', 'cobblestone', 'concrete', 'denim', 'marble', 'oak_planks', 'rust'];

const { server, origin } = await serve({ '/made/': `${scratch}/`, '/': join(root, 'web/') });
const browser = await launchChromium();
const page = await browser.newPage();
await page.goto(`${origin}/dist/kiln.js`);
const tools = await page.context().newCDPSession(page);
await tools.send('Performance.enable');

/** In milliseconds of CPU time: that of the page's thread, or of its process, since PNGs decode on other threads. */
async function bestOf(clock, work, argument) {
    const now = async () => (await tools.send('Performance.getMetrics')).metrics.find((m) => m.name === clock).value;
    let best = Infinity;
    for (let run = 0; run < runs; run++) {
        const start = await now();
        await page.evaluate(work, argument);
        best = Math.min(best, 1e3 * ((await now()) - start));
    }
    return best;
}

const lines = [];
for (const name of materials) {
    const recipe = join(root, 'library', `${name}.oll`);
    writePack(name, [recipe]);
    kilnCommand('bake', recipe, '--size', size, '-o', join(scratch, name));
    await page.evaluate(async (name) => {
        self.kiln ??= await (await import('/dist/kiln.js')).loadKiln();
        self.pack = await (await fetch(`/made/${name}.kiln`)).arrayBuffer();
        self.outputs = kiln.load(pack).outputs.map((output) => output.name);
        self.pngs = await Promise.all(outputs.map(async (output) => (await fetch(`/made/${name}/${output}.png`)).blob()));
    }, name);
    const bake = await bestOf('ThreadTime', (size) => {
        const recipe = kiln.load(pack);
        recipe.bake({ size, outputs });
        recipe.free();
    }, size);
    const decode = await bestOf('ProcessTime', async () => {
        for (const png of pngs) (await createImageBitmap(png, { colorSpaceConversion: 'none' })).close();
    });
    lines.push(`${name} ${bake} ${decode}`);
}
await browser.close();
server.close();
console.log(lines.join('\n'));
