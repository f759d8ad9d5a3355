/* What the user can do to the selected cards. Each is one step of the history. */
import { Refusal, type Document } from '../document/document';
import { copyNodes, pasteNodes, type Origin } from '../recipe/clipboard';
import { removeParameter, renameParameter } from '../recipe/declarations';
import { group, ungroup } from '../recipe/grouping';
import { removeNodes, renameNode } from '../recipe/nodes';
import { removeOutput, renameOutput } from '../recipe/outputs';
import { topLeft, writePositions, type Point } from '../recipe/positions';
import { bodyPath, nodesOf, operatorOf } from '../recipe/scope';
import { edit, editFor, useRecipe } from '../state/recipe';
import { currentScope, enter, select, useView } from '../state/view';
import { arrange, type Places } from './arrange';
import { currentBoard, handOverPlace, pinned, placed, type Board } from './board';
import { cardId, nodeId, type Card } from './cards';
import { frame, pointOfInterest, toCanvas } from './viewport';
import { unplug } from './wiring';

export function selectedCards(board = currentBoard()): Card[] {
    const { selection } = useView.getState();
    return [...board.cards.values()].filter(({ id }) => selection.has(id));
}

export const selectedNodes = (board = currentBoard()): Card[] =>
    selectedCards(board).filter(({ table }) => table === 'operators');

export function soleCard(): Card | undefined {
    const cards = selectedCards();
    return cards.length === 1 ? cards[0] : undefined;
}

const keysOf = (cards: readonly Card[]): string[] => cards.map(({ key }) => key);

function selectNodes(keys: readonly string[] | undefined): void {
    if (keys) select(keys.map(nodeId));
}

export function moveCards(places: Places): void {
    const board = currentBoard();
    const moved = [...board.cards.values()].flatMap(({ id, table, key }) => {
        const [before, after] = [board.places.get(id), places.get(id)];
        return after && (Math.round(after.x) !== before?.x || Math.round(after.y) !== before.y)
            ? [{ table, key, ...after }]
            : [];
    });
    if (moved.length > 0) edit(() => writePositions(pinned(board), board.scope, moved));
}

/** Lays out the selection, or else everything. */
export function tidy(): void {
    const board = currentBoard();
    const chosen = selectedCards(board);
    const cards = chosen.length > 1 ? chosen : [...board.cards.values()];
    moveCards(arrange(cards, board.wires, topLeft(cards.map((card) => placed(board, card)))));
    if (chosen.length <= 1) frame(currentBoard());
}

function removeCards(recipe: Document, board: Board, cards: readonly Card[]): Document {
    const { scope, catalog } = board;
    const keys = (table: Card['table']): string[] => keysOf(cards.filter((card) => card.table === table));
    let result = keys('outputs').reduce((document, key) => removeOutput(document, scope, key), recipe);
    result = removeNodes(result, scope, keys('operators'));
    return keys('parameters').reduce(
        (document, key) => removeParameter(document, catalog, bodyPath(scope), key),
        result,
    );
}

export function deleteSelection(): void {
    const board = currentBoard();
    const { selection } = useView.getState();
    const cards = selectedCards(board);
    // A box selects the wires of its cards too, and those go with the cards anyway.
    const wires = board.wires.filter(
        ({ id, source, target }) => selection.has(id) && !selection.has(source) && !selection.has(target),
    );
    const losesOutput = board.wires.some(
        ({ id, source, target }) =>
            board.cards.get(target)?.table === 'outputs' && (selection.has(id) || selection.has(source)),
    );
    edit((recipe) =>
        removeCards(
            wires.reduce((result, wire) => unplug(result, board, wire), losesOutput ? pinned(board) : recipe),
            board,
            cards,
        ),
    );
    select([]);
}

function origin(): Origin {
    const { id, inLibrary } = useRecipe.getState();
    return { id, inLibrary, scope: currentScope() };
}

export function copySelection(): string | undefined {
    const board = currentBoard();
    const nodes = selectedNodes(board).map((card) => placed(board, card));
    return nodes.length > 0 ? copyNodes(board.recipe, origin(), nodes) : undefined;
}

export function paste(text: string, at: Point = toCanvas(pointOfInterest())): void {
    const board = currentBoard();
    selectNodes(editFor(() => pasteNodes(pinned(board), board.catalog, origin(), text, at)));
}

export function duplicate(): void {
    const board = currentBoard();
    const text = copySelection();
    const { x, y } = topLeft(selectedNodes(board).map((card) => placed(board, card)));
    if (text !== undefined) paste(text, { x: x + 40, y: y + 48 });
}

export function groupSelection(): void {
    const board = currentBoard();
    const key = editFor(() => group(pinned(board), board.catalog, board.scope, keysOf(selectedNodes(board))));
    if (key !== undefined) selectNodes([key]);
}

export function subroutineOf(card: Card | undefined): string | undefined {
    const { recipe, scope } = currentBoard();
    const name = card?.table === 'operators' ? operatorOf(nodesOf(recipe, scope).get(card.key)) : undefined;
    return name !== undefined && recipe.members(['subroutines']).has(name) ? name : undefined;
}

export function ungroupCard(card: Card | undefined): void {
    const board = currentBoard();
    selectNodes(
        editFor(() => {
            if (card?.table !== 'operators') throw new Refusal('Select one call to a subroutine.');
            return ungroup(pinned(board), board.catalog, board.scope, card.key);
        }),
    );
}

export function enterCard(card: Card | undefined): void {
    const name = subroutineOf(card);
    if (name !== undefined) enter([...useView.getState().trail, name]);
}

export function leaveSubroutine(): void {
    enter(useView.getState().trail.slice(0, -1));
}

export function renameCard(card: Card, name: string): void {
    const board = currentBoard();
    const { scope } = board;
    const { previewNode } = useView.getState();
    const renamed = cardId({ table: card.table, key: name });
    handOverPlace(board, card.id, renamed);
    const done = edit((recipe) => {
        if (card.table === 'operators') return renameNode(recipe, scope, card.key, name);
        if (card.table === 'outputs') return renameOutput(recipe, scope, card.key, name);
        return renameParameter(recipe, bodyPath(scope), card.key, name);
    });
    if (!done) return;
    select([renamed]);
    if (card.table === 'operators' && isPreviewed(card, previewNode))
        useView.setState({ previewNode: { ...previewNode, node: name } });
}

export function isPreviewed({ picture }: Card, shown: Card['picture'] | null): boolean {
    return (
        picture !== undefined &&
        picture.node === shown?.node &&
        picture.subroutine === shown.subroutine &&
        picture.output === shown.output
    );
}

/** Shows the card in the 2D preview, or goes back to the outputs if it is shown already. */
export function togglePreview(card: Card | undefined): void {
    useView.setState(({ previewNode }) => ({
        previewNode: card?.picture && !isPreviewed(card, previewNode) ? card.picture : null,
    }));
}
