import { useEffect, useState, type CSSProperties, type ReactElement } from 'react';
import { GraphView } from '../graph/GraphView';
import { Inspector } from '../inspector/Inspector';
import { Outline } from '../model/Outline';
import { reportUnlessOffline, useAnalysis } from '../state/analysis';
import { noticeChanges } from '../state/files';
import { isDirty, useRecipe } from '../state/recipe';
import { useView } from '../state/view';
import { Banners } from './Banners';
import { listenForCommands } from './input';
import { FlatPreview, SolidPreview } from './Previews';
import { SourceView } from './SourceView';
import { Splitter } from './Splitter';
import { StatusBar } from './StatusBar';
import { TopBar } from './TopBar';

function watchDisk(): () => void {
    const look = (): void => void noticeChanges().catch(reportUnlessOffline);
    addEventListener('focus', look);
    return () => removeEventListener('focus', look);
}

/** Edits that the server has not taken are only in this browser. */
function guardUnsent(): () => void {
    const warn = (event: BeforeUnloadEvent): void => {
        if (useAnalysis.getState().trouble && isDirty(useRecipe.getState())) event.preventDefault();
    };
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
}

export function Workspace(): ReactElement {
    const tab = useView((state) => state.tab);
    const [previewHeight, setPreviewHeight] = useState(36);
    const [inspectorWidth, setInspectorWidth] = useState(23);
    useEffect(listenForCommands, []);
    useEffect(watchDisk, []);
    useEffect(guardUnsent, []);
    const sizes = { '--previews': `${previewHeight}vh`, '--inspector': `${inspectorWidth}vw` } as CSSProperties;
    return (
        <div className="workspace">
            <TopBar />
            <Banners />
            <main className={`panes ${tab}-panes`} style={sizes}>
                {tab === 'graph' ? <GraphView /> : tab === 'model' ? <Outline /> : <SourceView />}
                <Splitter vertical label="Width of the inspector" size={inspectorWidth} onResize={setInspectorWidth} />
                <Inspector />
                {tab !== 'model' && (
                    <Splitter label="Height of the previews" size={previewHeight} onResize={setPreviewHeight} />
                )}
                {tab !== 'model' && <FlatPreview />}
                <SolidPreview />
            </main>
            <StatusBar />
        </div>
    );
}
