// What the tests and the benchmark share. `make test-ports` builds all that they run.
import { execFileSync } from 'node:child_process';
import { accessSync, constants, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const build = process.env.KILN_BUILD ?? join(root, 'build');
export const scratch = mkdtempSync(join(tmpdir(), 'kiln-web-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

export function run(program, args, options = {}) {
    return execFileSync(program, args.map(String), { encoding: 'utf8', maxBuffer: 1 << 28, ...options });
}

export const kilnCommand = (...args) => run(join(build, 'kiln'), args, { stdio: 'pipe' });

/** Gives the path of a new file. */
export function writeRecipe(name, recipe) {
    const path = join(scratch, `${name}.oll`);
    writeFileSync(path, JSON.stringify({ asset: { version: '1.0' }, ...recipe }));
    return path;
}

/** Gives the path of a new pack. */
export function writePack(name, recipes, ...options) {
    const path = join(scratch, `${name}.kiln`);
    kilnCommand('export', ...recipes, '-o', path, ...options);
    return path;
}

export function formula(code, parameters = {}) {
    return {
        operators: { result: { operator: 'expression', parameters: { code, ...parameters } } },
        outputs: { result: { $ref: '#/operators/result', channels: 'rgba' } },
    };
}

function isProgram(path) {
    try {
        accessSync(path, constants.X_OK);
        return true;
    } catch {
        return false;
    }
}

/** The one that $CHROMIUM names, or the first on the PATH. */
export async function launchChromium(...flags) {
    const { chromium } = await import('../../tests/node/node_modules/playwright-core/index.mjs');
    const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium')).find(isProgram);
    return chromium.launch({
        executablePath: process.env.CHROMIUM ?? onPath,
        args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-quic', ...flags],
    });
}
