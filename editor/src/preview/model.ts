// A model that the engine has built, with its clips.
import {
    type AnimationClip,
    AnimationMixer,
    Box3,
    Group,
    LoopOnce,
    Mesh,
    type MeshStandardMaterial,
    type Object3D,
    Sphere,
    Texture,
    Vector3,
} from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

export const MODEL_SEEN_FROM = new Vector3(0.55, 0.4, 1);

/** While a model changes by less than this, it keeps its place and its scale, so that the change can be seen. */
const REFRAME_BEYOND = 0.4;

/** About the middle of the box, and no larger than the vertices need. */
function boundsOf(scene: Object3D, meshes: Mesh[]): Sphere {
    const center = new Box3().setFromObject(scene).getCenter(new Vector3());
    const vertex = new Vector3();
    let radius = 0;
    for (const mesh of meshes)
        for (let i = mesh.geometry.getAttribute('position').count; i-- > 0;)
            radius = Math.max(
                radius,
                mesh.getVertexPosition(i, vertex).applyMatrix4(mesh.matrixWorld).distanceTo(center),
            );
    return new Sphere(center, radius);
}

export class Model {
    readonly root = new Group();
    readonly #bounds: Sphere;
    readonly #mixer: AnimationMixer;
    readonly #meshes: Mesh[] = [];
    #posed: AnimationClip | undefined;

    static async read(glb: ArrayBuffer): Promise<Model> {
        const { scenes, animations } = await new GLTFLoader().parseAsync(glb, '');
        return new Model(scenes[0] ?? new Group(), animations);
    }

    private constructor(
        scene: Object3D,
        readonly clips: AnimationClip[],
    ) {
        this.root.add(scene).updateMatrixWorld(true);
        this.#mixer = new AnimationMixer(scene);
        scene.traverse((object) => {
            object.frustumCulled = false; // bounds do not follow a pose
            if (object instanceof Mesh) this.#meshes.push(object as Mesh);
        });
        this.#bounds = boundsOf(scene, this.#meshes);
    }

    /** Fits the model in a sphere of radius 1. Give it what the last model of the same thing gave. */
    frame(before: Sphere | undefined): Sphere {
        const own = this.#bounds.radius > 0 ? this.#bounds : new Sphere(new Vector3(), 1);
        const change = before
            ? (own.center.distanceTo(before.center) + Math.abs(own.radius - before.radius)) / before.radius
            : 0;
        const sphere = before && change < REFRAME_BEYOND ? before : own;
        this.root.scale.setScalar(1 / sphere.radius);
        this.root.position.copy(sphere.center).multiplyScalar(-this.root.scale.x);
        return sphere;
    }

    /** With no clip, the model is at rest. */
    pose(clip: AnimationClip | undefined, seconds: number): void {
        if (clip !== this.#posed) this.#mixer.stopAllAction();
        this.#posed = clip;
        if (!clip) return;
        const action = this.#mixer.clipAction(clip).setLoop(LoopOnce, 1).reset().play();
        action.clampWhenFinished = true;
        action.time = seconds;
        this.#mixer.update(0);
    }

    showWires(on: boolean): void {
        for (const material of this.#materials()) material.wireframe = on;
    }

    dispose(): void {
        for (const mesh of this.#meshes) mesh.geometry.dispose();
        for (const material of this.#materials()) {
            for (const value of Object.values(material)) if (value instanceof Texture) value.dispose();
            material.dispose();
        }
    }

    #materials(): MeshStandardMaterial[] {
        return this.#meshes.flatMap((mesh) => mesh.material as MeshStandardMaterial | MeshStandardMaterial[]);
    }
}
