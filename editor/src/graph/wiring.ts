/* Makes, moves and cuts wires. */
import { showMenu } from '../dialogs/menu';
import type { Document } from '../document/document';
import { valueAt } from '../document/json';
import type { Catalog } from '../recipe/catalog';
import { keyFor, takesNode, type Field } from '../recipe/fields';
import { connect } from '../recipe/nodes';
import { connectOutput, disconnectOutput } from '../recipe/outputs';
import type { CardName, Point } from '../recipe/positions';
import { unset, type Reference } from '../recipe/references';
import { nodesOf, operatorOf, type Scope } from '../recipe/scope';
import { edit } from '../state/recipe';
import { currentBoard, pinned, type Board } from './board';
import { sourceOf, type Card, type Wire } from './cards';

/** An input of a card. */
export interface Socket extends CardName {
    parameter: string;
}

export interface Ends {
    source: string;
    sourceHandle?: string | null;
    target: string;
    targetHandle?: string | null;
}

export function socketOf(card: Card, handle: string | null | undefined): Socket {
    return { table: card.table, key: card.key, parameter: card.inputs.find(({ id }) => id === handle)?.key ?? '' };
}

export function plug(recipe: Document, scope: Scope, source: Reference, { table, key, parameter }: Socket): Document {
    return table === 'outputs'
        ? connectOutput(recipe, scope, source, key)
        : connect(recipe, scope, source, key, parameter);
}

export function unplug(recipe: Document, { cards, scope }: Board, wire: Wire): Document {
    const target = cards.get(wire.target);
    return target?.table === 'outputs' ? disconnectOutput(recipe, scope, target.key) : unset(recipe, wire.path);
}

/** Joins two ports, cuts the wire `replaced`, or both. */
export function rewire(ends: Ends | null, replaced?: string): void {
    const board = currentBoard();
    const [from, to] = ends ? [board.cards.get(ends.source), board.cards.get(ends.target)] : [];
    const old = board.wires.find(
        ({ id, target, targetHandle }) =>
            id === replaced && (target !== ends?.target || targetHandle !== ends.targetHandle),
    );
    edit((recipe) => {
        // An output with no wire is known only by its place.
        const start = old && board.cards.get(old.target)?.table === 'outputs' ? pinned(board) : recipe;
        const joined =
            from && to
                ? plug(start, board.scope, sourceOf(from, ends?.sourceHandle), socketOf(to, ends?.targetHandle))
                : start;
        return old ? unplug(joined, board, old) : joined;
    });
}

/** The parameters of a node that a wire can go into, the likeliest first. */
export function wirableFields(recipe: Document, catalog: Catalog, scope: Scope, key: string): Field[] {
    const kind = catalog.kind(recipe, operatorOf(nodesOf(recipe, scope).get(key)));
    const order = (field: Field): number => (field.input ? 0 : field.constant ? 2 : 1);
    return [...(kind?.fields ?? []), ...catalog.inputTransform(kind)]
        .filter(takesNode)
        .sort((a, b) => order(a) - order(b));
}

/** For a wire that is dropped on a card and not on a port: asks which parameter it is for. */
export function offerSockets(source: Reference, card: Card, at: Point): void {
    const { recipe, catalog, scope } = currentBoard();
    const join = (parameter: string): boolean => edit((now) => plug(now, scope, source, { ...card, parameter }));
    if (card.table === 'outputs') join('');
    if (card.table !== 'operators') return;
    const parameters = valueAt(nodesOf(recipe, scope).get(card.key), ['parameters']);
    const items = wirableFields(recipe, catalog, scope, card.key).map((field) => ({
        label: field.name,
        hint: field.constant ? 'must not vary' : undefined,
        run: () => join(keyFor(field, parameters)),
    }));
    if (items.length > 0) showMenu('Connect to', at, items);
}
