// Loads modules of the page's TypeScript into Node, for the tests that need no browser.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from '../../editor/node_modules/esbuild/lib/main.js';
import { makeFolder, root } from './harness.js';

/** Gives all that these modules of editor/src export. */
export function importSource(...modules) {
    const outfile = join(makeFolder(), 'bundle.mjs');
    const contents = modules.map((name) => `export * from './${name}';`).join('\n');
    const stdin = { contents, resolveDir: join(root, 'editor/src') };
    buildSync({ stdin, outfile, bundle: true, format: 'esm', mainFields: ['module', 'main'] });
    return import(pathToFileURL(outfile));
}
