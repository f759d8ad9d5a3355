/* The operators that a recipe defines: subroutines, custom filters and imports. */
import { Refusal, type Document } from '../document/document';
import { remove, removeAndPrune, renameKey, replaceAll, set } from '../document/edit';
import { asArray, asText, isArray, isObject, object, type Json, type Path } from '../document/json';
import { filterInputs, type Catalog } from './catalog';
import { argumentPaths } from './declarations';
import { unset } from './references';
import { checkName, identifier, nodePath, nodesOf, operatorMember, operatorOf, scopesOf, uniqueName } from './scope';

export const definitionTables = ['subroutines', 'filters', 'imports'] as const;
export type DefinitionTable = (typeof definitionTables)[number];

/** Whether `operator` names this definition, or something inside this import. */
export function namesDefinition(operator: string, table: DefinitionTable, name: string): boolean {
    return operator === name || (table === 'imports' && operator.startsWith(`${name}/`));
}

/** The "operator" members that name a definition. */
function mentionsOf(recipe: Document, table: DefinitionTable, name: string): Path[] {
    return scopesOf(recipe).flatMap((scope) =>
        [...nodesOf(recipe, scope)].flatMap(([key, node]) =>
            namesDefinition(operatorOf(node), table, name)
                ? [[...nodePath(recipe, scope, key), operatorMember(node)]]
                : [],
        ),
    );
}

export function renameDefinition(
    recipe: Document,
    catalog: Catalog,
    table: DefinitionTable,
    key: string,
    name: string,
): Document {
    if (name === key) return recipe;
    checkName(name, catalog.takenNames(recipe));
    if (name.includes('/')) throw new Refusal('The name of an operator cannot hold a "/".');
    const renamed = mentionsOf(recipe, table, key).map(
        (path) => [path, name + (asText(recipe.get(path)) ?? '').slice(key.length)] as const,
    );
    return renameKey(replaceAll(recipe, renamed), [table, key], name);
}

export function removeDefinition(recipe: Document, table: DefinitionTable, name: string): Document {
    if (mentionsOf(recipe, table, name).length > 0) throw new Refusal(`"${name}" is in use. Delete its nodes first.`);
    return removeAndPrune(recipe, [table, name], 0);
}

/** Imports a recipe of the library, unless that is done, and gives the name to call it by. */
export function importRecipe(recipe: Document, catalog: Catalog, libraryName: string): [Document, string] {
    const [known] = [...recipe.members(['imports'])].find(([, path]) => path === libraryName) ?? [];
    const name =
        known ??
        uniqueName(identifier(libraryName.slice(libraryName.lastIndexOf('/') + 1)), catalog.takenNames(recipe));
    return [set(recipe, ['imports', name], libraryName), name];
}

export function addFilter(recipe: Document, catalog: Catalog): [Document, string] {
    const name = uniqueName('custom', catalog.takenNames(recipe));
    const definition = object<Json>({
        parameters: object({ amount: object({ default: 0.5, min: 0, max: 1 }) }),
        code: ['float rings = sin(40 * length(uv - 0.5));', 'return mix(input, 0.5 + 0.5 * rings, amount);'],
    });
    return [set(recipe, ['filters', name], definition), name];
}

/** An entry of "filters" may be just its code. This makes room for other members. */
export function expandFilter(recipe: Document, name: string): Document {
    const path = ['filters', name];
    return isObject(recipe.get(path)) ? recipe : set(recipe, path, object({ code: recipe.verbatim(path) }));
}

export function codePath(recipe: Document, filter: string): Path {
    return isObject(recipe.get(['filters', filter])) ? ['filters', filter, 'code'] : ['filters', filter];
}

export function readCode(code: Json | undefined): string {
    return (
        asText(code) ??
        asArray(code)
            .map((line) => asText(line) ?? '')
            .join('\n')
    );
}

export function setFilterCode(recipe: Document, filter: string, code: string): Document {
    const path = codePath(recipe, filter);
    return set(recipe, path, isArray(recipe.get(path)) || code.includes('\n') ? code.split('\n') : code);
}

export function setFilterInputs(recipe: Document, filter: string, names: readonly string[]): Document {
    const owner = ['filters', filter];
    const path = [...owner, 'inputs'];
    const before = filterInputs(recipe.get(owner));
    const gone = before.filter((name) => !names.includes(name));
    const result = gone
        .flatMap((name) => argumentPaths(recipe, owner, name))
        .reduce(unset, expandFilter(recipe, filter));
    if (!isObject(result.get(path))) return set(result, path, names);
    const kept = gone.reduce((document, name) => remove(document, [...path, name]), result);
    return names
        .filter((name) => !before.includes(name))
        .reduce((document, name) => set(document, [...path, name], new Map()), kept);
}
