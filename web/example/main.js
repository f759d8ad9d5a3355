// A sphere in a material that a worker bakes, with a control for each of the recipe's parameters.
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

const slots = {
    base_color: 'map', normal: 'normalMap', roughness: 'roughnessMap', metallic: 'metalnessMap',
    occlusion: 'aoMap', emission: 'emissiveMap',
};
const [menu, status, panel] = ['material', 'status', 'parameters'].map((id) => document.getElementById(id));

const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
const camera = new THREE.PerspectiveCamera(30).translateZ(4.6);
const sphere = new THREE.Mesh(new THREE.SphereGeometry(1, 64, 32));
const sun = new THREE.DirectionalLight(0xffffff, 2.5).translateX(-1).translateZ(1);
const scene = new THREE.Scene().add(sphere, sun, new THREE.HemisphereLight(0xffffff, 0x404040, 1.2));
const draw = () => renderer.render(scene, camera);

function fit() {
    renderer.setSize(innerWidth, innerHeight);
    camera.aspect = innerWidth / innerHeight;
    camera.updateProjectionMatrix();
    draw();
}

function toTexture({ data, width, height, srgb }) {
    const texture = new THREE.DataTexture(data, width, height);
    texture.repeat.set(2, 1);
    return Object.assign(texture, {
        colorSpace: srgb ? THREE.SRGBColorSpace : THREE.NoColorSpace,
        flipY: true, // kiln's first row is the top, and three.js's own shapes have v pointing up
        wrapS: THREE.RepeatWrapping,
        wrapT: THREE.RepeatWrapping,
        generateMipmaps: true,
        minFilter: THREE.LinearMipmapLinearFilter,
        magFilter: THREE.LinearFilter,
        needsUpdate: true,
    });
}

function wear(textures) {
    for (const slot of Object.values(slots)) sphere.material[slot]?.dispose();
    sphere.material.dispose();
    sphere.material = new THREE.MeshStandardMaterial({
        metalness: textures.metallic ? 1 : 0,
        emissive: textures.emission ? 'white' : 'black',
    });
    for (const [output, slot] of Object.entries(slots))
        if (textures[output]) sphere.material[slot] = toTexture(textures[output]);
    draw();
}

const worker = new Worker('worker.js', { type: 'module' });
let values = {};

function bake() {
    status.value = 'Baking…';
    worker.postMessage({ name: menu.value, values, size: 512 });
}

function controlFor({ name, type, value, min, max }) {
    const isColor = type === 'color' && typeof value === 'string';
    if (!isColor && (typeof value !== 'number' || min === undefined || max === undefined)) return [];
    const kind = isColor ? { type } : { type: 'range', min, max, step: type === 'int' ? 1 : 'any' };
    const input = Object.assign(document.createElement('input'), kind, { name, value });
    input.onchange = () => {
        values[name] = isColor ? input.value : input.valueAsNumber;
        bake();
    };
    const label = document.createElement('label');
    label.append(name, input);
    return [label];
}

worker.onerror = (event) => (status.value = event.message ?? 'The worker did not load.');
worker.onmessage = ({ data: { names, error, textures, parameters, milliseconds } }) => {
    if (names) {
        menu.append(...names.map((name) => new Option(name, name, false, name === 'bricks')));
        bake();
    } else if (error) {
        status.value = error;
    } else {
        wear(textures);
        if (!Object.keys(values).length) panel.replaceChildren(...parameters.flatMap(controlFor));
        status.value = `Baked in ${milliseconds.toFixed(0)} ms`;
    }
};
menu.onchange = () => {
    values = {};
    bake();
};

document.body.append(renderer.domElement);
new OrbitControls(camera, renderer.domElement).addEventListener('change', draw);
addEventListener('resize', fit);
fit();
