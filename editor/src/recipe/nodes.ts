/* Adds, wires, renames and removes nodes. */
import { Refusal, type Document } from '../document/document';
import { removeChildren, renameKeys, set } from '../document/edit';
import { object, startsWith, type Json, type JsonObject } from '../document/json';
import { downstream, operatorsBehind, readerOf } from './dependencies';
import { disconnectOutput } from './outputs';
import { forgetPositions, renamePositions, writePositions, type Point } from './positions';
import { allUses, dropUses, retarget, setReference, type Reference, type Use } from './references';
import {
    checkName,
    identifier,
    nodePath,
    nodesOf,
    nodesPath,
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

function wouldLoop(recipe: Document, scope: Scope, source: Reference, reader: string): boolean {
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

function renameNodes(recipe: Document, scope: Scope, names: ReadonlyMap<string, string>): Document {
    const uses = allUses(recipe).filter(
        (use) => use.scope === scope && use.table === 'operators' && names.has(use.key),
    );
    const followed = retarget(recipe, uses, (use) => ({ ...use, key: names.get(use.key) ?? use.key }));
    return renamePositions(renameKeys(followed, nodesPath(recipe, scope), names), scope, 'operators', names);
}

export function renameNode(recipe: Document, scope: Scope, key: string, name: string): Document {
    if (name === key) return recipe;
    checkName(name, nodesOf(recipe, scope).keys());
    return renameNodes(recipe, scope, new Map([[key, name]]));
}

/** Renames the nodes whose keys are among `others`, so that they can join those. */
export function avoidKeys(recipe: Document, scope: Scope, others: JsonObject): Document {
    const own = [...nodesOf(recipe, scope).keys()];
    const taken = new Set([...own, ...others.keys()]);
    const names = new Map<string, string>();
    for (const key of own.filter((name) => others.has(name))) {
        const name = uniqueName(key, taken);
        taken.add(name);
        names.set(key, name);
    }
    return renameNodes(recipe, scope, names);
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
    const removed = removeChildren(dropUses(unplugged, usesIn(unplugged)), nodesPath(recipe, scope), keys);
    return forgetPositions(removed, scope, 'operators', keys);
}
