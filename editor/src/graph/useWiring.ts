/* What dragging a wire does, by where it is dropped. */
import type { FinalConnectionState, ReactFlowProps } from '@xyflow/react';
import { useState } from 'react';
import { offerCards } from './adding';
import { currentBoard } from './board';
import { sourceOf } from './cards';
import { offerSockets, rewire, socketOf } from './wiring';

type Handlers = Pick<
    ReactFlowProps,
    'onConnect' | 'onConnectEnd' | 'onReconnectStart' | 'onReconnect' | 'onReconnectEnd' | 'onEdgeDoubleClick'
>;

function dropLoose(event: MouseEvent | TouchEvent, { fromHandle }: FinalConnectionState): void {
    const pointer = 'changedTouches' in event ? event.changedTouches[0] : event;
    const { cards } = currentBoard();
    const from = cards.get(fromHandle?.nodeId ?? '');
    if (!pointer || !fromHandle || !from) return;
    const at = { x: pointer.clientX, y: pointer.clientY };
    const element = document.elementFromPoint(at.x, at.y);
    const under = cards.get(element?.closest<HTMLElement>('.react-flow__node')?.dataset.id ?? '');
    if (under === from || !element?.closest('.react-flow')) return;
    if (fromHandle.type === 'source') {
        const source = sourceOf(from, fromHandle.id);
        if (under) offerSockets(source, under, at);
        else offerCards(at, { source });
    } else if (!under) {
        offerCards(at, { socket: socketOf(from, fromHandle.id) });
    } else if (under.outputs[0]) {
        rewire({ source: under.id, sourceHandle: under.outputs[0].id, target: from.id, targetHandle: fromHandle.id });
    }
}

function createHandlers(): Handlers {
    let isMovingWire = false;
    return {
        onConnect: (ends) => rewire(ends),
        onConnectEnd: (event, state) => {
            if (!state.isValid && !isMovingWire) dropLoose(event, state);
        },
        onReconnectStart: () => (isMovingWire = true),
        onReconnect: ({ id }, ends) => rewire(ends, id),
        onReconnectEnd: (_event, { id }, _type, state) => {
            isMovingWire = false;
            if (!state.isValid) rewire(null, id);
        },
        onEdgeDoubleClick: (_event, { id }) => rewire(null, id),
    };
}

export function useWiring(): Handlers {
    return useState(createHandlers)[0];
}
