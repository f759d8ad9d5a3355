/* Adds, wires, renames and removes nodes. */
import { Refusal, type Document } from '../document/document';
import { remove, renameKey, set } from '../document/edit';
import { object, startsWith, type Json, type JsonObject } from '../document/json';
import { downstream, operatorsBehind, readerOf } from './dependencies';
import { disconnectOutput } from './outputs';
import { forgetPosition, renamePosition, writePositions, type Point } from './positions';
import { allUses, dropUses, retarget, setReference, usesOf, type Reference, type Use } from './references';
import {
    checkName,
    identifier,
    nodePath,
    nodesOf,
    nodeTable,
    outputKeys,
    outputPath,
    uniqueName,
    type Scope,
} from './scope';

/** What a new node needs before it shows anything. */
const starters = new Map<string, JsonObject>([
    [
        'colorize',
        object({
            keys: [
                [0, '#000000'],
                [1, '#ffffff'],
            ],
        }),
    ],
    ['expression', object({ code: 'a' })],
    ['uniform_color', object({ output_color: '#808080' })],
]);

export function newNode(recipe: Document, scope: Scope, operator: string, parameters?: JsonObject): Json {
    return object<Json>({
        [nodeTable(recipe, scope) === 'operations' ? 'operation' : 'operator']: operator,
        parameters,
    });
}

export function wouldRecurse(recipe: Document, scope: Scope, operators: string[]): boolean {
    return scope !== null && operatorsBehind(recipe, operators).has(scope);
}

export function addNode(recipe: Document, scope: Scope, operator: string, at: Point): [Document, string] {
    if (wouldRecurse(recipe, scope, [operator])) throw new Refusal('A subroutine cannot call itself.');
    const key = uniqueName(identifier(operator.slice(operator.lastIndexOf('/') + 1)), nodesOf(recipe, scope).keys());
    const isOwn = ['subroutines', 'filters', 'imports'].some((table) => recipe.members([table]).has(operator));
    const added = set(
        recipe,
        nodePath(recipe, scope, key),
        newNode(recipe, scope, operator, isOwn ? undefined : starters.get(operator)),
    );
    return [writePositions(added, scope, [{ table: 'operators', key, ...at }]), key];
}

export function wouldLoop(recipe: Document, scope: Scope, source: Reference, reader: string): boolean {
    return source.table === 'operators' && downstream(recipe, scope, [reader]).has(source.key);
}

export function connect(
    recipe: Document,
    scope: Scope,
    source: Reference,
    reader: string,
    parameter: string,
): Document {
    if (wouldLoop(recipe, scope, source, reader)) throw new Refusal('That wire would make a loop.');
    return setReference(recipe, scope, [...nodePath(recipe, scope, reader), 'parameters', parameter], source);
}

export function renameNode(recipe: Document, scope: Scope, key: string, name: string): Document {
    if (name === key) return recipe;
    checkName(name, nodesOf(recipe, scope).keys());
    const followed = retarget(recipe, usesOf(recipe, scope, 'operators', key), (use) => ({ ...use, key: name }));
    return renamePosition(
        renameKey(followed, nodePath(recipe, scope, key), name),
        scope,
        { table: 'operators', key },
        name,
    );
}

/** What read these nodes goes back to its default, and an output that showed one is left unconnected. */
export function removeNodes(recipe: Document, scope: Scope, keys: readonly string[]): Document {
    const doomed = new Set<string | undefined>(keys);
    const usesIn = (document: Document): Use[] =>
        allUses(document).filter(
            (use) =>
                use.scope === scope &&
                use.table === 'operators' &&
                doomed.has(use.key) &&
                !doomed.has(readerOf(document, use)),
        );
    const uses = usesIn(recipe);
    const outputs = outputKeys(recipe, scope).filter((key) =>
        uses.some((use) => startsWith(use.path, outputPath(recipe, scope, key))),
    );
    const unplugged = outputs.reduce((result, key) => disconnectOutput(result, scope, key), recipe);
    return keys.reduce(
        (result, key) =>
            forgetPosition(remove(result, nodePath(result, scope, key)), scope, { table: 'operators', key }),
        dropUses(unplugged, usesIn(unplugged)),
    );
}
