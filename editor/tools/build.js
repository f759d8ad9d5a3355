// Usage: node tools/build.js [FOLDER]
// Bundles the page into FOLDER, dist by default: index.html, editor.js, editor.css, font.woff2, icon.svg and licenses.txt.
import { copyFile, mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = resolve(process.argv[2] ?? join(root, 'dist'));

async function licenseOf(packageFolder) {
    const path = join(root, packageFolder);
    const { name, version, license } = JSON.parse(await readFile(join(path, 'package.json'), 'utf8'));
    const file = (await readdir(path)).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${name} is bundled, but has no licence file`);
    return `${name} ${version} (${license})\n\n${await readFile(join(path, file), 'utf8')}`;
}

await mkdir(folder, { recursive: true });
const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { editor: 'src/main.tsx' },
    outdir: folder,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    mainFields: ['browser', 'module', 'main'],
    loader: { '.woff2': 'file' },
    assetNames: 'font',
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
});

const packages = Object.keys(metafile.inputs).flatMap((path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
const licenses = await Promise.all([...new Set(packages)].sort().map(licenseOf));
await writeFile(join(folder, 'licenses.txt'), licenses.join(`\n${'-'.repeat(80)}\n`));
for (const name of ['index.html', 'icon.svg']) await copyFile(join(root, 'src', name), join(folder, name));
