/* Where the cards of a graph lie, kept in "extras": { "layout": { TABLE: { KEY: [x, y] } } }. */
import type { Document } from '../document/document';
import { prune, removeChildren, renameKeys, setChildren } from '../document/edit';
import { asArray, isObject, type Path } from '../document/json';
import { bodyPath, type Scope } from './scope';

export interface Point {
    x: number;
    y: number;
}

export const cardTables = ['parameters', 'operators', 'outputs'] as const;

/** Something that is drawn in the graph: a subroutine's parameter, a node or an output. */
export interface CardName {
    table: (typeof cardTables)[number];
    key: string;
}

export type Placed = CardName & Point;

/** The author's "extras" may be anything. What is no object is left alone, and the layout goes into "asset". */
function layoutPath(recipe: Document, scope: Scope): Path | undefined {
    const paths = [
        [...bodyPath(scope), 'extras', 'layout'],
        ...(scope === null ? [['asset', 'extras', 'layout']] : []),
    ];
    return paths.find((path) =>
        path.every((_, i) => {
            const value = recipe.get(path.slice(0, i + 1));
            return value === undefined || isObject(value);
        }),
    );
}

export function readPositions(recipe: Document, scope: Scope): Placed[] {
    const path = layoutPath(recipe, scope);
    return cardTables.flatMap((table) =>
        [...(path ? recipe.members([...path, table]) : [])].flatMap(([key, value]) => {
            const [x, y] = asArray(value);
            return typeof x === 'number' && typeof y === 'number' && Math.hypot(x, y) < 1e7
                ? [{ table, key, x, y }]
                : [];
        }),
    );
}

export function positionOf(recipe: Document, scope: Scope, { table, key }: CardName): Placed | undefined {
    return readPositions(recipe, scope).find((placed) => placed.table === table && placed.key === key);
}

export function writePositions(recipe: Document, scope: Scope, cards: readonly Placed[]): Document {
    const path = layoutPath(recipe, scope);
    if (!path) return recipe;
    return cardTables.reduce((result, table) => {
        const points = new Map(
            cards.filter((card) => card.table === table).map(({ key, x, y }) => [key, [Math.round(x), Math.round(y)]]),
        );
        return setChildren(result, [...path, table], [...points]);
    }, recipe);
}

export function forgetPositions(
    recipe: Document,
    scope: Scope,
    table: CardName['table'],
    keys: readonly string[],
): Document {
    const path = layoutPath(recipe, scope);
    return path
        ? prune(removeChildren(recipe, [...path, table], keys), [...path, table], bodyPath(scope).length)
        : recipe;
}

export function renamePositions(
    recipe: Document,
    scope: Scope,
    table: CardName['table'],
    names: ReadonlyMap<string, string>,
): Document {
    const path = layoutPath(recipe, scope);
    return path
        ? renameKeys(removeChildren(recipe, [...path, table], [...names.values()]), [...path, table], names)
        : recipe;
}

export function topLeft(points: readonly Point[]): Point {
    if (points.length === 0) return { x: 0, y: 0 };
    return points.reduce((a, b) => ({ x: Math.min(a.x, b.x), y: Math.min(a.y, b.y) }));
}

/** Moves the cards together, so that their top left corner is at `corner`. */
export function moveTo(cards: readonly Placed[], corner: Point): Placed[] {
    const from = topLeft(cards);
    return cards.map((card) => ({ ...card, x: card.x - from.x + corner.x, y: card.y - from.y + corner.y }));
}
