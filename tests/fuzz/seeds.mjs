// Usage: node tests/fuzz/seeds.mjs KILN FOLDER
// Writes FOLDER/NAME/seeds/ and FOLDER/NAME/words for each fuzz target. Some seeds are third-party files.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { exampleRecipe } from "../../tools/operator-examples.mjs";

const [kiln, folder] = process.argv.slice(2).map((name) => path.resolve(name));
process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
const LARGEST = 16384;

const walk = (name) => !fs.existsSync(name) ? [] : fs.statSync(name).isDirectory()
  ? fs.readdirSync(name).flatMap((entry) => entry === "node_modules" ? [] : walk(path.join(name, entry))) : [name];
const files = (pattern, ...places) => places.flatMap(walk).filter((name) => pattern.test(name));
const text = (name) => fs.readFileSync(name, "latin1");
const matches = (source, pattern) => [...source.matchAll(pattern)].map((match) => match[1] ?? match[0]);
const parse = (json) => { try { return JSON.parse(json); } catch { return null; } };

const seeds = {};
function add(target, contents) {
  const name = path.join(folder, target, "seeds", String((seeds[target] ??= []).length));
  fs.mkdirSync(path.dirname(name), { recursive: true });
  if (contents.length <= LARGEST) fs.writeFileSync(name, contents), seeds[target].push(name);
}

/** The texts in C files, with neighbours joined as the compiler joins them. */
const literals = (...places) => files(/\.[ch]$/, ...places)
  .flatMap((name) => matches(text(name).replace(/'\\?"'/g, "").replace(/"\s*\n\s*"/g, ""), /"((?:[^"\\\n]|\\.)*)"/g))
  .map((literal) => literal.replace(/\\n/g, "\n").replace(/\\t/g, "\t").replace(/\\(.)/g, "$1"));

