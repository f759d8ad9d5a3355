/* Copied nodes travel as a small recipe, with the subroutines, filters, imports and parameters that they need. */
import { Document, Refusal } from '../document/document';
import { set, setChildren } from '../document/edit';
import { asArray, asText, equal, startsWith, type Path } from '../document/json';
import type { Catalog } from './catalog';
import { renameParameter } from './declarations';
import { definitionTables, namesDefinition, renameDefinition } from './definitions';
import { operatorsBehind, operatorsIn, reach } from './dependencies';
import { declaredField } from './fields';
import { avoidKeys, wouldRecurse } from './nodes';
import { moveTo, readPositions, writePositions, type Placed, type Point } from './positions';
import { allUses, dropUses, type Use } from './references';
import { bodyPath, nodePath, nodesOf, nodesPath, operatorOf, scopesOf, uniqueName, type Scope } from './scope';

export interface Origin {
    /** Tells one opened recipe from every other. */
    id: string;
    scope: Scope;
    /** Its imports are the library's, and can be named so that they are found from anywhere. */
    inLibrary?: boolean;
}

const originPath = ['extras', 'copied_from'];

function neededDefinitions(recipe: Document, operators: readonly string[]): Path[] {
    const used = [...operatorsBehind(recipe, operators)];
    return definitionTables.flatMap((table) =>
        recipe
            .keys([table])
            .flatMap((name) =>
                used.some((operator) => namesDefinition(operator, table, name)) ? [[table, name]] : [],
            ),
    );
}

function neededParameters(recipe: Document, parts: readonly Path[]): Path[] {
    const reads = allUses(recipe).filter((use) => use.table === 'parameters');
    const declarationOf = (use: Use): Path => [...bodyPath(use.owner), 'parameters', use.key];
    const within = (part: Path): Use[] =>
        reads.filter((use) => startsWith(use.path, part) && !startsWith(declarationOf(use), part));
    return [...reach(parts.flatMap(within), (use) => within(declarationOf(use)))]
        .map(declarationOf)
        .filter((path) => recipe.node(path));
}

export function copyNodes(recipe: Document, origin: Origin, nodes: readonly Placed[]): string {
    const paths = nodes.map(({ key }) => nodePath(recipe, origin.scope, key));
    const definitions = neededDefinitions(
        recipe,
        paths.map((path) => operatorOf(recipe.get(path))),
    );
    let copy = new Document('{}\n');
    for (const path of neededParameters(recipe, [...paths, ...definitions]))
        copy = set(copy, path.slice(-2), recipe.verbatim(path));
    for (const path of definitions) {
        const libraryName =
            origin.inLibrary && path[0] === 'imports' ? asText(recipe.get(path))?.replace(/\.oll$/, '') : undefined;
        copy = set(copy, path, libraryName ?? recipe.verbatim(path));
    }
    copy = setChildren(
        copy,
        ['operators'],
        paths.map((path) => [String(path.at(-1)), recipe.verbatim(path)]),
    );
    return set(writePositions(copy, null, nodes), originPath, [origin.id, origin.scope]).text;
}

/** Drops the wires from nodes that were not copied, unless those are at hand. */
function cutLooseWires(copy: Document, recipe: Document, scope: Scope, isHome: boolean): Document {
    const isLoose = (use: Use): boolean => {
        if (use.owner !== null) return false;
        if (use.table === 'operators')
            return !nodesOf(copy, null).has(use.key) && !(isHome && nodesOf(recipe, scope).has(use.key));
        return (
            !isHome &&
            use.table === 'parameters' &&
            declaredField(use.key, copy.get(['parameters', use.key])).input === true
        );
    };
    return dropUses(copy, allUses(copy).filter(isLoose));
}

/** Renames the first of the copy's parameters and definitions whose name means something else in the recipe. */
function renameOneClash(copy: Document, recipe: Document, catalog: Catalog, scope: Scope): Document {
    const differs = (path: Path): boolean => !equal(copy.get(path), recipe.get(path));
    const own = scope === null ? [] : recipe.keys([...bodyPath(scope), 'parameters']);
    const parameters = [...own, ...recipe.keys(['parameters'])];
    for (const key of copy.keys(['parameters'])) {
        if (!own.includes(key) && !(parameters.includes(key) && differs(['parameters', key]))) continue;
        const inCopy = scopesOf(copy).flatMap((inner) => copy.keys([...bodyPath(inner), 'parameters']));
        return renameParameter(copy, [], key, uniqueName(key, [...parameters, ...inCopy]));
    }
    const taken = catalog.takenNames(recipe);
    for (const table of definitionTables) {
        const key = copy.keys([table]).find((name) => taken.includes(name) && differs([table, name]));
        if (key !== undefined)
            return renameDefinition(
                copy,
                catalog,
                table,
                key,
                uniqueName(key, [...taken, ...catalog.takenNames(copy)]),
            );
    }
    return copy;
}

/** Renames the recipe's definitions that would hide a built-in operator from the copy's nodes. */
function uncoverBuiltIns(recipe: Document, copy: Document, catalog: Catalog, scope: Scope): Document {
    const wanted = scopesOf(copy)
        .flatMap((inner) => operatorsIn(copy, inner))
        .filter((name) => catalog.kind(copy, name)?.origin === 'built-in');
    let result = recipe;
    for (const table of definitionTables) {
        for (const name of recipe.keys([table]).filter((key) => wanted.includes(key) && key !== scope)) {
            result = renameDefinition(
                result,
                catalog,
                table,
                name,
                uniqueName(name, [...catalog.takenNames(result), ...catalog.takenNames(copy)]),
            );
        }
    }
    return result;
}

/** Takes what `copyNodes` wrote, or any recipe, and gives the keys of the new nodes. */
export function pasteNodes(
    recipe: Document,
    catalog: Catalog,
    { id, scope }: Origin,
    text: string,
    at: Point,
): [Document, string[]] {
    let copy = new Document(text);
    if (nodesOf(copy, null).size === 0) throw new Refusal('The clipboard holds no nodes.');
    const [fromId, fromScope] = asArray(copy.get(originPath));
    copy = cutLooseWires(copy, recipe, scope, fromId === id && fromScope === scope);
    // Within one recipe a name means what it did, even if its value has been changed since.
    for (let before; fromId !== id && before !== copy;)
        [before, copy] = [copy, renameOneClash(copy, recipe, catalog, scope)];

    copy = avoidKeys(copy, null, nodesOf(recipe, scope));

    let result = uncoverBuiltIns(recipe, copy, catalog, scope);
    const read = new Set(
        allUses(copy).flatMap((use) => (use.table === 'parameters' && use.owner === null ? [use.key] : [])),
    );
    const isNeeded = (table: string, name: string): boolean =>
        table !== 'parameters' || (read.has(name) && !recipe.members([...bodyPath(scope), table]).has(name));
    for (const table of ['parameters', ...definitionTables]) {
        const missing = copy
            .keys([table])
            .filter((name) => !result.members([table]).has(name) && isNeeded(table, name));
        result = setChildren(
            result,
            [table],
            missing.map((name) => [name, copy.verbatim([table, name])]),
        );
    }
    if (wouldRecurse(result, scope, operatorsIn(copy, null))) throw new Refusal('A subroutine cannot call itself.');
    const keys = [...nodesOf(copy, null).keys()];
    result = setChildren(
        result,
        nodesPath(result, scope),
        keys.map((key) => [key, copy.verbatim(nodePath(copy, null, key))]),
    );
    const placed = readPositions(copy, null).filter(({ table }) => table === 'operators');
    return [writePositions(result, scope, moveTo(placed, at)), keys];
}
