// The recipe behind each thumbnail of the operator reference. An operator that is not listed here gets its defaults,
// and the test card as its input.
import fs from "node:fs";
import path from "node:path";

const node = (operator, parameters = {}) => ({ operator, parameters });
const ref = (key) => `#/operators/${key}`;
const [card, clouds, bumps, point, star, ramp] = ["card", "clouds", "bumps", "point", "star", "ramp"].map(ref);

const props = {
  uv: node("uvw_coordinate"),
  point: node("position"),
  ramp: node("gradient"),
  clouds: node("perlin"),
  bumps: node("cells", { count: 4, bevel: 0.08 }),
  star: node("polygon", { sides: 5, star: 0.5 }),
  squares: node("checker", { count: 8 }),
  hues: node("colorize", { input: ramp, keys: [[0, "#1d4e89"], [0.5, "#2aa198"], [1, "#e9c46a"]] }),
  ground: node("blend", { background: ref("hues"), foreground: ref("squares"), opacity: 0.2 }),
  card: node("mix", { a: ref("ground"), b: "#d1495b", amount: star }),
  dome: node("disc", { bevel: 0.4 }),
  normals: node("normal_map", { input: bumps, intensity: 6 }),
  ripples: node("normal_map", { input: clouds, intensity: 24 }),
};

const textures = {
  transform: { input: card, scale: 2, rotate: [0, 0, 0.4] },
  noise: { input: point, min_level: 1, max_level: 5, beta: 2 },
  voronoi: { input: point, input_scale: [1.5, 1.5, 1], input_offset: [0.5, 0.5, 0] },
  random: { input: 0.5, offset_factor: 0.5, offset_seed: card },
  white_noise: { count: 32 },
  scatter: { input: ref("dome") },
  image: { bitmap: "..###.. .#...#. #.#.#.# #.....# #.###.# .#...#. ..###..", filter: "nearest" },
  text: { text: "kiln", size: 0.5 },
  spline: { keys: [[0, 0], [0.3, 1], [0.6, 0.2], [1, 0.8]] },
  hash: { count: 16 },
  uniform_color: { output_color: "#2aa198" },
  add: { summand_1: card, summand_2: ramp },
  subtract: { minuend: card, subtrahend: ramp },
  multiply: { factor_1: card, factor_2: clouds },
  divide: { dividend: card, divisor: ramp },
  matrix_multiply: { vector: card, matrix: [0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1] },
  l2_norm: { input: point },
  sawtooth_wave: { input: point, input_scale: 2 },
  abs: { input: point },
  combine: { red: star, green: clouds, blue: ramp },
  levels: { input: card, black_point: 0.3, white_point: 0.7 },
  curve: { input: card, red: [0, 1, 0.3, 1, 0.7, 0, 1, 0] },
  colorize: { input: clouds, keys: [[0.3, "#1d4e89"], [0.5, "#e9c46a"], [0.7, "#2a7138"]] },
  hsl: { input: card, hue: 0.8 },
  hsv: { input: card, hue: 0.3 },
  contrast: { input: card, contrast: 2 },
  replace_color: { input: card, from: "#d1495b", to: "#ffffff" },
  shuffle: { input: card, red: "blue", blue: "red" },
  mix: { a: card, b: "#ffffff", amount: clouds },
  shade: { input: card, map: clouds },
  rotozoom: { input: card, angle: 0.08, zoom: 0.6 },
  distort: { input: card, map: clouds, amount: 0.2 },
  raster: { input: card, size: 24 },
  gaussian_blur: { input: card, radius: 0.03 },
  box_blur: { input: card, radius: 0.05 },
  motion_blur: { input: card, length: 0.2 },
  directional_blur: { input: card, map: clouds, amount: 0.15 },
  convolve: { input: card, matrix: [0, -4, 0, -4, 16, -4, 0, -4, 0], spacing: 0.01, normalize: false },
  distance: { input: star },
  bevel: { input: star, width: 0.12 },
  ambient_occlusion: { input: bumps, depth: 0.15 },
  curvature: { input: bumps },
  normal_blend: { input: ref("normals"), detail: ref("ripples") },
  light: { input: card, normal: ref("normals") },
  expression: { a: clouds, code: "0.5 + 0.5 * sin(30.0 * length(uv - 0.5) + 9.0 * a.x + vec3(0, 1, 2))" },
  blend: { background: card, foreground: clouds, blend_mode: "overlay" },
  blur: { input: card, intensity: 8 },
  sharpen: { input: card, intensity: 6 },
  normal_map: { input: bumps, intensity: 6 },
};

