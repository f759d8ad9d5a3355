/* The pictures on the cards. After an edit, only those that it can have changed are baked again. */
import { useEffect } from 'react';
import { create } from 'zustand';
import type { Document } from '../document/document';
import { equal } from '../document/json';
import type { NodeTarget, Picture } from '../engine/api';
import { downstream } from '../recipe/dependencies';
import { nodesOf, nodeTable } from '../recipe/scope';
import { reportUnlessOffline, useAnalysis } from '../state/analysis';
import { engine } from '../state/engine';
import { useRecipe } from '../state/recipe';
import type { Board } from './board';

const thumbnailSize = 128;

const keyOf = ({ subroutine, node, output }: NodeTarget): string => JSON.stringify([subroutine, node, output]);

/** Null for a node that cannot be baked. The map is changed in place: each card selects its own entry. */
const useThumbnails = create(() => ({ pictures: new Map<string, Picture | null>() }));

export function useThumbnail(target: NodeTarget | undefined): Picture | null | undefined {
    const key = target ? keyOf(target) : '';
    return useThumbnails(({ pictures }) => pictures.get(key));
}

/** The pictures that are right for `shown`, by key. */
const fresh = new Map<string, NodeTarget>();
let shown: Document | undefined;

useRecipe.subscribe(({ id, file }, before) => {
    if (id !== before.id) useThumbnails.setState({ pictures: new Map() });
    if (id !== before.id || file?.base !== before.file?.base) fresh.clear();
});

/** Members that no node's picture depends on. */
const aside = new Set(['extras', 'asset', 'outputs', 'meshes', 'materials', 'scene', 'joints', 'animations']);

function forgetChanged(before: Document, after: Document): void {
    const table = nodeTable(after, null);
    const members = new Set([...before.root.keys(), ...after.root.keys()]);
    const changed = [...members].filter((key) => !aside.has(key) && !equal(before.root.get(key), after.root.get(key)));
    if (changed.length === 0) return;
    const [old, now] = [nodesOf(before, null), nodesOf(after, null)];
    const edited = [...old.keys(), ...now.keys()].filter((key) => !equal(old.get(key), now.get(key)));
    const stale = changed.every((key) => key === table) ? downstream(after, null, edited) : undefined;
    for (const [key, { node, subroutine }] of fresh) {
        // A subroutine is shown with the arguments of a call, which any node may feed.
        if (!stale || subroutine !== undefined || stale.has(node)) fresh.delete(key);
    }
}

function refresh({ recipe, cards }: Board, base: string): void {
    if (shown) forgetChanged(shown, recipe);
    shown = recipe;
    const wanted = new Map(
        [...cards.values()].flatMap(({ picture }) =>
            picture && !fresh.has(keyOf(picture)) ? [[keyOf(picture), picture] as const] : [],
        ),
    );
    if (wanted.size === 0) return;
    const receive = (target: NodeTarget, picture: Picture | null): void => {
        if (shown !== recipe) return;
        fresh.set(keyOf(target), target);
        useThumbnails.setState(({ pictures }) => ({ pictures: pictures.set(keyOf(target), picture) }));
    };
    engine
        .thumbnails({ text: recipe.text, base }, [...wanted.values()], thumbnailSize, receive)
        .catch(reportUnlessOffline);
}

export function useFreshThumbnails(board: Board): void {
    const base = useRecipe((state) => state.file?.base ?? '');
    const trouble = useAnalysis((state) => state.trouble);
    useEffect(() => refresh(board, base), [board, base, trouble]);
}
