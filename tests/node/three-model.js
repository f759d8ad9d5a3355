// Loads a .glb into three.js, without its textures, which would need a browser.
import { readFile } from 'node:fs/promises';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

export async function loadModel(path) {
  const loader = new GLTFLoader().register(() => ({ name: 'no textures', loadTexture: async () => null }));
  const model = await loader.parseAsync(new Uint8Array(await readFile(path)).buffer, '');
  const meshes = [];
  model.scene.traverse((object) => object.isMesh && meshes.push(object));
  return { scene: model.scene, clips: model.animations, meshes };
}
