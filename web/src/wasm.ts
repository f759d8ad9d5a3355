// The edge of the WebAssembly module: its exports, which web/wasm/*exports.c define, and the way into its memory.

/** Every argument and result is a number or an address. Those named after a thing give a row, or 0 past the last. */
export interface Exports {
    memory: WebAssembly.Memory;
    allocate(size: number): number;
    release(block: number): void;
    error(): number;
    name(pack: number, size: number, index: number): number;
    load(pack: number, size: number, name: number): number;
    unload(recipe: number): void;
    output(recipe: number, index: number): number;
    parameter(recipe: number, index: number): number;
    value(value: number): number;
    item(array: number, index: number): number;
    set(recipe: number, name: number, value: number, count: number): number;
    images(count: number): number;
    image(images: number, index: number, output: number, pixels: number, channels: number, type: number): void;
    bake(recipe: number, images: number, count: number, width: number, height: number, samples: number,
        seed: number): number;
    build?: (recipe: number, mesh: number, seed: number) => number;
    pose(scene: number): number;
    part(scene: number, pose: number, index: number): number;
    discard(scene: number, pose: number): void;
}

const statuses = [
    'bad-input', 'bad-option', 'over-limit', 'no-memory', 'cancelled', 'io-error', 'unsupported',
] as const;

export type Status = (typeof statuses)[number];

export class KilnError extends Error {
    override readonly name = 'KilnError';

    constructor(
        readonly status: Status,
        message: string,
        /** The key of the node at fault, or empty. */
        readonly node = '',
    ) {
        super(node ? `node "${node}": ${message}` : message);
    }
}

/** Hears of progress from 0 to 1. Returning false stops the work with the status 'cancelled'. */
export type Progress = (done: number) => unknown;

interface ArrayType<T> {
    new (buffer: ArrayBuffer): T;
    BYTES_PER_ELEMENT: number;
}

/** One instance of the module. Growing its memory empties every view of it, so none is kept. */
export class Instance {
    exports!: Exports;
    #borrowed: number[] | undefined;
    #progress: Progress | undefined;
    #thrown: { reason: unknown } | undefined;

    static async of(module: WebAssembly.Module): Promise<Instance> {
        const made = new Instance();
        const host = { progress: (_: number, done: number) => made.#report(done) };
        made.exports = (await WebAssembly.instantiate(module, { host })).exports as unknown as Exports;
        return made;
    }

    /** An exception must not pass through C, which would leak, so it cancels the work and is thrown afterwards. */
    #report(done: number): boolean {
        try {
            return this.#progress?.(done) !== false;
        } catch (reason) {
            this.#thrown = { reason };
            return false;
        }
    }

    /** Runs one call of the API, and releases what it borrowed. */
    call<T>(work: (exports: Exports) => T, progress?: Progress): T {
        if (this.#borrowed) throw new KilnError('bad-option', 'a progress function may not call into its own runtime');
        const borrowed: number[] = (this.#borrowed = []);
        this.#progress = progress;
        try {
            return work(this.exports);
        } finally {
            for (const block of borrowed) this.exports.release(block);
            this.#borrowed = this.#progress = this.#thrown = undefined;
        }
    }

    /** Throws the error of the last call into C, unless that went well. */
    check(succeeded: unknown): void {
        if (this.#thrown) throw this.#thrown.reason;
        if (succeeded) return;
        const [code, node, message] = this.row(this.exports.error());
        const status = statuses[code - 1];
        throw new KilnError(status, this.text(message) || status, this.text(node));
    }

    /** Has a block released when the call ends. */
    hold(block: number): number {
        if (!block) throw new KilnError('no-memory', 'out of memory; bake fewer or smaller images at once');
        this.#borrowed?.push(block);
        return block >>> 0;
    }

    borrow(size: number): number {
        return this.hold(size < 2 ** 31 ? this.exports.allocate(size) : 0);
    }

    put({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
        const block = this.borrow(byteLength);
        new Uint8Array(this.exports.memory.buffer).set(new Uint8Array(buffer, byteOffset, byteLength), block);
        return block;
    }

    putText(text: string | undefined): number {
        return text === undefined ? 0 : this.put(new TextEncoder().encode(`${text}\0`));
    }

    copy<T>(type: ArrayType<T>, address: number, count: number): T {
        const start = address >>> 0;
        return new type(this.exports.memory.buffer.slice(start, start + count * type.BYTES_PER_ELEMENT));
    }

    text(address: number): string {
        const bytes = new Uint8Array(this.exports.memory.buffer, address >>> 0);
        return address ? new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0))) : '';
    }

    row(address: number): Float64Array {
        return this.copy(Float64Array, address, 16);
    }

    /** Reads what `at` gives for 0, 1, 2 and so on, until it gives 0. */
    list<T>(at: (index: number) => number, read: (address: number) => T): T[] {
        const items: T[] = [];
        for (let address; (address = at(items.length)); ) items.push(read(address));
        return items;
    }
}
