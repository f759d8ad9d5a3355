// The tree is as docs/architecture.md describes it, and the manual hangs together.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

const read = (file) => fs.readFileSync(file, 'utf8');
const matches = (file, pattern) => [...read(file).matchAll(pattern)].map((match) => match[1]);
const filesUnder = (folder) =>
  fs.readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesUnder : Array.of)(`${folder}/${entry.name}`));

const layers = matches('docs/architecture.md', /^\| `src\/(\w+)` \|/gm);
const layerOf = (file) => layers.indexOf(file.split('/')[1]);
const includes = new Map(
  filesUnder('src').filter((file) => /\.[ch]$/.test(file))
    .map((file) => [file, matches(file, /^#include "(?!kiln\/)(.+)"/gm).map((name) => `src/${name}`)]),
);
const pages = filesUnder('docs').filter((file) => file.endsWith('.md'));

test('the table of folders lists those of src', () => {
  assert.deepEqual([...layers].sort(), fs.readdirSync('src').filter((name) => !name.startsWith('.')).sort());
});

test('a folder includes only those above it in the table', () => {
  for (const [file, headers] of includes)
    for (const header of headers) {
      assert.ok(includes.has(header), `${file} must name ${header.slice(4)} by its path from src`);
      assert.ok(layerOf(header) <= layerOf(file), `${file} includes ${header}`);
    }
});

test('includes form no cycle', () => {
  const cleared = new Set();
  const visit = (file, trail) => {
    assert.ok(!trail.includes(file), [...trail, file].join(' includes '));
    if (!cleared.has(file)) includes.get(file)?.forEach((header) => visit(header, [...trail, file]));
    cleared.add(file);
  };
  for (const file of includes.keys()) visit(file, []);
});

test('the README lists every page', () => {
  const listed = matches('README.md', /^\| \[.+?\]\((docs\/.+?)\)/gm);
  assert.deepEqual(listed.sort(), [...pages].sort());
});

test('every link leads to a file, and to a heading in it', () => {
  const anchorOf = (heading) => heading.toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-');
  for (const page of ['README.md', ...pages])
    for (const link of matches(page, /\]\((?!https?:)([^)\s]+)\)/g)) {
      const [name, anchor] = link.split('#');
      const target = name ? path.join(path.dirname(page), name) : page;
      assert.ok(fs.existsSync(target), `${page} links to ${link}`);
      assert.ok(!anchor || matches(target, /^#+ (.+)/gm).map(anchorOf).includes(anchor), `${page} links to ${link}`);
    }
});
