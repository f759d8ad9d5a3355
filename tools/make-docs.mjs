// Usage: node tools/make-docs.mjs [--check | --keep-pictures] KILN
// Writes docs/operators.md and docs/gallery.md, with their pictures, from the operator table and the library.
// --check draws nothing, and fails if a page is out of date or a picture is missing.
// --keep-pictures writes only the pages.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { exampleRecipe } from "./operator-examples.mjs";

const root = path.resolve(path.dirname(fileURLToPath(import.meta.url)), "..");
const checking = process.argv.includes("--check");
const drawing = !checking && !process.argv.includes("--keep-pictures");
const program = path.resolve(process.argv.at(-1));
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "kiln-docs-"));
const stale = [];

const run = (command, ...args) => execFileSync(command, args.map(String), { cwd: scratch, encoding: "utf8" });
const kiln = (...args) => run(program, ...args);
const inDocs = (name) => path.join(root, "docs", name);

/** Has `draw` make a PNG, keeps it as a JPEG, and gives the Markdown that shows it. */
function picture(name, draw) {
  const file = `images/${name}.jpg`;
  if (drawing) {
    fs.mkdirSync(path.dirname(inDocs(file)), { recursive: true });
    // Data maps are marked linear; a thumbnail shows their numbers as they are.
    run("convert", draw(), "-set", "colorspace", "sRGB", "-strip", "-quality", 88, inDocs(file));
  } else if (!fs.existsSync(inDocs(file))) {
    stale.push(file);
  }
  return `![${path.basename(name)}](${file})`;
}

function page(name, lines) {
  const text = ["<!-- `make docs` writes this page. -->", "", ...lines].join("\n").trimEnd() + "\n";
  if (!checking) fs.writeFileSync(inDocs(name), text);
  else if (!fs.existsSync(inDocs(name)) || fs.readFileSync(inDocs(name), "utf8") !== text) stale.push(name);
}

const cell = (text) => text.replaceAll("|", "\\|").replaceAll("<", "&lt;");
const row = (cells) => `| ${cells.join(" | ")} |`;
const table = (head, rows) => [row(head), row(head.map(() => "---")), ...rows.map(row), ""];
const groupBy = (items, key) => [...new Set(items.map(key))].map((k) => [k, items.filter((i) => key(i) === k)]);

function bake(input, size) {
  const [file] = kiln("bake", input, "-o", "baked", "--size", size, "--samples", 2, "--output", "base_color").split("\n");
  return file;
}

function render(input, size, ...options) {
  kiln("render", input, "-o", "render.png", "--size", size, "--background", "#ffffff", ...options);
  return "render.png";
}

// ---- The operator reference ----

function parameterRow(p) {
  const type = p.type + (p.constant && ["vector", "color", "scalar"].includes(p.type) ? ", constant" : "");
  const range = p.bounded ? ` From ${p.min ?? "any"} to ${p.max ?? "any"}.` : "";
  const choices = p.choices ? ` One of ${p.choices.map((c) => `\`${c}\``).join(", ")}.` : "";
  const initial = p.required ? "required" : p.default === null ? "" : `\`${JSON.stringify(p.default)}\``;
  return [`\`${p.name}\``, type, initial, cell(p.help ?? "") + range + choices];
}

const titleOf = (op) => (op.mesh ? `mesh.${op.name}` : op.name);

function operatorSection(op) {
  const notes = [
    op.alias && `Also spelt \`${op.alias}\`.`,
    op.tiles && "Tiles.",
    op.depends_on_resolution && "Depends on the resolution.",
    op.chaotic && "Chaotic.",
  ];
  const thumbnail = picture(`operators/${titleOf(op)}`, () => {
    fs.writeFileSync(path.join(scratch, "example.oll"), JSON.stringify(exampleRecipe(op, scratch)));
    return op.mesh ? render("example.oll", 128, "--texture-size", 256) : bake("example.oll", 128);
  });
  const parameters = table(["Parameter", "Type", "Default", "Meaning"], op.parameters.map(parameterRow));
  const summary = [cell(op.help), ...notes].filter(Boolean).join(" ");
  return [`### ${titleOf(op)}`, "", thumbnail, "", summary, "", ...(op.parameters.length ? parameters : [])];
}

