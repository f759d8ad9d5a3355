// A recipe's outputs as a material on a simple shape.
import {
    BoxGeometry,
    type BufferGeometry,
    CylinderGeometry,
    DataTexture,
    DoubleSide,
    LinearFilter,
    LinearMipmapLinearFilter,
    Mesh,
    MeshStandardMaterial,
    NoColorSpace,
    PlaneGeometry,
    RepeatWrapping,
    SphereGeometry,
    SRGBColorSpace,
    Vector3,
} from 'three';
import type { Picture } from '../engine/api';

/** Each of these outputs is grey or already has its value in the channel that three.js reads. */
const SLOTS = {
    base_color: 'map',
    normal: 'normalMap',
    roughness: 'roughnessMap',
    metallic: 'metalnessMap',
    occlusion: 'aoMap',
    emission: 'emissiveMap',
    emissive: 'emissiveMap',
    opacity: 'alphaMap',
    height: 'bumpMap', // counts only where there is no normal map
} as const;

export const MATERIAL_OUTPUTS = Object.keys(SLOTS);

/** Stretches u over the first vertices, so that a tile keeps its proportions around a shape. */
function wrapped(geometry: BufferGeometry, times: number, count = geometry.getAttribute('uv').count): BufferGeometry {
    const uv = geometry.getAttribute('uv');
    for (let i = 0; i < count; i++) uv.setX(i, uv.getX(i) * times);
    return geometry;
}

export const SHAPES = {
    Sphere: { make: () => wrapped(new SphereGeometry(1, 96, 48), 2), seenFrom: new Vector3(0, 0.2, 1) },
    Cube: { make: () => new BoxGeometry(1.25, 1.25, 1.25), seenFrom: new Vector3(-0.6, 0.5, 1) },
    Plane: { make: () => new PlaneGeometry(2, 2), seenFrom: new Vector3(0, 0, 1) },
    Cylinder: {
        make: () => wrapped(new CylinderGeometry(0.72, 0.72, 1.5, 64), 3, 2 * 65),
        seenFrom: new Vector3(0, 0.4, 1),
    },
};
export type Shape = keyof typeof SHAPES;

function textureOf(picture: Picture, isColor: boolean): DataTexture {
    const { buffer, byteOffset, length } = picture.pixels;
    return Object.assign(new DataTexture(new Uint8Array(buffer, byteOffset, length), picture.width, picture.height), {
        // The top row comes first and v points up, as does the green of kiln's normal maps.
        flipY: true,
        colorSpace: isColor && picture.srgb ? SRGBColorSpace : NoColorSpace,
        wrapS: RepeatWrapping,
        wrapT: RepeatWrapping,
        magFilter: LinearFilter,
        minFilter: LinearMipmapLinearFilter,
        generateMipmaps: true,
        anisotropy: 4,
        needsUpdate: true,
    });
}

export class Swatch {
    readonly mesh = new Mesh<BufferGeometry, MeshStandardMaterial>(
        undefined,
        new MeshStandardMaterial({ bumpScale: 4, side: DoubleSide }),
    );
    #tiling = 1;

    setShape(shape: Shape): void {
        this.mesh.geometry.dispose();
        this.mesh.geometry = SHAPES[shape].make();
    }

    setTiling(times: number): void {
        this.#tiling = times;
        for (const slot of Object.values(SLOTS)) this.mesh.material[slot]?.repeat.setScalar(times);
    }

    /** A picture whose name means nothing to a material is taken for its colour. */
    dress(pictures: Picture[]): void {
        const material = this.mesh.material;
        for (const slot of Object.values(SLOTS)) {
            material[slot]?.dispose();
            material[slot] = null;
        }
        material.transparent = false;
        for (const picture of pictures) {
            const slot = Object.entries(SLOTS).find(([name]) => name === picture.name)?.[1] ?? 'map';
            material[slot] ??= textureOf(picture, slot === 'map' || slot === 'emissiveMap');
            material.transparent ||= slot === 'alphaMap' || (slot === 'map' && picture.channels === 4);
        }
        if (material.normalMap) material.bumpMap = null;
        material.color.setScalar(material.map ? 1 : 0.5);
        material.emissive.setScalar(material.emissiveMap ? 1 : 0);
        material.roughness = material.roughnessMap ? 1 : 0.5;
        material.metalness = material.metalnessMap ? 1 : 0;
        material.needsUpdate = true;
        this.setTiling(this.#tiling);
    }
}
