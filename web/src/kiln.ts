// kiln's runtime for Node, pages and workers: loadKiln, then Kiln.load, then Recipe.bake.
import { Recipe } from './recipe.js';
import type { LoadOptions } from './types.js';
import { Instance, KilnError } from './wasm.js';

export type * from './types.js';
export type { Progress, Status } from './wasm.js';
export type { Kiln, Recipe };
export { KilnError };

function viewOf(pack: BufferSource): ArrayBufferView {
    if (ArrayBuffer.isView(pack)) return pack;
    if (typeof pack === 'object' && 'byteLength' in pack) return new Uint8Array(pack);
    throw new KilnError('bad-option', 'a pack is the bytes of a .kiln file, in an ArrayBuffer or a Uint8Array');
}

/** One instance of the runtime, with a memory of its own. */
class Kiln {
    readonly #wasm: Instance;

    /** @internal */
    constructor(wasm: Instance) {
        this.#wasm = wasm;
    }

    /** The recipes in a pack of several. A pack of one has no names. */
    names(pack: BufferSource): string[] {
        const wasm = this.#wasm;
        return wasm.call((c) => {
            const bytes = wasm.put(viewOf(pack));
            return wasm.list((index) => c.name(bytes, pack.byteLength, index), (name) => wasm.text(name));
        });
    }

    /** Loads a recipe from the bytes of a .kiln file. A pack of several needs the name of one. */
    load(pack: BufferSource, name?: string): Recipe {
        const wasm = this.#wasm;
        return wasm.call((c) => {
            const address = c.load(wasm.put(viewOf(pack)), pack.byteLength, wasm.putText(name));
            wasm.check(address);
            return new Recipe(wasm, address);
        });
    }
}

async function download(place: string | URL): Promise<BufferSource> {
    const inNode = (globalThis as { process?: { versions?: { node?: string } } }).process?.versions?.node;
    if (inNode && !/^(https?|data|blob):/.test(String(place))) {
        const files = 'node:fs/promises'; // not a literal in the import, so that bundlers leave it alone
        const { readFile } = (await import(/* webpackIgnore: true */ /* @vite-ignore */ files)) as {
            readFile: (path: string | URL) => Promise<BufferSource>;
        };
        return readFile(String(place).startsWith('file:') ? new URL(place) : place);
    }
    const response = await fetch(place);
    if (response.ok) return response.arrayBuffer();
    throw new KilnError('io-error', `fetching ${String(place)} gave ${response.status}; set the option "wasm"`);
}

interface Expander {
    memory: WebAssembly.Memory;
    input(): number;
    output(): number;
    expand(): number;
}

/** The module inside one that `make web-tiny` has squeezed. Any other is given back as it is. */
async function expand(module: WebAssembly.Module): Promise<WebAssembly.Module> {
    const squeezed = WebAssembly.Module.customSections(module, 'squeezed').at(0);
    if (!squeezed) return module;
    const c = (await WebAssembly.instantiate(module)).exports as unknown as Expander;
    new Uint8Array(c.memory.buffer).set(new Uint8Array(squeezed), c.input());
    return WebAssembly.compile(new Uint8Array(c.memory.buffer, c.output(), c.expand()));
}

export async function loadKiln({ meshes, wasm }: LoadOptions = {}): Promise<Kiln> {
    // Written out twice, since this is the form in which bundlers find a file.
    wasm ??= meshes ? new URL('./kiln-meshes.wasm', import.meta.url) : new URL('./kiln.wasm', import.meta.url);
    const given = typeof wasm === 'string' || wasm instanceof URL ? await download(wasm) : wasm;
    const module = given instanceof WebAssembly.Module ? given : await WebAssembly.compile(given);
    return new Kiln(await Instance.of(await expand(module)));
}
