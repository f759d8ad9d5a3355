/* The tree of "scene", whose entries place meshes. */
import type { Document } from '../document/document';
import { append, removeAndPrune, renameKey, replaceAll, set } from '../document/edit';
import { asText, childrenOf, isArray, object, type Json, type Path } from '../document/json';
import { usesOf, writeReference } from './references';
import { checkName, uniqueName } from './scope';

export interface Placement {
    path: Path;
    name: string;
    depth: number;
}

export function placements(recipe: Document, list: Path = ['scene'], depth = 0): Placement[] {
    return childrenOf(recipe.get(list)).flatMap(([key]) => {
        const path = [...list, key];
        const name = typeof key === 'string' ? key : (asText(recipe.get([...path, 'name'])) ?? `Entry ${key + 1}`);
        return [{ path, name, depth }, ...placements(recipe, [...path, 'children'], depth + 1)];
    });
}

const namesIn = (recipe: Document): string[] => placements(recipe).map(({ name }) => name);

function entryFor(recipe: Document, mesh: string): Json {
    return object({ mesh: writeReference(recipe, null, { table: 'meshes', key: mesh }) });
}

/** Places a mesh, as a child of `parent` if that is given. */
export function place(recipe: Document, mesh: string, parent?: Path): [Document, Path] {
    if (!recipe.root.has('scene')) {
        // With no scene, the meshes that no other uses stand at the origin. They stay there.
        const standing = recipe
            .keys(['meshes'])
            .filter((key) => key === mesh || usesOf(recipe, null, 'meshes', key).length === 0);
        return [set(recipe, ['scene'], new Map(standing.map((key) => [key, entryFor(recipe, key)]))), ['scene', mesh]];
    }
    const list = parent ? [...parent, 'children'] : ['scene'];
    const entries = recipe.get(list);
    if (isArray(entries)) return [append(recipe, list, entryFor(recipe, mesh)), [...list, entries.length]];
    const path = [...list, uniqueName(mesh, namesIn(recipe))];
    return [set(recipe, path, entryFor(recipe, mesh)), path];
}

export function removePlacement(recipe: Document, path: Path): Document {
    return removeAndPrune(recipe, path, Math.max(path.length - 2, 0));
}

export function renameInTracks(recipe: Document, from: string, to: string): Document {
    if (recipe.members(['joints']).has(from)) return recipe;
    const below = (path: Path): Path[] => childrenOf(recipe.get(path)).map(([key]) => [...path, key]);
    const targets = below(['animations'])
        .flatMap((clip) => below([...clip, 'tracks']))
        .map((track) => [...track, 'target']);
    const named = targets.flatMap((target) => [target, ...below(target)]).filter((path) => recipe.get(path) === from);
    return replaceAll(
        recipe,
        named.map((path) => [path, to]),
    );
}

export function renamePlacement(recipe: Document, path: Path, name: string): Document {
    const key = String(path.at(-1));
    if (name === key) return recipe;
    checkName(name, namesIn(recipe));
    return renameKey(renameInTracks(recipe, key, name), path, name);
}
