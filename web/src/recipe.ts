import type { BakeOptions, BuildOptions, Output, Parameter, Part, Samples, Texture, Value } from './types.js';
import { type Instance, KilnError } from './wasm.js';

// These three follow enums in C: param_type, doc_kind and kiln_sample_type.
const parameterTypes = ['vector', 'color', 'scalar', 'int', 'bool', 'choice', 'table', 'text'] as const;
const enum Kind { Null, Bool, Number, Text, Array }
const sampleArrays = { uint8: Uint8Array, uint16: Uint16Array, float32: Float32Array };

/** A bound beyond this stands for none. */
const largestBound = 3e38;

function refuse(message: string): never {
    throw new KilnError('bad-option', message);
}

/** WebAssembly would silently cut any other number down to size. */
function whole(name: string, value: number, least: number, most: number): number {
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    return refuse(`${name} is ${String(value)}; it must be a whole number from ${least} to ${most}`);
}

function seedOf({ seed = 0 }: { seed?: number }): number {
    return whole('the seed', seed, 0, 2 ** 32 - 1);
}

function numbersIn(value: Value): number[] {
    if (Array.isArray(value) || ArrayBuffer.isView(value)) return [...(value as Iterable<Value>)].flatMap(numbersIn);
    if (typeof value === 'number' || typeof value === 'boolean') return [Number(value)];
    return refuse('a value is a number, a boolean, text, or an array of numbers');
}

