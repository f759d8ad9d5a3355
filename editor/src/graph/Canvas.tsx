import {
    Background,
    ReactFlow,
    ReactFlowProvider,
    SelectionMode,
    useReactFlow,
    useStore,
    type EdgeChange,
    type NodeChange,
} from '@xyflow/react';
import { useCallback, useEffect, useRef, useState, type MouseEvent as ReactMouseEvent, type ReactElement } from 'react';
import { showMenu } from '../dialogs/menu';
import { commands, menuItem } from '../shell/commands';
import { useProblems } from '../state/problems';
import { scopeIn, select, useView } from '../state/view';
import { enterCard, moveCards, subroutineOf, togglePreview } from './actions';
import { offerCards } from './adding';
import type { Places } from './arrange';
import { currentBoard, useBoard } from './board';
import { CardView, type CardNode } from './CardView';
import { useElements } from './elements';
import { useFreshThumbnails } from './thumbnails';
import { useWiring } from './useWiring';
import { attachCanvas, frame, trackPointer, zoomLimits } from './viewport';

const settings = {
    ...zoomLimits,
    nodeTypes: { card: CardView },
    colorMode: 'dark' as const,
    selectionOnDrag: true,
    selectionMode: SelectionMode.Partial,
    panOnDrag: [1, 2],
    multiSelectionKeyCode: ['Shift', 'Control', 'Meta'],
    selectionKeyCode: null,
    deleteKeyCode: null,
    zoomOnDoubleClick: false,
    connectOnClick: false,
    edgesFocusable: false,
    connectionRadius: 14,
    nodeDragThreshold: 2,
    nodeClickDistance: 2,
};

const nowhere: Places = new Map();
const pointOf = ({ clientX, clientY }: MouseEvent | ReactMouseEvent): { x: number; y: number } => ({
    x: clientX,
    y: clientY,
});

function applySelection(changes: readonly (NodeChange<CardNode> | EdgeChange)[]): void {
    const picks = changes.filter((change) => change.type === 'select');
    if (picks.length === 0) return;
    const selection = new Set(useView.getState().selection);
    for (const { id, selected } of picks) selection[selected ? 'add' : 'delete'](id);
    select(selection);
}

function openCard(_event: unknown, { data: { card } }: CardNode): void {
    if (subroutineOf(card) === undefined) togglePreview(card);
    else enterCard(card);
}

function showCardMenu(event: ReactMouseEvent, { id }: CardNode): void {
    event.preventDefault();
    if (!useView.getState().selection.has(id)) select([id]);
    const { preview, rename, duplicate, cut, copy, group, ungroup, enter, remove } = commands;
    showMenu(
        'Node',
        pointOf(event),
        [preview, rename, duplicate, cut, copy, group, ungroup, enter, remove].map(menuItem),
    );
}

function showCanvasMenu(event: MouseEvent | ReactMouseEvent): void {
    event.preventDefault();
    const at = pointOf(event);
    const { add, paste, selectAll, tidy, fit } = commands;
    showMenu('Canvas', at, [
        { ...menuItem(add), run: () => offerCards(at) },
        ...[paste, selectAll, tidy, fit].map(menuItem),
    ]);
}

function Flow(): ReactElement {
    const board = useBoard();
    const flow = useReactFlow();
    const element = useRef<HTMLDivElement>(null);
    const [dragged, setDragged] = useState(nowhere);
    const reveal = useView((state) => state.reveal);
    const { nodes, edges } = useElements(
        board,
        useProblems(),
        useView((state) => state.selection),
        dragged,
    );
    const distance = useStore(({ transform: [, , zoom] }) => (zoom < 0.25 ? 'far distant' : zoom < 0.6 ? 'far' : ''));
    const wiring = useWiring();
    useFreshThumbnails(board);

    useEffect(() => {
        if (!element.current || !flow.viewportInitialized) return;
        attachCanvas({ flow, element: element.current });
        frame(currentBoard());
        return () => attachCanvas(null);
    }, [flow]);
    useEffect(() => {
        const card = reveal && 'card' in reveal ? currentBoard().cards.get(reveal.card) : undefined;
        if (card) frame(currentBoard(), [card]);
    }, [reveal, flow]);

    const changeNodes = useCallback((changes: NodeChange<CardNode>[]): void => {
        applySelection(changes);
        const moves = changes.filter((change) => change.type === 'position');
        if (moves.length === 0) return;
        const places: Places = new Map(moves.flatMap(({ id, position }) => (position ? [[id, position]] : [])));
        const isDragging = moves.some(({ dragging }) => dragging);
        if (!isDragging) moveCards(places);
        setDragged(isDragging ? places : nowhere);
    }, []);

    return (
        <div
            ref={element}
            className={`canvas ${distance}`}
            onPointerMove={(event) => trackPointer(pointOf(event))}
            onPointerLeave={() => trackPointer(null)}
            onDoubleClick={(event) => {
                if (event.target instanceof Element && event.target.matches('.react-flow__pane'))
                    offerCards(pointOf(event));
            }}
        >
            <ReactFlow
                {...settings}
                {...wiring}
                aria-label="Graph"
                nodes={nodes}
                edges={edges}
                onNodesChange={changeNodes}
                onEdgesChange={applySelection}
                onNodeDoubleClick={openCard}
                onNodeContextMenu={showCardMenu}
                onPaneContextMenu={showCanvasMenu}
            >
                <Background gap={24} />
            </ReactFlow>
            {!nodes.some(({ data }) => data.card.table === 'operators') && (
                <p className="empty-hint">
                    Double-click or press <kbd>A</kbd> to add a node,
                    <br />
                    then drag a wire from it to an output.
                </p>
            )}
        </div>
    );
}

/** Each scope gets a canvas of its own, which opens on all of its cards. */
export function Canvas(): ReactElement {
    const scope = useView(scopeIn);
    return (
        <ReactFlowProvider key={JSON.stringify(scope)}>
            <Flow />
        </ReactFlowProvider>
    );
}
