import { useEffect, useState, type CSSProperties, type ReactElement } from 'react';
import { GraphView } from '../graph/GraphView';
import { Inspector } from '../inspector/Inspector';
import { Outline } from '../model/Outline';
import { reportUnlessOffline } from '../state/analysis';
import { noticeChanges } from '../state/files';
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

export function Workspace(): ReactElement {
    const tab = useView((state) => state.tab);
    const [previewHeight, setPreviewHeight] = useState(36);
    const [inspectorWidth, setInspectorWidth] = useState(23);
    useEffect(listenForCommands, []);
    useEffect(watchDisk, []);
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
