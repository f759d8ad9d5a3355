import { ExclamationTriangleIcon, EyeOpenIcon } from '@radix-ui/react-icons';
import { Handle, Position, type Node, type NodeProps } from '@xyflow/react';
import { Fragment, memo, useEffect, useRef, type CSSProperties, type ReactElement } from 'react';
import { IconButton } from '../controls/IconButton';
import type { NodeTarget, Problem } from '../engine/api';
import { useView } from '../state/view';
import { isPreviewed, togglePreview } from './actions';
import type { Card, Port } from './cards';
import { familyColor } from './families';
import { useThumbnail } from './thumbnails';

export type CardNode = Node<{ card: Card; problem?: Pick<Problem, 'severity' | 'message'> }, 'card'>;

function Thumbnail({ target, left }: { target: NodeTarget | undefined; left: number }): ReactElement {
    const canvas = useRef<HTMLCanvasElement>(null);
    const picture = useThumbnail(target);
    useEffect(() => {
        if (picture)
            canvas.current
                ?.getContext('2d', { willReadFrequently: true })
                ?.putImageData(new ImageData(picture.pixels, picture.width, picture.height), 0, 0);
    }, [picture]);
    return (
        <div className={picture === null ? 'thumbnail broken' : 'thumbnail'} style={{ left }}>
            {picture && <canvas ref={canvas} width={picture.width} height={picture.height} />}
        </div>
    );
}

function Ports({ ports, type }: { ports: Port[]; type: 'source' | 'target' }): ReactElement[] {
    const position = type === 'source' ? Position.Right : Position.Left;
    return ports.map(({ id, label, wired, y }) => (
        <Fragment key={id}>
            <Handle
                id={id}
                type={type}
                position={position}
                title={label || undefined}
                className={wired ? 'wired' : ''}
                style={{ top: y }}
            />
            {label !== '' && (
                <span className={`port-label ${position}`} style={{ top: y }}>
                    {label}
                </span>
            )}
        </Fragment>
    ));
}

export const CardView = memo(
    function CardView({ data: { card, problem } }: NodeProps<CardNode>): ReactElement {
        const isShown = useView(({ previewNode }) => isPreviewed(card, previewNode));
        return (
            <div
                className={`card ${card.table} ${problem?.severity ?? ''}`}
                style={{ '--family': familyColor(card.family) } as CSSProperties}
            >
                <header>
                    <strong title={card.title}>{card.title}</strong>
                    <small>{card.subtitle}</small>
                </header>
                {card.table !== 'parameters' && <Thumbnail target={card.picture} left={card.gutters[0]} />}
                {card.picture && (
                    <IconButton
                        className="eye nodrag"
                        label={`Preview ${card.title}`}
                        icon={EyeOpenIcon}
                        tabIndex={-1}
                        aria-pressed={isShown}
                        onClick={() => togglePreview(card)}
                        onDoubleClick={(event) => event.stopPropagation()}
                    />
                )}
                <Ports ports={card.inputs} type="target" />
                <Ports ports={card.outputs} type="source" />
                {problem && (
                    <p className="card-problem" title={problem.message}>
                        <ExclamationTriangleIcon aria-label={problem.severity} /> {problem.message}
                    </p>
                )}
            </div>
        );
    },
    (before, after) => before.data === after.data,
);
