/* The graph of a scope together with the places of its cards. */
import type { Document } from '../document/document';
import type { Catalog } from '../recipe/catalog';
import { readPositions, writePositions, type Placed } from '../recipe/positions';
import type { Scope } from '../recipe/scope';
import { currentCatalog, useAnalysis, useCatalog } from '../state/analysis';
import { currentRecipe, useRecipe } from '../state/recipe';
import { currentScope, scopeIn, useView } from '../state/view';
import { completePlaces, type Places } from './arrange';
import { cardId, readGraph, type Card, type Graph } from './cards';

export interface Board extends Graph {
    recipe: Document;
    catalog: Catalog;
    scope: Scope;
    places: Places;
}

/** Places that were found and not stored. They are kept, so that a file with no layout does not reshuffle on each edit. */
const found = new Map<Scope, Places>();
let latest: Board | undefined;

useRecipe.subscribe(({ id }, before) => {
    if (id !== before.id) found.clear();
});

/** The size of a call to an import is not known, and so no layout can be made, until the engine has read that. */
export function awaitsImports(recipe: Document, { checked, trouble }: { checked: unknown; trouble: unknown }): boolean {
    return recipe.root.has('imports') && checked === null && trouble === null;
}

function boardOf(recipe: Document, catalog: Catalog, scope: Scope): Board {
    if (latest?.recipe === recipe && latest.catalog === catalog && latest.scope === scope) return latest;
    const graph = readGraph(recipe, catalog, scope);
    const stored: Places = new Map(
        readPositions(recipe, scope).map((placed) => [cardId(placed), { x: placed.x, y: placed.y }]),
    );
    const places = completePlaces(graph, new Map([...(found.get(scope) ?? []), ...stored]));
    if (!awaitsImports(recipe, useAnalysis.getState()))
        found.set(scope, new Map([...(found.get(scope) ?? []), ...[...places].filter(([id]) => !stored.has(id))]));
    return (latest = { ...graph, recipe, catalog, scope, places });
}

export const currentBoard = (): Board => boardOf(currentRecipe(), currentCatalog(), currentScope());

export function useBoard(): Board {
    return boardOf(
        useRecipe((state) => state.settled),
        useCatalog(),
        useView(scopeIn),
    );
}

export function placed({ places }: Board, { id, table, key }: Card): Placed {
    return { table, key, ...(places.get(id) ?? { x: 0, y: 0 }) };
}

/** Stores every card's place. The first edit that places one card does this, so that the file opens as it was left. */
export function pinned(board: Board): Document {
    return writePositions(
        board.recipe,
        board.scope,
        [...board.cards.values()].map((card) => placed(board, card)),
    );
}

/** Lets a card that is about to be renamed stay where it is. */
export function handOverPlace({ scope, places }: Board, from: string, to: string): void {
    const place = places.get(from);
    if (place && !places.has(to)) found.get(scope)?.set(to, place);
}
