// Usage: node tools/interface.mjs native BUILD [--add]   the C API, the command line and the editor's routes
//        node tools/interface.mjs npm DIST [--add]       the npm package
// Lists what programs rely on, a fact a line, and compares that with the lists of all releases in tests/release.
// A line that no longer holds fails, and so does a new one, until --add appends it. No line is ever rewritten.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = path.join(path.dirname(fileURLToPath(import.meta.url)), "..");
const read = (...parts) => fs.readFileSync(path.join(...parts), "utf8");
const run = (program, args, input) => execFileSync(program, args, { input, encoding: "utf8", maxBuffer: 1 << 28 });
const matches = (text, pattern) => [...text.matchAll(pattern)];

// ---- C ----

const headers = fs.readdirSync(path.join(root, "include/kiln")).sort();
const includes = headers.map((name) => `#include <kiln/${name}>\n`).join("");
const clang = (target, flags, source = includes) =>
  run("clang", [`--target=${target}`, "-ffreestanding", `-I${root}/include`, ...flags, "-xc", "-"], source);

function declarations() {
  const tree = JSON.parse(clang("x86_64-linux-gnu", ["-fsyntax-only", "-Xclang", "-ast-dump=json"]));
  const [lines, numbers] = [[], []];
  for (const { kind, name, type, inner = [] } of tree.inner) {
    const members = inner.filter((member) => member.name && member.name !== "reserved");
    if (kind === "EnumDecl") numbers.push(...members.map((member) => member.name));
    if (!name?.startsWith("kiln_")) continue;
    if (kind === "FunctionDecl") lines.push(`function ${name}: ${type.qualType}`);
    if (kind === "TypedefDecl") lines.push(`type ${name}: ${type.qualType}`);
    if (kind === "RecordDecl" && inner.length) {
      lines.push(...members.map((member) => `field ${name}.${member.name}: ${member.type.qualType}`));
      numbers.push(`sizeof(${name})`, `_Alignof(${name})`, ...members.map((member) => `offsetof(${name}, ${member.name})`));
    }
  }
  return [...new Set(lines.map((line) => line.replaceAll("_Bool", "bool"))), ...evaluate(numbers)];
}

// The compiler works these out for a 64-bit and a 32-bit machine, and nothing needs to run.
function evaluate(expressions) {
  const source = includes + expressions.map((expression, i) => `const int value${i} = ${expression};\n`).join("");
  const [wide, narrow] = ["x86_64-linux-gnu", "wasm32"].map((target) =>
    matches(clang(target, ["-S", "-emit-llvm", "-o-"], source), /^@value\d+ = .* i32 (-?\d+)/gm).map((match) => match[1]));
  return expressions.map((name, i) => `${name} = ${wide[i]}${narrow[i] === wide[i] ? "" : `, or ${narrow[i]} with 32-bit pointers`}`);
}

