// Usage: node compare-pose.js (MODEL.glb CLIP SECONDS POSE.obj)...
// Poses each model with three.js, and exits with 1 unless its vertices and those of the OBJ lie on one another,
// within 1e-4 of the model's size.
import { readFile } from 'node:fs/promises';
import { AnimationMixer, Box3, LoopOnce, Vector3 } from 'three';
import { loadModel } from './three-model.js';

async function posedByThree(path, clip, seconds) {
  const { scene, clips, meshes } = await loadModel(path);
  const mixer = new AnimationMixer(scene);
  const action = mixer.clipAction(clips[clip]).setLoop(LoopOnce);
  action.clampWhenFinished = true;
  action.play();
  mixer.update(seconds);
  scene.updateMatrixWorld(true);
  return meshes.flatMap((mesh) =>
    Array.from({ length: mesh.geometry.attributes.position.count }, (_, i) =>
      mesh.getVertexPosition(i, new Vector3()).applyMatrix4(mesh.matrixWorld),
    ),
  );
}

async function verticesOf(path) {
  const lines = (await readFile(path, 'utf8')).match(/^v .*/gm);
  return lines.map((line) => new Vector3(...line.split(' ').slice(1, 4).map(Number)));
}

function countStrays(points, others, tolerance) {
  const slabs = new Map();
  const slabOf = (point) => Math.floor((point.x * 0.6 + point.y * 0.48 + point.z * 0.64) / tolerance);
  for (const other of others) {
    if (!slabs.has(slabOf(other))) slabs.set(slabOf(other), []);
    slabs.get(slabOf(other)).push(other);
  }
  const isMatched = (point) =>
    [0, -1, 1].some((step) => slabs.get(slabOf(point) + step)?.some((other) => other.distanceTo(point) <= tolerance));
  return points.filter((point) => !isMatched(point)).length;
}

for (const words = process.argv.slice(2); words.length; ) {
  const [model, clip, seconds, pose] = words.splice(0, 4);
  const theirs = await posedByThree(model, Number(clip), Number(seconds));
  const ours = await verticesOf(pose);
  const tolerance = 1e-4 * new Box3().setFromPoints(theirs).getSize(new Vector3()).length();
  const strays = countStrays(theirs, ours, tolerance) + countStrays(ours, theirs, tolerance);
  if (strays) {
    console.log(`${model}, clip ${clip} at ${seconds} s: ${strays} vertices have no match`);
    process.exitCode = 1;
  }
}
