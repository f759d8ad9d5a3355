/* Opening, saving and closing, with the questions that keep work from being lost. */
import { create } from 'zustand';
import { ask, askName } from '../dialogs/questions';
import { Document } from '../document/document';
import { EngineError, type DraftSummary, type Location, type OpenRecipe, type SaveOptions } from '../engine/api';
import { newMaterial } from '../recipe/templates';
import { engine } from './engine';
import { notify, report } from './notices';
import { edit, isDirty, load, markSaved, unload, useRecipe } from './recipe';

interface FileState {
    folder: string;
    /** Unsaved edits to the open file that an earlier visit left behind. */
    draft: DraftSummary | null;
    changedOnDisk: boolean;
}

export const useFiles = create<FileState>(() => ({ folder: '', draft: null, changedOnDisk: false }));

/** The address names what is open, so that a reload comes back to it. */
function remember(location: Location | null): void {
    history.replaceState(null, '', `#${location ? new URLSearchParams(location).toString() : 'start'}`);
}

function remembered(): Location | null | undefined {
    const members = new URLSearchParams(location.hash.slice(1));
    const [path, library] = [members.get('path'), members.get('library')];
    return path !== null ? { path } : library !== null ? { library } : members.has('start') ? null : undefined;
}

function show(recipe: OpenRecipe, origin: Parameters<typeof load>[1], location: Location | null): void {
    useFiles.setState({ draft: null, changedOnDisk: false });
    load(recipe, origin);
    remember(recipe.path === null ? location : { path: recipe.path });
}

export async function open(location: Location): Promise<void> {
    const { notes, ...recipe } = await engine.open(location);
    engine.drafts.leave();
    const isYetToBeMade = recipe.path !== null && recipe.version === null;
    show(
        isYetToBeMade ? { ...recipe, text: newMaterial } : recipe,
        'library' in location ? 'library' : 'file',
        location,
    );
    for (const note of notes) notify(note);
    if (recipe.path === null) return;
    const draft = (await engine.drafts.list()).find(({ path }) => path === recipe.path);
    if (draft && useRecipe.getState().file?.path === recipe.path) useFiles.setState({ draft });
}

export function openNew(name: string, text: string): void {
    engine.drafts.leave();
    show({ text, name, base: '', path: null, version: null }, 'file', null);
}

export async function recover({ id }: DraftSummary): Promise<void> {
    show(await engine.drafts.recover(id), 'draft', null);
    await noticeChanges();
}

export async function discard({ id, name }: DraftSummary): Promise<void> {
    if (
        (await ask('Discard the draft?', `The unsaved edits to ${name} cannot be brought back.`, ['Discard'])) ===
        undefined
    )
        return;
    await engine.drafts.discard(id);
    useFiles.setState({ draft: null });
}

export async function startFiles(): Promise<void> {
    const [session, draft] = await Promise.all([engine.session(), engine.drafts.resume()]);
    useFiles.setState({ folder: session.folder });
    const before = remembered();
    const location = before === undefined ? session.start : before;
    if (draft) {
        show(draft, 'draft', location);
        notify('Your unsaved edits are back.');
        await noticeChanges().catch(report);
    } else if (location) {
        await open(location).catch(report);
    }
}

/** Takes the file as it is on disk, as a step that can be undone. */
export async function reload(): Promise<void> {
    const { file, id, recipe } = useRecipe.getState();
    if (!file?.path) return;
    const opened = await engine.open({ path: file.path });
    if (useRecipe.getState().id !== id || useRecipe.getState().recipe !== recipe) return;
    edit(() => new Document(opened.text));
    markSaved(opened);
    useFiles.setState({ changedOnDisk: false });
    notify(`Loaded ${opened.name} as it now is on disk. Undo brings back what you had.`);
}

export async function noticeChanges(): Promise<void> {
    const { file } = useRecipe.getState();
    if (!file?.path) return;
    const version = await engine.version(file.path);
    if (version === file.version || useRecipe.getState().file !== file || saving) return;
    if (version !== null && !isDirty(useRecipe.getState())) await reload();
    else useFiles.setState({ changedOnDisk: true });
}

async function write(options: SaveOptions): Promise<boolean> {
    const { file, id, recipe } = useRecipe.getState();
    if (!file) return false;
    try {
        const saved = await engine.save({ ...file, text: recipe.text }, options);
        if (useRecipe.getState().id !== id) return true;
        markSaved({ ...saved, text: recipe.text });
        useFiles.setState({ changedOnDisk: false });
        remember(saved.path === null ? null : { path: saved.path });
        for (const note of [`Saved ${saved.name}.`, ...saved.notes]) notify(note);
        return true;
    } catch (error) {
        if (error instanceof EngineError && error.code === 'changed') return resolveChange(file.name, options);
        if (!(error instanceof EngineError && error.code === 'exists')) throw error;
        const answer = await ask(
            'Replace the file?',
            `${error.files.join(', ') || (options.path ?? file.name)} is there already.`,
            ['Replace'],
        );
        return answer !== undefined && write({ ...options, overwrite: true });
    }
}

async function resolveChange(name: string, options: SaveOptions): Promise<boolean> {
    const text = `Something else has changed or removed ${name} since you opened it. Overwriting loses that change.`;
    const answer = await ask('The file has changed on disk', text, ['Overwrite', 'Load from disk', 'Save as…']);
    if (answer === 'Load from disk') await reload();
    return answer === 'Overwrite' ? write({ ...options, overwrite: true }) : answer === 'Save as…' && writeAs();
}

async function writeAs(): Promise<boolean> {
    const { file } = useRecipe.getState();
    const name = await askName(
        'Save as',
        `A file in ${useFiles.getState().folder}`,
        file?.path ?? file?.name ?? '',
        'Save',
    );
    return name !== undefined && write({ path: name.endsWith('.oll') ? name : `${name}.oll` });
}

let saving: Promise<boolean> | undefined;

/** One at a time, since a save needs the version that the last one made. */
async function inTurn(work: () => Promise<boolean>): Promise<boolean> {
    while (saving) await saving.catch(() => false);
    saving = work().finally(() => (saving = undefined));
    return saving;
}

export const save = (): Promise<boolean> =>
    inTurn(() => (useRecipe.getState().file?.path === null ? writeAs() : write({})));
export const saveAs = (): Promise<boolean> => inTurn(writeAs);

/** Goes to the start page. */
export async function close(): Promise<void> {
    const state = useRecipe.getState();
    if (isDirty(state)) {
        const text = `${state.file?.name ?? ''} has unsaved edits. A draft waits for you on the start page.`;
        const answer = await ask('Save your edits?', text, ['Discard', 'Keep as draft', 'Save']);
        if (answer === undefined || (answer === 'Save' && !(await save()))) return;
        if (answer === 'Discard') engine.drafts.clear();
    }
    engine.drafts.leave();
    unload();
    remember(null);
}
