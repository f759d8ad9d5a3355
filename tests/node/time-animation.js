// Usage: node time-animation.js MODEL.glb FRAMES
// Prints the seconds that three.js takes, at best, for one frame of the first clip and for skinning every vertex once.
import { AnimationMixer, Vector3 } from 'three';
import { loadModel } from './three-model.js';

const { scene, clips, meshes } = await loadModel(process.argv[2]);
const frames = Number(process.argv[3]);
const skinned = meshes.filter((mesh) => mesh.isSkinnedMesh);
const skeletons = [...new Set(skinned.map((mesh) => mesh.skeleton.computeBoneTexture()))];
const mixer = new AnimationMixer(scene);
mixer.clipAction(clips[0]).play();

function animate() {
  mixer.update(1 / 60);
  scene.updateMatrixWorld();
  for (const skeleton of skeletons) skeleton.update();
}

const vertex = new Vector3();
const output = new Float32Array(3 * Math.max(...skinned.map((mesh) => mesh.geometry.attributes.position.count)));

function skin() {
  for (const mesh of skinned) {
    const positions = mesh.geometry.attributes.position;
    for (let i = 0; i < positions.count; i++)
      mesh.applyBoneTransform(i, vertex.fromBufferAttribute(positions, i)).toArray(output, 3 * i);
  }
}

// The best of many rounds leaves out those before the compiler has warmed up.
function bestSeconds(work, repeats) {
  let best = Infinity;
  for (let round = 0; round < 100; round++) {
    const start = performance.now();
    for (let i = 0; i < repeats; i++) work();
    best = Math.min(best, (performance.now() - start) / repeats / 1000);
  }
  return best;
}

console.log(bestSeconds(animate, frames), bestSeconds(skin, 5));