function writeOperators() {
  const families = groupBy(JSON.parse(kiln("ops", "--json")), (op) => op.family);
  const link = (op) => `[${op.name}](#${titleOf(op).replace(".", "")})`;
  page("operators.md", [
    "# Operators",
    "",
    "`kiln ops NAME` prints the same. *Tiles* means that the result repeats from tile to tile if its inputs do.",
    "*Chaotic* means that a rounding error can grow into another picture, which matters only on a GPU.",
    "A *constant* parameter [cannot vary over the image](recipes.md#nodes). Most pictures of an operator that takes an input",
    "show it at work on one test card: a red star on a checked gradient.",
    "",
    ...table(["Family", "Operators"], families.map(([family, ops]) => [family, ops.map(link).join(", ")])),
    ...families.flatMap(([family, ops]) => [`## ${family}`, "", ...ops.flatMap(operatorSection)]),
  ]);
}

// ---- The gallery ----

function grid(entries, columns, draw) {
  const lines = [row(Array(columns).fill(" ")), row(Array(columns).fill(":-:"))];
  for (let first = 0; first < entries.length; first += columns) {
    const some = entries.slice(first, first + columns);
    lines.push(row(some.map((e) => picture(`library/${e.name}`, () => draw(e)))));
    lines.push(row(some.map((e) => `**[${e.name}](../${path.relative(root, e.file)})**<br>${cell(e.description)}`)));
  }
  return [...lines, ""];
}

/** A sphere, beside a plane that shows the material tiled 2 x 2. */
function drawMaterial({ file }) {
  fs.renameSync(path.join(scratch, render(file, 320, "--shape", "sphere")), path.join(scratch, "sphere.png"));
  run("convert", "sphere.png", render(file, 320, "--shape", "plane", "--tile", 2), "+append", "pair.png");
  return "pair.png";
}

function writeGallery() {
  const library = JSON.parse(kiln("info", "--json"));
  const shelf = (name) => library.filter((e) => path.basename(path.dirname(e.file)) === name);
  page("gallery.md", [
    "# Gallery",
    "",
    "Any verb takes these by name: `kiln bake bricks`. `kiln info NAME` lists a recipe's parameters.",
    "",
    "## Materials",
    "",
    "Each is shown on a sphere, and tiled 2 × 2.",
    "",
    ...grid(shelf("library"), 2, drawMaterial),
    "## Models",
    "",
    ...grid(shelf("models"), 3, (e) => render(e.file, 400)),
    "## Tiny textures",
    "",
    ...grid(shelf("tiny"), 4, (e) => bake(e.file, 224)),
  ]);
}

function writeBanner() {
  const shown = JSON.parse(fs.readFileSync(path.join(root, "tools/banner.json"), "utf8"));
  picture("banner", () => {
    const tiles = shown.map((name, i) => {
      fs.renameSync(path.join(scratch, render(name, 300, "--zoom", 1.1)), path.join(scratch, `${i}.png`));
      return `${i}.png`;
    });
    run("montage", ...tiles, "-tile", "6x", "-geometry", "+0+0", "banner.png");
    return "banner.png";
  });
}

try {
  if (drawing) fs.rmSync(inDocs("images/operators"), { recursive: true, force: true });
  if (drawing) fs.rmSync(inDocs("images/library"), { recursive: true, force: true });
  writeOperators();
  writeGallery();
  writeBanner();
} finally {
  fs.rmSync(scratch, { recursive: true });
}
if (stale.length) {
  console.error(`Out of date in docs/: ${stale.join(", ")}. Run \`make docs\`.`);
  process.exit(1);
}
