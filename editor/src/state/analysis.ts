/* What the engine says about the recipe: its problems, its packed size and how long it takes. */
import { create } from 'zustand';
import type { Document } from '../document/document';
import {
    EngineError,
    type Checked,
    type LibraryEntry,
    type PreviewStatus,
    type Problem,
    type Tables,
} from '../engine/api';
import { Catalog } from '../recipe/catalog';
import { engine } from './engine';
import { report } from './notices';
import { useRecipe } from './recipe';

export type PreviewName = 'image' | 'scene';

interface AnalysisState {
    catalog: Catalog;
    library: readonly LibraryEntry[];
    /** Null until the recipe has been checked once. */
    checked: Checked | null;
    /** The recipe that `checked` is about. */
    checkedRecipe: Document | null;
    previewProblems: Partial<Record<PreviewName, Problem | null>>;
    problems: readonly Problem[];
    status: Partial<Record<PreviewName, PreviewStatus>>;
    /** Why the server cannot be relied on just now. */
    trouble: EngineError | null;
}

const noTables: Tables = {
    operators: [],
    meshPrimitives: [],
    meshFilters: [],
    materialMembers: [],
    materialTextures: 0,
    placementMembers: [],
    inputTransform: [],
    presets: [],
    formats: [],
};

export const useAnalysis = create<AnalysisState>(() => ({
    catalog: new Catalog(noTables),
    library: [],
    checked: null,
    checkedRecipe: null,
    previewProblems: {},
    problems: [],
    status: {},
    trouble: null,
}));

export const currentCatalog = (): Catalog => useAnalysis.getState().catalog;
export const useCatalog = (): Catalog => useAnalysis((state) => state.catalog);

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function gatherProblems(): void {
    const { checked, previewProblems, problems } = useAnalysis.getState();
    const found = checked?.problems ?? [];
    // A preview stops at the first error, which the check has as a rule found too.
    const baking = found.some(({ severity }) => severity === 'error')
        ? null
        : (previewProblems.image ?? previewProblems.scene);
    const all = [...(baking ? [baking] : []), ...found].sort((a, b) => a.severity.localeCompare(b.severity));
    if (!same(all, problems)) useAnalysis.setState({ problems: all });
}

export function setPreviewProblem(preview: PreviewName, problem: Problem | null): void {
    const { previewProblems } = useAnalysis.getState();
    if (same(previewProblems[preview] ?? null, problem)) return;
    useAnalysis.setState({ previewProblems: { ...previewProblems, [preview]: problem } });
    gatherProblems();
}

export function setPreviewStatus(preview: PreviewName, shown: PreviewStatus): void {
    useAnalysis.setState(({ status }) => ({ status: { ...status, [preview]: shown } }));
}

/** For work in the background: the banner already tells of a server that has stopped. */
export function reportUnlessOffline(error: unknown): void {
    if (!(error instanceof EngineError && error.code === 'offline')) report(error);
}

async function check(): Promise<void> {
    const { file, id, settled } = useRecipe.getState();
    if (!file) return;
    const checked = await engine.check({ text: settled.text, base: file.base });
    if (useRecipe.getState().id !== id) return;
    const { catalog, checked: before } = useAnalysis.getState();
    const isSame = same(checked.signatures, before?.signatures);
    useAnalysis.setState({
        checked,
        checkedRecipe: settled,
        catalog: isSame ? catalog : new Catalog(catalog.tables, checked.signatures),
    });
    gatherProblems();
}

export async function startAnalysis(): Promise<void> {
    const [tables, library] = await Promise.all([engine.tables(), engine.library()]);
    useAnalysis.setState({ catalog: new Catalog(tables), library });
    useRecipe.subscribe(({ id, settled, file }, before) => {
        if (id !== before.id)
            useAnalysis.setState({ checked: null, checkedRecipe: null, previewProblems: {}, problems: [], status: {} });
        if (settled !== before.settled || file?.base !== before.file?.base) check().catch(reportUnlessOffline);
    });
    engine.onTrouble((trouble) => {
        useAnalysis.setState({ trouble });
        if (!trouble) check().catch(reportUnlessOffline);
    });
}