function addWords(target, sources) {
  const words = new Set(sources.flatMap((source) => source.split("|")).filter((word) => /^[\w#$.:/+*<>=&^%!?-]{1,32}$/.test(word)));
  fs.writeFileSync(path.join(folder, target, "words"), [...words].map((word) => `"${word}"\n`).join(""));
}

function exported(input, extension, ...options) {
  const output = path.join(folder, "exported", `a.${extension}`);
  const { status } = spawnSync(kiln, ["export", input, "-o", output, "--limit", "faces=5000", ...options]);
  return status === 0 ? [fs.readFileSync(output)] : [];
}

// ---- Recipes, and what can be made of them

fs.cpSync("tests/data/pack", path.join(folder, "exported"), { recursive: true });
const ops = JSON.parse(execFileSync(kiln, ["ops", "--json"]));

function addRecipe(json) {
  const name = path.join(folder, "exported", "recipe.oll");
  add("recipe", json);
  fs.writeFileSync(name, json);
  exported(name, "kiln").forEach((pack) => add("pack", pack));
  if (!json.includes('"meshes"')) return;
  exported(name, "glb", "--size", "4").forEach((model) => add("gltf", model));
  exported(name, "obj", "--size", "4").forEach((model) => add("obj", model));
}

/** Drops the nodes that nothing refers to, since a change to one of those would change nothing. */
function pruned(recipe) {
  for (const key of Object.keys(recipe.operators).reverse())
    if (!JSON.stringify(recipe).includes(`"#/operators/${key}"`)) delete recipe.operators[key];
  return JSON.stringify(recipe).replace("pyramid.obj", "wedge.obj").replace(/"(levels|segments|rings|count)":\d+/g, (all, key) => `"${key}":${key === "levels" ? 1 : 5}`);
}

for (const op of ops) addRecipe(pruned(structuredClone(exampleRecipe(op, path.join(folder, "exported")))));
for (const name of files(/\.oll$/, "library", "examples", "tests/data", "../shared/oll/real")) addRecipe(fs.readFileSync(name, "utf8"));

// Tests write recipes in a shorthand; see tests/support/baking.h.
const inTests = literals("tests");
for (const literal of new Set(inTests.filter((source) => /'(operator|primitive|scene|animations)'/.test(source)))) {
  const json = literal.replace(/'/g, '"').replace(/@([\w/]+)/g, '"#/operators/$1"').replace(/\$(?!ref)(\w+)/g, '"#/parameters/$1"').replace(/%[.\d]*[dgus]/g, "1");
  const table = json.includes('"primitive"') ? "meshes" : "operators", rest = table === "meshes" ? "" : ', "outputs": {"base_color": "#/operators/out"}';
  const whole = /"(meshes|operators|outputs)"/.test(json) ? [json, `{${json}}`] : [`{"${table}": {${json}}${rest}}`, `{"${table}": {"out": ${json}}${rest}}`];
  whole.filter(parse).forEach(addRecipe);
}
const opWords = matches(JSON.stringify(ops), /"(\w+)"/g);
for (const target of ["recipe", "pack"]) addWords(target, [...opWords, ...literals("src/recipe", "src/model"), "dot.png", "wedge.obj"]);

// ---- The filter language

for (const name of files(/\.(oll|json)$/, "library", "examples", "tests/data", "src/formats/apx/library"))
  for (const code of matches(text(name), /"code":\s*("(?:[^"\\]|\\.)*"|\[(?:\s*"(?:[^"\\]|\\.)*",?)*\s*\])/g))
    add("language", [parse(code) ?? ""].flat().join("\n"));
for (const code of new Set(literals("tests/language").filter((source) => /[(;]/.test(source) && !source.includes("'")))) add("language", code);
addWords("language", [...literals("src/language"), "input", "a", "b", "c", "d", "n", "on", "v", "t"]);

// ---- glTF: files that name others become one .glb

function asGlb(name) {
  const model = parse(fs.readFileSync(name, "utf8")), uri = model?.buffers?.[0]?.uri;
  const beside = path.join(path.dirname(name), decodeURIComponent(uri ?? "none"));
  if (!uri || (!uri.startsWith("data:") && !fs.existsSync(beside))) return fs.readFileSync(name);
  const data = uri.startsWith("data:") ? Buffer.from(uri.split(",")[1], "base64") : fs.readFileSync(beside);
  delete model.buffers[0].uri;
  for (const image of model.images ?? []) image.uri &&= "dot.png";
  const json = Buffer.from(JSON.stringify(model)), word = (value) => Buffer.from(Uint32Array.of(value).buffer);
  return Buffer.concat(["glTF", word(2), word(28 + json.length + data.length), word(json.length), "JSON", json, word(data.length), "BIN\0", data].map((part) => Buffer.from(part)));
}

for (const name of files(/\.gl(b|tf)$/, "../shared/gltf")) add("gltf", name.endsWith("b") ? fs.readFileSync(name) : asGlb(name));
for (const name of files(/\.gltf$/, "../shared/gltf").filter((file) => text(file).includes("data:"))) add("gltf", fs.readFileSync(name));
addWords("gltf", literals("src/formats/gltf"));

// ---- OBJ and .atg

for (const name of files(/\.obj$/, "tests/data", "../shared/mesh")) add("obj", fs.readFileSync(name));
for (const source of inTests.filter((literal) => /^v /m.test(literal))) add("obj", source);
addWords("obj", [...literals("src/formats/obj_read.c"), "nan", "inf"]);

for (const name of files(/\.atg$/, "tests/data", "../shared/atg")) {
  const file = fs.readFileSync(name);
  file[3] = Math.min(file[3], 6); // the most records that the target runs
  add("atg", file);
}
add("atg", Buffer.concat([Buffer.from("ATG\x01"), Buffer.from([0x29, 0, 9, 9, 40, 40, 0, 0, 0]), Buffer.alloc(128, "Serif\0kiln")]));
addWords("atg", ["ATG"]);

// ---- .apx: real projects are large, so they are cut into a few operators or objects at a time

for (const name of files(/\.apx$/, "tests/data")) add("apx", fs.readFileSync(name));
for (const name of files(/\.apx$/, "../shared/apx/projects")) {
  const project = text(name).replace(/^\s+/gm, ""), elements = (source, tag) => matches(source, new RegExp(`<${tag}[ >][^]*?</${tag}>`, "g"));
  const addProject = (inner) => add("apx", `${project.match(/<apExProject.*/)[0]}\n${inner}\n</apExProject>`);
  const seen = new Set(), isNew = (kind) => !seen.has(kind) && seen.add(kind);
  for (const operator of elements(project, "Operator").filter((source) => isNew(source.match(/<Filter>.*/)?.[0]))) {
    const at = (y) => `<x1>0</x1><y1>${y}</y1><x2>1</x2><y2>${y + 1}</y2>`, placed = (y) => operator.replace(/<[xy][12]>.*\n/g, "").replace("</GUID>", `${y}</GUID>${at(y)}`).replace(/<GUID>./, "<GUID>");
    addProject(`<texturepage><xres>3</xres><yres>3</yres>\n${placed(0)}\n${placed(1)}\n<Save><GUID>1</GUID>${at(2)}</Save></texturepage>`);
  }
  const objects = elements(project, "Object"), guid = (source) => source.match(/<GUID>(\w+)/)?.[1];
  for (const object of objects.filter((source) => isNew(matches(source, /<(?:Object|Filter) [^>]*Type="\d+"|<Primitive>\d+/gi).join()))) {
    const named = objects.filter((other) => other !== object && object.includes(guid(other)));
    addProject(`<model><GUID>2</GUID><Name>m</Name>\n${[...named, object].join("\n")}\n</model>`);
  }
  for (const tag of ["texturepage", "model", "subroutine"]) elements(project, tag).forEach(addProject);
}
addWords("apx", [...literals("src/formats/apx"), ...files(/\.json$/, "src/formats/apx").flatMap((name) => matches(text(name), /\b[0-9A-F]{32}\b/g))]);

// ---- Manifests, for the recipe in targets/manifest.c

const row = { recipe: "r.oll", name: "one", seed: 1, size: "4x3", samples: 2, format: "png16", preset: "", outputs: "height", amount: 0.25, tint: "#102030", on: "yes", count: 2, shift: "1 2", look: "b", label: "é", keys: "1 2 3", "n.count": 3 };
for (const separator of [",", ";", "\t"]) {
  const sheet = `Title\r\n${Object.keys(row).join(separator)}\r\n${Object.values(row).join(separator)}\r\n\r\n"r.oll"${separator}"a ""b"""\r\n`;
  add("manifest", separator === ";" ? sheet.replace("0.25", "0,25") : separator === "," ? sheet : Buffer.from(`\ufeff${sheet}`, "utf16le"));
}
for (const [key, value] of Object.entries(row)) add("manifest", `recipe,${key}\nr.oll,${value}\nr.oll,"${value}"\n`);
add("manifest", JSON.stringify([row, { recipe: "r.oll", outputs: ["height"], parameters: { shift: [1, 2], on: false } }]));
add("manifest", '// rows\n{"recipe": "r.oll", "size": [2, 3]}\n{"recipe": "tiny/acid", "preset": "unity"}\n');
addWords("manifest", [...Object.keys(row), ...literals(...["batch", "bake", "cells", "manifest", "preset"].map((name) => `src/cli/${name}.c`))]);

for (const [target, names] of Object.entries(seeds)) console.log(`${target}: ${names.length} seeds`);
