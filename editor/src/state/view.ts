/* What the user is looking at and has selected. None of it is saved or undone. */
import { create } from 'zustand';
import type { Document } from '../document/document';
import type { Path } from '../document/json';
import type { MeshTarget, NodeTarget } from '../engine/api';
import { nodesOf, type Scope } from '../recipe/scope';
import { useRecipe } from './recipe';

export type Tab = 'graph' | 'model' | 'source';

interface ViewState {
    tab: Tab;
    /** The subroutines that have been entered, the innermost last. */
    trail: readonly string[];
    /** The ids of cards and wires. */
    selection: ReadonlySet<string>;
    /** The mesh, material or entry of the scene that is selected. */
    part: Path | null;
    panel: 'selection' | 'recipe';
    previewNode: NodeTarget | null;
    previewMesh: MeshTarget | null;
    /** To scroll to: a line of the source, or the id of a card. */
    reveal: { line: number } | { card: string } | null;
    showProblems: boolean;
}

export const useView = create<ViewState>(() => ({
    tab: 'graph',
    trail: [],
    selection: new Set(),
    part: null,
    panel: 'recipe',
    previewNode: null,
    previewMesh: null,
    reveal: null,
    showProblems: false,
}));

export const scopeIn = ({ trail }: ViewState): Scope => trail.at(-1) ?? null;
export const currentScope = (): Scope => scopeIn(useView.getState());

export function select(ids: Iterable<string>): void {
    useView.setState({ selection: new Set(ids), panel: 'selection' });
}

export function selectPart(part: Path | null): void {
    useView.setState({ part, panel: 'selection', previewMesh: null });
}

export function enter(trail: readonly string[]): void {
    useView.setState({ tab: 'graph', trail, selection: new Set(), reveal: null });
}

function startView(recipe: Document): void {
    const mesh = recipe.keys(['meshes']).at(-1);
    const panel = recipe.root.has('parameters') ? 'recipe' : 'selection';
    const tab = recipe.fault ? 'source' : mesh === undefined ? 'graph' : 'model';
    useView.setState({
        ...useView.getInitialState(),
        tab,
        ...(mesh !== undefined && { part: ['meshes', mesh], panel }),
    });
}

/** Lets go of whatever an edit or an undo has taken away. */
function followEdit(recipe: Document): void {
    const { trail, previewNode, previewMesh } = useView.getState();
    const lost = trail.findIndex((name) => !recipe.members(['subroutines']).has(name));
    if (lost >= 0) useView.setState({ trail: trail.slice(0, lost), selection: new Set() });
    if (previewNode && !nodesOf(recipe, previewNode.subroutine ?? null).has(previewNode.node))
        useView.setState({ previewNode: null });
    if (previewMesh && !recipe.members(['meshes']).has(previewMesh.mesh)) useView.setState({ previewMesh: null });
}

useRecipe.subscribe(({ id, settled }, before) => {
    if (id !== before.id) startView(settled);
    else if (settled !== before.settled && settled.fault) useView.setState({ tab: 'source' });
    else if (settled !== before.settled) followEdit(settled);
});
