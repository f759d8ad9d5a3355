/* The recipe being edited, with its history. Every change goes through `edit`. */
import { create } from 'zustand';
import { Document, Refusal } from '../document/document';
import { back, forward, noHistory, record, type Gesture, type History } from '../document/history';
import type { OpenRecipe } from '../engine/api';
import { engine } from './engine';
import { notify } from './notices';

interface RecipeState {
    /** Null on the start page. */
    file: Omit<OpenRecipe, 'text'> | null;
    /** New for each recipe that is opened. */
    id: string;
    inLibrary: boolean;
    /** What the controls and the previews follow. */
    recipe: Document;
    /** The same, but for the course of a drag: all that is slower follows this, and leaves the cores to the previews. */
    settled: Document;
    /** Null for a recovered draft. */
    savedText: string | null;
    history: History;
}

/** How long a drag must rest before the rest of the page catches up. */
const settleMilliseconds = 250;

const blank = new Document('{}');

export const useRecipe = create<RecipeState>(() => ({
    file: null,
    id: '',
    inLibrary: false,
    recipe: blank,
    settled: blank,
    savedText: null,
    history: noHistory,
}));

export const currentRecipe = (): Document => useRecipe.getState().recipe;
export const isDirty = ({ file, recipe, savedText }: RecipeState): boolean =>
    file !== null && recipe.text !== savedText;

let settling: ReturnType<typeof setTimeout> | undefined;

function updateDraft(): void {
    const state = useRecipe.getState();
    if (state.file && isDirty(state)) engine.drafts.keep({ ...state.file, text: state.recipe.text });
    else engine.drafts.clear();
}

function change(recipe: Document, history: History, isDrag = false): void {
    clearTimeout(settling);
    if (isDrag) settling = setTimeout(() => useRecipe.setState({ settled: recipe }), settleMilliseconds);
    useRecipe.setState(isDrag ? { recipe, history } : { recipe, history, settled: recipe });
    updateDraft();
}

/** Makes one undoable step, or joins the last if that had the same gesture. Gives what the edit made, unless refused. */
export function editFor<T>(make: (recipe: Document) => readonly [Document, T], gesture?: Gesture): T | undefined {
    const { recipe, history } = useRecipe.getState();
    try {
        const [next, made] = make(recipe);
        if (next.text !== recipe.text)
            change(next, record(history, recipe.text, next.text, gesture), gesture !== undefined);
        return made;
    } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        notify(error.message, 'error');
        return undefined;
    }
}

export function edit(make: (recipe: Document) => Document, gesture?: Gesture): boolean {
    return editFor((recipe) => [make(recipe), true], gesture) ?? false;
}

function travel(step: typeof back): void {
    const { recipe, history } = useRecipe.getState();
    const result = step(history, recipe.text);
    if (result) change(new Document(result[1]), result[0]);
}

export const undo = (): void => travel(back);
export const redo = (): void => travel(forward);

export function load({ text, ...file }: OpenRecipe, origin: 'file' | 'library' | 'draft'): void {
    const recipe = new Document(text);
    clearTimeout(settling);
    useRecipe.setState({
        file,
        recipe,
        settled: recipe,
        history: noHistory,
        id: crypto.randomUUID(),
        inLibrary: origin === 'library',
        savedText: origin === 'draft' ? null : text,
    });
}

export function unload(): void {
    clearTimeout(settling);
    useRecipe.setState(useRecipe.getInitialState());
}

/** The file now holds `text`. Edits made while it was written stay unsaved. */
export function markSaved({ text, path, version, name, base }: OpenRecipe): void {
    useRecipe.setState({ file: { path, version, name, base }, savedText: text });
    updateDraft();
}
