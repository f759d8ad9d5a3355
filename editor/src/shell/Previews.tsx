/* The two previews. They alone, with the inspector, follow every step of a drag. */
import type { ReactElement } from 'react';
import type { PreviewStatus, Problem, Source } from '../engine/api';
import { useBoard } from '../graph/board';
import { ImagePreview, ScenePreview } from '../preview';
import { setPreviewProblem, setPreviewStatus, type PreviewName } from '../state/analysis';
import { engine } from '../state/engine';
import { useRecipe } from '../state/recipe';
import { useView } from '../state/view';

function listenersFor(preview: PreviewName): {
    onStatus: (status: PreviewStatus) => void;
    onProblem: (problem: Problem | null) => void;
} {
    return {
        onStatus: (status) => setPreviewStatus(preview, status),
        onProblem: (problem) => setPreviewProblem(preview, problem),
    };
}

function useSource(): Source {
    return { text: useRecipe((state) => state.recipe.text), base: useRecipe((state) => state.file?.base ?? '') };
}

export function FlatPreview(): ReactElement {
    const { recipe, cards } = useBoard();
    const { previewNode, selection } = useView();
    // Until something is connected there is no output to show, and the selected node is the next best thing.
    const fallback = recipe.keys(['outputs']).length === 0 ? cards.get([...selection][0] ?? '')?.picture : undefined;
    return (
        <div className="flat">
            <ImagePreview
                engine={engine}
                source={useSource()}
                target={previewNode ?? fallback}
                onShowOutput={() => useView.setState({ previewNode: null })}
                {...listenersFor('image')}
            />
        </div>
    );
}

export function SolidPreview(): ReactElement {
    const target = useView((state) => state.previewMesh);
    return (
        <div className="solid">
            <ScenePreview engine={engine} source={useSource()} target={target} {...listenersFor('scene')} />
        </div>
    );
}