const shape = (primitive, parameters = {}, ...filters) => ({ primitive, parameters, filters });
const filter = (name, parameters = {}) => ({ filter: name, parameters });
const ring = shape("arc", { radius: 0.04, segments: 12 });
const tube = (curve) => shape("loft", { path: curve, slice: ring });
const wavy = [[-1, 0, 0], [-0.4, 0.5, 0], [0.3, -0.3, 0], [1, 0.4, 0]];
const ball = (...filters) => shape("geosphere", { levels: 4 }, ...filters);
const box = (...filters) => shape("cube", {}, ...filters);
const bumpy = [filter("tint", { texture: bumps }), filter("normal_deform", { amount: 0.12 })];

const meshes = {
  plane: shape("plane"),
  arc: tube(shape("arc", { angle: 270 })),
  line: tube(shape("line")),
  spline: tube(shape("spline", { points: wavy })),
  loft: shape("loft", { path: shape("spline", { points: wavy }), slice: shape("arc", { radius: 0.25 }), end_scale: 0.1 }),
  lathe: shape("lathe", { profile: shape("spline", { points: [[0, 0, 0], [0.4, 0.1, 0], [0.5, 0.5, 0], [0.15, 1, 0], [0.25, 1.3, 0]] }) }),
  text: shape("text", { text: "kiln" }),
  copy: shape("copy", { mesh: shape("torus") }),
  merge: shape("merge", { meshes: [shape("torus"), shape("cone", { radius: 0.3 })] }),
  scatter: shape("scatter", { item: shape("cone", { radius: 0.04, height: 0.2 }), host: shape("sphere"), count: 200 }),
  file: shape("file", { path: "pyramid.obj" }),
  transform: box(filter("transform", { scale: [1, 0.3, 0.6], rotate: [0, 0, 25] })),
  uv_map: ball(filter("uv_map", { projection: "box" })),
  bevel: box(filter("bevel", { amount: 0.25 })),
  map_transform: box(filter("subdivide", { levels: 4, scheme: "linear" }), filter("tint_shape", { shape: "plane" }), filter("map_transform", { angle: 80, axis: [0, 1, 0] })),
  subdivide: box(filter("subdivide", { levels: 2 })),
  smooth_group: shape("geosphere", { levels: 1 }, filter("smooth_group", { angle: 0 })),
  tint: shape("sphere", { segments: 96, rings: 48 }, filter("tint", { texture: card })),
  tint_shape: ball(filter("tint_shape", { shape: "plane" })),
  replicate: box(filter("replicate", { count: 7, translate: [0.5, 0.35, 0], rotate: [0, 25, 0], scale: 0.9 })),
  normal_deform: shape("sphere", { segments: 128, rings: 64 }, ...bumpy),
  csg: box(filter("csg", { operation: "difference", with: shape("sphere", { radius: 0.65 }) })),
  greeble: box(filter("subdivide", { levels: 2, scheme: "linear" }), filter("greeble")),
  invert: box(filter("invert")),
  save_positions: shape("sphere", { segments: 128, rings: 64 }, filter("save_positions"), ...bumpy),
};

/** Files that the recipe names are written into `folder`. */
export function exampleRecipe(op, folder) {
  if (!op.mesh) {
    const hasInput = op.parameters[0]?.name === "input";
    const example = node(op.name, textures[op.name] ?? (hasInput ? { input: card } : {}));
    return { operators: { ...props, example }, outputs: { base_color: ref("example") } };
  }
  const pyramid = "v -1 0 -1\nv 1 0 -1\nv 1 0 1\nv -1 0 1\nv 0 1.4 0\nf 1 2 3 4\nf 2 1 5\nf 3 2 5\nf 4 3 5\nf 1 4 5\n";
  fs.writeFileSync(path.join(folder, "pyramid.obj"), pyramid);
  const example = meshes[op.name] ?? shape(op.name);
  const materials = { paint: { base_color: op.name === "uv_map" ? card : "#4f8fb0", roughness: 0.45 } };
  const painted = op.name.startsWith("tint") ? example : { ...example, material: "#/materials/paint" };
  return { operators: props, materials, meshes: { example: painted } };
}
