// Usage: node tools/editor-screenshots.mjs
// Takes the pictures of the editor in docs/images, with the kiln in $KILN_BUILD or build/.
import { join } from 'node:path';
import {
    closeBrowser,
    makeFolder,
    newProfile,
    openTab,
    root,
    settledPreview,
    startServer,
} from '../tests/editor/harness.js';
import { User } from '../tests/editor/page/user.js';

const scenes = {
    async editor(user) {
        await user.button('cobblestone').click();
        await user.select('kind');
        await user.button('Stop 3').click();
        await user.button('Pick Stop colour').click();
        await user.page.waitForFunction(() => !document.querySelector('.thumbnail:empty'));
    },
    async 'editor-model'(user) {
        await user.button('well').click();
        await user.button('wall').click();
        await user.button('normal_deform').click();
    },
};

const server = await startServer(makeFolder());
const profile = await newProfile({ viewport: { width: 1440, height: 900 }, deviceScaleFactor: 1.5 });
for (const [name, arrange] of Object.entries(scenes)) {
    const page = await openTab(profile, server.url);
    await arrange(new User({ page }));
    await page.waitForFunction(() => !document.querySelector('[aria-busy="true"]'));
    await settledPreview(page, '3D');
    await page.screenshot({ path: join(root, 'docs/images', `${name}.jpg`), quality: 85 });
    await page.close();
}
await closeBrowser();
await server.stop();
