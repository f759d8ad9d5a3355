/* Meshes with their filter stacks, and materials. */
import type { Document } from '../document/document';
import { append, removeAndPrune, renameKey, set } from '../document/edit';
import { object, type Json, type JsonObject, type Path } from '../document/json';
import type { Catalog } from './catalog';
import { reach } from './dependencies';
import { dropUses, retarget, setReference, unset, usesOf } from './references';
import { place, renameInTracks } from './scene';
import { checkName, uniqueName } from './scope';

export type ModelTable = 'meshes' | 'materials';

export function newMesh(primitive: string, parameters = primitiveStarters.get(primitive)): Json {
    return object<Json>({ primitive, parameters });
}

const shape = (primitive: string, parameters: Record<string, Json>): Json =>
    object<Json>({ primitive, parameters: object(parameters) });

/** Values for what is required, so that a new mesh or filter builds at once. */
const primitiveStarters = new Map<string, JsonObject>([
    [
        'spline',
        object({
            points: [
                [-0.5, 0, 0],
                [0, 0.4, 0],
                [0.5, 0, 0],
            ],
        }),
    ],
    ['loft', object({ path: shape('arc', { angle: 180 }), slice: shape('arc', { radius: 0.1 }) })],
    [
        'lathe',
        object({
            profile: shape('spline', {
                points: [
                    [0, -0.5, 0],
                    [0.4, -0.3, 0],
                    [0.15, 0.2, 0],
                    [0.25, 0.5, 0],
                ],
            }),
        }),
    ],
    ['text', object({ text: 'kiln' })],
    ['copy', object({ mesh: shape('cube', { size: 1 }) })],
    ['merge', object({ meshes: [shape('cube', { size: 0.8 }), shape('sphere', { radius: 0.5 })] })],
    ['scatter', object({ item: shape('cube', { size: 0.08 }), host: shape('sphere', { radius: 0.5 }) })],
]);

const filterStarters = new Map<string, JsonObject>([
    ['csg', object({ operation: 'difference', with: shape('cylinder', { radius: 0.25, height: 2 }) })],
    ['tint', object({ texture: '#ffffff' })],
]);

export function addMesh(recipe: Document, primitive: string): [Document, string] {
    const name = uniqueName(primitive, recipe.keys(['meshes']));
    const added = set(recipe, ['meshes', name], newMesh(primitive));
    return [recipe.root.has('scene') ? place(added, name)[0] : added, name];
}

/** Keeps the parameters that both primitives have, and those that neither knows. */
export function setPrimitive(recipe: Document, catalog: Catalog, mesh: Path, primitive: string): Document {
    if (recipe.get([...mesh, 'primitive']) === primitive) return recipe;
    const fields = catalog.primitives.find(({ name }) => name === primitive)?.fields ?? [];
    const parameters = [...mesh, 'parameters'];
    let result = set(recipe, [...mesh, 'primitive'], primitive);
    for (const key of recipe.keys(parameters)) {
        const old = catalog.fieldAt(recipe, [...parameters, key]);
        const isShared =
            old && fields.some(({ name, type }) => name === old.name && type === old.type && type !== 'choice');
        if (old && !isShared) result = unset(result, [...parameters, key]);
    }
    for (const [key, value] of primitiveStarters.get(primitive) ?? []) {
        if (!result.members(parameters).has(key)) result = set(result, [...parameters, key], value);
    }
    return result;
}

export function addMeshFilter(recipe: Document, mesh: Path, filter: string): Document {
    return append(recipe, [...mesh, 'filters'], object<Json>({ filter, parameters: filterStarters.get(filter) }));
}

export function removeMeshFilter(recipe: Document, mesh: Path, index: number): Document {
    return removeAndPrune(recipe, [...mesh, 'filters', index], mesh.length);
}

/** The meshes that `name` can be built from: not itself, nor those built from it. */
export function ingredientsFor(recipe: Document, name: string): string[] {
    const builtFrom = (mesh: string): string[] =>
        usesOf(recipe, null, 'meshes', mesh).flatMap(({ path }) => (path[0] === 'meshes' ? [String(path[1])] : []));
    const later = reach([name], builtFrom);
    return recipe.keys(['meshes']).filter((mesh) => !later.has(mesh));
}

/** With no materials, the meshes wear the recipe's outputs. The first material takes that over. */
export function addMaterial(recipe: Document): [Document, string] {
    const key = uniqueName('material', recipe.keys(['materials']));
    const hasOutputs = recipe.keys(['outputs']).length > 0;
    const added = set(
        recipe,
        ['materials', key],
        object<Json>(hasOutputs ? { outputs: true } : { base_color: '#b4b4b4' }),
    );
    const isShown = (mesh: string): boolean => {
        const uses = usesOf(recipe, null, 'meshes', mesh);
        return uses.length === 0 || uses.some(({ path }) => path[0] === 'scene');
    };
    const dressed = hasOutputs && !recipe.root.has('materials') ? recipe.keys(['meshes']).filter(isShown) : [];
    return [
        dressed.reduce(
            (result, mesh) => setReference(result, null, ['meshes', mesh, 'material'], { table: 'materials', key }),
            added,
        ),
        key,
    ];
}

export function renameEntry(recipe: Document, table: ModelTable, key: string, name: string): Document {
    if (name === key) return recipe;
    checkName(name, recipe.keys([table]));
    const followed = retarget(recipe, usesOf(recipe, null, table, key), (use) => ({ ...use, key: name }));
    // Without a scene, clips know a mesh by its own name.
    const isNode = table === 'meshes' && !recipe.root.has('scene');
    return renameKey(isNode ? renameInTracks(followed, key, name) : followed, [table, key], name);
}

export function removeEntry(recipe: Document, table: ModelTable, key: string): Document {
    return removeAndPrune(dropUses(recipe, usesOf(recipe, null, table, key)), [table, key], 0);
}