/** A loaded recipe. It holds memory of the runtime's until it is freed or collected. */
export class Recipe {
    static readonly #forgotten = new FinalizationRegistry<[Instance, number]>(([wasm, address]) => {
        wasm.exports.unload(address);
    });

    readonly #wasm: Instance;
    #address: number;

    /** @internal */
    constructor(wasm: Instance, address: number) {
        this.#wasm = wasm;
        this.#address = address;
        Recipe.#forgotten.register(this, [wasm, address], this);
    }

    get #live(): number {
        return this.#address || refuse('the recipe has been freed');
    }

    /** Each with the size that the recipe suggests. */
    get outputs(): Output[] {
        const wasm = this.#wasm;
        return wasm.list((index) => wasm.exports.output(this.#live, index), (row) => {
            const [name, channels, srgb, width, height] = wasm.row(row);
            return { name: wasm.text(name), channels, srgb: srgb > 0, width, height };
        });
    }

    /** Those that the recipe declares. */
    get parameters(): Parameter[] {
        const wasm = this.#wasm;
        return wasm.list((index) => wasm.exports.parameter(this.#live, index), (row) => {
            const [name, type, address, min, max, choices, description] = wasm.row(row);
            const parameter: Parameter = { name: wasm.text(name), type: parameterTypes[type] };
            const value = address ? this.#value(address) : undefined;
            if (value !== undefined) parameter.value = value;
            if (choices) parameter.choices = wasm.text(choices).split('|');
            if (!choices && min > -largestBound) parameter.min = Number(min.toPrecision(7));
            if (!choices && max < largestBound) parameter.max = Number(max.toPrecision(7));
            if (description) parameter.description = wasm.text(description);
            return parameter;
        });
    }

    #value(address: number): Value | undefined {
        const wasm = this.#wasm;
        const [kind, content] = wasm.row(wasm.exports.value(address)) as unknown as [Kind, number];
        if (kind === Kind.Bool) return content > 0;
        if (kind === Kind.Number) return content;
        if (kind === Kind.Text) return wasm.text(content).startsWith('#/') ? undefined : wasm.text(content);
        if (kind !== Kind.Array) return undefined;
        const items = wasm.list((index) => wasm.exports.item(address, index), (item) => this.#value(item));
        return items.every((item) => item !== undefined) ? items : undefined;
    }

    /** Sets a declared parameter. A value that is refused leaves the recipe as it was. */
    set(name: string, value: Value): this {
        const wasm = this.#wasm;
        const numbers = typeof value === 'string' ? [] : numbersIn(value);
        if (typeof value !== 'string' && !numbers.length) refuse(`the array for "${name}" is empty`);
        wasm.call((c) => {
            const given = typeof value === 'string' ? wasm.putText(value) : wasm.put(new Float64Array(numbers));
            wasm.check(!c.set(this.#live, wasm.putText(name), given, numbers.length));
        });
        return this;
    }

    /** Bakes on the calling thread, and gives the textures by name. */
    bake<Type extends keyof Samples = 'uint8'>(options: BakeOptions<Type> = {}): Record<string, Texture<Type>> {
        const wasm = this.#wasm;
        const { type = 'uint8', samples = 1, progress } = options;
        const typeNumber = Object.keys(sampleArrays).indexOf(type);
        if (typeNumber < 0) refuse(`the type is "${type}"; it must be uint8, uint16 or float32`);
        const array = sampleArrays[type];
        const wanted = this.#wanted(options);
        if (!wanted.length) return {};
        const { width, height } = wanted[0];
        return wasm.call((c) => {
            const images = wasm.hold(c.images(wanted.length));
            const blocks = wanted.map(({ name, channels }, index) => {
                const pixels = wasm.borrow(width * height * channels * array.BYTES_PER_ELEMENT);
                c.image(images, index, wasm.putText(name), pixels, channels, typeNumber);
                return pixels;
            });
            const side = whole('samples', samples, 1, 16);
            wasm.check(!c.bake(this.#live, images, wanted.length, width, height, side, seedOf(options)));
            return Object.fromEntries(wanted.map((output, index) => {
                const data = wasm.copy<unknown>(array, blocks[index], width * height * output.channels);
                return [output.name, { ...output, data: data as Samples[Type] }];
            }));
        }, progress);
    }

    #wanted({ outputs, size, channels }: BakeOptions<keyof Samples>): Output[] {
        const all = this.outputs;
        const names = all.map(({ name }) => name);
        const sides = typeof size === 'number' ? [size, size] : size;
        return (outputs ?? names).map((name) => {
            const output = all.find((known) => known.name === name) ??
                refuse(`the recipe has no output "${name}"; it has ${names.join(', ')}`);
            return {
                ...output,
                channels: whole('channels', channels ?? output.channels, 1, 4),
                width: whole('the width', sides ? sides[0] : output.width, 1, 2 ** 20),
                height: whole('the height', sides ? sides[1] : output.height, 1, 2 ** 20),
            };
        });
    }

    /** Builds the recipe's meshes. The runtime must have been loaded with `meshes: true`. */
    build(options: BuildOptions = {}): Part[] {
        const wasm = this.#wasm;
        return wasm.call((c) => {
            if (!c.build) throw new KilnError('unsupported', 'building meshes takes loadKiln({ meshes: true })');
            const scene = c.build(this.#live, wasm.putText(options.mesh), seedOf(options));
            const pose = scene && c.pose(scene);
            try {
                wasm.check(pose);
                return wasm.list((index) => c.part(scene, pose, index), (row) => readPart(wasm, row));
            } finally {
                c.discard(scene, pose);
            }
        }, options.progress);
    }

    /** Releases the recipe's memory now. What it has baked and built stays valid. */
    free(): void {
        this.#wasm.call((c) => {
            c.unload(this.#address);
        });
        Recipe.#forgotten.unregister(this);
        this.#address = 0;
    }
}

function readPart(wasm: Instance, row: number): Part {
    const [mesh, material, matrix, vertexCount, indexCount, indices, positions, normals, tangents, colors, ...uvs] =
        wasm.row(row);
    const optional = (address: number, width: number) =>
        address ? wasm.copy(Float32Array, address, width * vertexCount) : undefined;
    return {
        mesh: wasm.text(mesh),
        material: wasm.text(material),
        matrix: wasm.copy(Float32Array, matrix, 16),
        indices: wasm.copy(Uint32Array, indices, indexCount),
        positions: wasm.copy(Float32Array, positions, 3 * vertexCount),
        normals: optional(normals, 3),
        tangents: optional(tangents, 4),
        colors: optional(colors, 4),
        uvs: uvs.slice(0, 4).map((address) => optional(address, 2)),
    };
}
