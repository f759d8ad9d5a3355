// The lit room that the 3D preview shows things in. It draws only when something has changed.
import {
    DirectionalLight,
    Group,
    NeutralToneMapping,
    type Object3D,
    PerspectiveCamera,
    Scene,
    Vector3,
    WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { Studio } from './studio';

const FIELD_OF_VIEW = 30; // degrees, across the shorter side
const DISTANCE = 4.3; // at which a sphere of radius 1 nearly fills that

export class Stage {
    readonly #renderer: WebGLRenderer;
    readonly #scene = new Scene();
    readonly #camera = new PerspectiveCamera(FIELD_OF_VIEW, 1, 0.02, 100);
    readonly #lights = new Group();
    readonly #studio = new Studio();
    readonly #controls: OrbitControls;
    readonly #observer: ResizeObserver;
    #subject: Object3D | undefined;
    #home = new Vector3(0, 0, 1);
    #frame = 0;
    #afterDrawing: (() => void)[] = [];

    /** Throws if the browser has no WebGL 2. */
    constructor(host: HTMLElement) {
        this.#renderer = new WebGLRenderer({ antialias: true, alpha: true, preserveDrawingBuffer: true });
        this.#renderer.toneMapping = NeutralToneMapping;
        const canvas = host.appendChild(this.#renderer.domElement);
        canvas.setAttribute('role', 'img');
        canvas.setAttribute('aria-label', 'Lit view');
        canvas.addEventListener('webglcontextrestored', () => this.redraw());

        const key = new DirectionalLight(0xfff6ea, 0.8);
        key.position.set(-2, 2.4, 2);
        this.#scene.add(this.#lights.add(key));

        this.#controls = new OrbitControls(this.#camera, canvas);
        this.#controls.minDistance = 0.2;
        this.#controls.maxDistance = 30;
        this.#controls.listenToKeyEvents(host);
        this.#controls.addEventListener('change', () => this.redraw());
        this.#observer = new ResizeObserver(() => this.redraw());
        this.#observer.observe(host);
        this.goHome();
    }

    /** The subject should fit a sphere of radius 1. `release` frees the last one, once its shaders have been reused. */
    show(subject: Object3D | undefined, release?: () => void): void {
        this.#subject?.removeFromParent();
        if ((this.#subject = subject)) {
            this.#studio.light(subject);
            this.#scene.add(subject);
        }
        if (release) this.#afterDrawing.push(release);
        this.redraw();
    }

    /** Looks at the subject from a direction, or from the last that was given. */
    goHome(direction = this.#home): void {
        this.#home = direction;
        this.#controls.target.set(0, 0, 0);
        this.#camera.position.copy(direction).setLength(DISTANCE);
        this.#controls.update();
    }

    turnLight(degrees: number): void {
        this.#lights.rotation.y = this.#studio.turn.value = (degrees * Math.PI) / 180;
        this.redraw();
    }

    redraw(): void {
        this.#frame ||= requestAnimationFrame(() => {
            this.#frame = 0;
            this.#draw();
            for (const action of this.#afterDrawing.splice(0)) action();
        });
    }

    dispose(): void {
        cancelAnimationFrame(this.#frame);
        this.#frame = -1;
        this.#observer.disconnect();
        this.#controls.dispose();
        this.#renderer.dispose();
        this.#renderer.forceContextLoss();
        this.#renderer.domElement.remove();
    }

    #draw(): void {
        const canvas = this.#renderer.domElement;
        const width = Math.round(canvas.clientWidth * devicePixelRatio);
        const height = Math.round(canvas.clientHeight * devicePixelRatio);
        if (!width || !height) return;
        if (canvas.width !== width || canvas.height !== height) this.#renderer.setSize(width, height, false);
        this.#camera.aspect = width / height;
        this.#camera.zoom = Math.min(width / height, 1);
        this.#camera.updateProjectionMatrix();
        this.#renderer.render(this.#scene, this.#camera);
    }
}
