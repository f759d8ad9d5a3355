import type { Progress } from './wasm.js';

export interface Output {
    name: string;
    /** 1 (grey), 3 (RGB) or 4 (RGBA, straight alpha). */
    channels: number;
    /** Holds sRGB colour, not plain data. */
    srgb: boolean;
    width: number;
    height: number;
}

/** Text is a choice, a string, or a colour as "#rrggbb". */
export type Value = number | boolean | string | readonly Value[];

export interface Parameter {
    name: string;
    type: 'vector' | 'color' | 'scalar' | 'int' | 'bool' | 'choice' | 'table' | 'text';
    /** As written or last set. Absent if a node computes it. */
    value?: Value;
    min?: number;
    max?: number;
    choices?: string[];
    /** Only in a pack that was written with `--keep descriptions`. */
    description?: string;
}

export interface Samples {
    uint8: Uint8Array<ArrayBuffer>;
    uint16: Uint16Array<ArrayBuffer>;
    float32: Float32Array<ArrayBuffer>;
}

export interface Texture<Type extends keyof Samples = 'uint8'> extends Output {
    /** Top row first, channels interleaved, no padding. The buffer is the caller's, and can be transferred. */
    data: Samples[Type];
}

export interface BakeOptions<Type extends keyof Samples = 'uint8'> {
    /** Default: all. Outputs that are baked together share their common work. */
    outputs?: readonly string[];
    /** One number for a square, or the width and the height. Default: the size the recipe suggests. */
    size?: number | readonly [number, number];
    /** Default: 'uint8'. */
    type?: Type;
    /** Default: each output's own. Grey fills R, G and B; an absent alpha is opaque. */
    channels?: 1 | 2 | 3 | 4;
    /** Averages samples × samples points in each pixel: 1 (default) to 16. */
    samples?: number;
    /** Another seed gives another take of every random operator. */
    seed?: number;
    progress?: Progress;
}

export interface BuildOptions {
    /** Only this mesh, at the origin. Default: the recipe's scene. */
    mesh?: string;
    seed?: number;
    progress?: Progress;
}

/** Triangles of one material, in glTF's conventions. */
export interface Part {
    mesh: string;
    material: string;
    /** From the part to the world, column by column. */
    matrix: Float32Array;
    indices: Uint32Array;
    positions: Float32Array;
    normals: Float32Array | undefined;
    /** x y z, and the sign of the bitangent. */
    tangents: Float32Array | undefined;
    /** r g b a, linear. */
    colors: Float32Array | undefined;
    /** Four sets of u v, from the top left. */
    uvs: (Float32Array | undefined)[];
}

export interface LoadOptions {
    /** Loads the larger kiln-meshes.wasm, which `Recipe.build` needs. */
    meshes?: boolean;
    /** The module, or where it is. Default: the package's own. */
    wasm?: string | URL | BufferSource | WebAssembly.Module;
}