const macros = () =>
  headers.flatMap((name) => [
    `header kiln/${name}`,
    ...new Set(matches(read(root, "include/kiln", name), /^#define (KILN_\w+)(?<!_H)\b/gm).map((match) => `macro ${match[1]}`)),
  ]);

const symbols = (build) =>
  ["libkiln-runtime.so", "libkiln.so"].flatMap((library) => [
    `${library} loads as ${run("objdump", ["-p", path.join(build, library)]).match(/SONAME\s+(\S+)/)[1]}`,
    ...matches(run("nm", ["-DP", "--defined-only", path.join(build, library)]), /^[^_\s]\S*/gm).map(([name]) => `${library} exports ${name}`),
  ]);

// ---- The command line ----

function commandLine(build) {
  const kiln = (...args) => run(path.join(build, "kiln"), args);
  const completion = kiln("generate", "bash");
  return matches(kiln("--help"), /^ {2}([a-z]+) /gm).flatMap(([, verb]) => [
    `kiln ${verb}`,
    ...matches(kiln(verb, "--help"), /^ {2}(?:(-\w),| {3}) (--[\w-]+)( [^ ]+(?= ))?/gm).flatMap(([, letter, flag, value]) => {
      const cases = completion.split(`\n    ${verb})\n`)[1].split("esac")[0];
      const choices = cases.match(new RegExp(` ${flag}(?: \\| -\\w)?\\) words='([^']*)'`))?.[1].match(/\S+/g) ?? [];
      return [
        `kiln ${verb} ${flag}${value ? " VALUE" : ""}`,
        ...(letter ? [`kiln ${verb} ${letter} is ${flag}`] : []),
        ...choices.map((choice) => `kiln ${verb} ${flag} ${choice}`),
      ];
    }),
  ]);
}

// ---- The editor's server ----

function routes() {
  const table = read(root, "src/editor/routes.c");
  return [
    ...matches(table, /\{ "(api\/[\w/]+)", route_/g).map(([, route]) => `route POST ${route}`),
    ...matches(table, /\] = \{ "(\w+)", (\d+) \}/g).map(([, code, status]) => `refusal ${code} has status ${status}`),
  ];
}

// ---- npm ----

const pieces = (text) => text.match(/'[^']*'|"[^"]*"/g);

// The compiler writes declarations a member a line. A list of names gives a line for each, so that it can grow.
function npmPackage(dist) {
  const { name, exports } = JSON.parse(read(root, "web/package.json"));
  const lines = Object.keys(exports).map((entry) => `package ${path.posix.join(name, entry)}`);
  const [entry, ...others] = ["kiln", "types", "recipe", "wasm"].map((file) =>
    read(dist, `${file}.d.ts`).replace(/\/\*[^]*?\*\/\s*/g, "").replace(/, \n */g, ", "));
  const exported = matches(entry, /^export (type )?\{ (.*) \}/gm).flatMap(([, isType, names]) => names.split(", ").map((one) => [one, isType]));
  lines.push(...exported.map(([one, isType]) => `export ${isType ?? ""}${one}`));
  for (const text of [entry, ...others]) {
    const isPublic = (one) => text === entry || text === others[0] || one === "statuses" || exported.some(([other]) => other === one);
    for (const [, head, one, body] of matches(text, /^(?:export )?(?:declare )?((?:class|interface|function|type|const) (\w+).*?)(?:;| \{\n([^]*?)^\})$/gm)) {
      if (!isPublic(one)) continue;
      const members = (body?.split(";\n") ?? []).map((member) => member.trim()).filter((member) => member && member !== "#private");
      for (const line of [head, ...members.map((member) => `${one}: ${member}`)]) {
        const [, start, list] = line.match(/^(.*): (?:readonly \[)?(['"].*['"])\]?$/) ?? [];
        lines.push(...(list ? pieces(list).map((piece) => `${start} may be ${piece}`) : [line]));
      }
    }
  }
  return lines;
}

// ---- Comparing ----

const [part, folder, flag] = process.argv.slice(2);
if (!["native", "npm"].includes(part) || !folder) throw new Error("usage: interface.mjs native BUILD | npm DIST [--add]");
const today = part === "npm" ? npmPackage(folder) : [...macros(), ...declarations(), ...symbols(folder), ...commandLine(folder), ...routes()];

const releases = path.join(root, "tests/release");
const listOf = (version) => path.join(releases, version, `${part}-interface.txt`);
const recorded = fs.readdirSync(releases).map(listOf).filter(fs.existsSync).flatMap((list) => read(list).match(/.+/g));
const gone = recorded.filter((line) => !today.includes(line));
const added = today.filter((line) => !recorded.includes(line));

for (const line of gone) console.error(`released, but removed or changed: ${line}`);
if (flag === "--add" && added.length && !gone.length) {
  const list = listOf(read(root, "include/kiln/kiln.h").match(/KILN_VERSION "(.*)"/)[1]);
  fs.mkdirSync(path.dirname(list), { recursive: true });
  fs.appendFileSync(list, added.map((line) => `${line}\n`).join(""));
} else if (gone.length || added.length) {
  for (const line of added) console.error(`new, and kept for good once \`make freeze\` records it: ${line}`);
  console.error("See docs/compatibility.md.");
  process.exit(1);
}
