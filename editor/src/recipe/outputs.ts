/* Outputs. kiln takes none without a source, so one that is not connected yet exists only in the layout. */
import { Refusal, type Document } from '../document/document';
import { remove, renameKey, set } from '../document/edit';
import { isObject, object, type Json } from '../document/json';
import { callsTo } from './dependencies';
import { forgetPositions, readPositions, renamePositions, writePositions, type Point } from './positions';
import { dropUses, retarget, setReference, usesOf, type Reference, type Use } from './references';
import { bodyPath, checkName, outputKeys, outputName, outputPath, uniqueName, type Scope } from './scope';

export const materialOutputs = [
    'base_color',
    'roughness',
    'metallic',
    'normal',
    'height',
    'occlusion',
    'emission',
    'opacity',
];

export function allOutputs(recipe: Document, scope: Scope): string[] {
    const drawn = readPositions(recipe, scope).filter(({ table }) => table === 'outputs');
    return [...new Set([...outputKeys(recipe, scope), ...drawn.map(({ key }) => key)])];
}

/** The materials that show an output of the recipe, or what reads a subroutine's from a call. */
function readersOf(recipe: Document, scope: Scope, key: string): Use[] {
    if (scope === null) return usesOf(recipe, null, 'outputs', key);
    const isFirst = outputKeys(recipe, scope)[0] === key;
    return callsTo(recipe, scope)
        .flatMap((call) => usesOf(recipe, call.scope, 'operators', call.key))
        .filter(({ output }) => (output === undefined ? isFirst : output === outputName(key)));
}

export function addOutput(recipe: Document, scope: Scope, wanted: string, at: Point): [Document, string] {
    const key = uniqueName(wanted, allOutputs(recipe, scope).map(outputName));
    return [writePositions(recipe, scope, [{ table: 'outputs', key, ...at }]), key];
}

export function connectOutput(recipe: Document, scope: Scope, source: Reference, key: string): Document {
    return setReference(recipe, scope, outputPath(recipe, scope, key), source);
}

export function disconnectOutput(recipe: Document, scope: Scope, key: string): Document {
    // Readers of a subroutine's first output must not slide over to the next.
    const readers = scope === null ? [] : readersOf(recipe, scope, key);
    return remove(
        retarget(recipe, readers, (use) => ({ ...use, output: outputName(key) })),
        outputPath(recipe, scope, key),
    );
}

export function removeOutput(recipe: Document, scope: Scope, key: string): Document {
    const unread = dropUses(recipe, readersOf(recipe, scope, key));
    return forgetPositions(remove(unread, outputPath(unread, scope, key)), scope, 'outputs', [key]);
}

export function renameOutput(recipe: Document, scope: Scope, key: string, name: string): Document {
    if (name === key) return recipe;
    checkName(
        outputName(name),
        allOutputs(recipe, scope)
            .filter((other) => other !== key)
            .map(outputName),
    );
    if (name.includes('/')) throw new Refusal('The name of an output cannot hold a "/".');
    const readers = readersOf(recipe, scope, key).filter((use) => scope === null || use.output !== undefined);
    const followed = retarget(recipe, readers, (use) => ({
        ...use,
        [scope === null ? 'key' : 'output']: outputName(name),
    }));
    const moved = renamePositions(followed, scope, 'outputs', new Map([[key, name]]));
    const path = outputPath(recipe, scope, key);
    const table = [...bodyPath(scope), 'outputs'];
    if (path.length > table.length) return renameKey(moved, path, name);
    // A lone "output" has no key to change. It becomes the first of "outputs".
    const others = moved.keys(table).map((other) => [other, moved.verbatim([...table, other])] as const);
    return set(remove(moved, path), table, new Map([[name, moved.verbatim(path)], ...others]));
}

/** Sets "channels", "encoding" or "size", which only the long form of a reference has room for. */
export function setOutputOption(recipe: Document, key: string, option: string, value: Json | undefined): Document {
    const path = ['outputs', key];
    const entry = recipe.get(path);
    if (isObject(entry)) return set(recipe, [...path, option], value);
    return value === undefined ? recipe : set(recipe, path, object({ $ref: entry, [option]: value }));
}
