import { ExclamationTriangleIcon, EyeOpenIcon } from '@radix-ui/react-icons';
import { Handle, Position, type Node, type NodeProps } from '@xyflow/react';
import { Fragment, memo, useEffect, useRef, type CSSProperties, type ReactElement } from 'react';
import { IconButton } from '../controls/IconButton';
import type { NodeTarget, Problem } from '../engine/api';
import { useView } from '../state/view';
import { isPreviewed, togglePreview } from './actions';
import { bitmapOf } from './bitmap';
import type { Card, Port } from './cards';
import { familyColor } from './families';
import { useThumbnail } from './thumbnails';

export type CardNode = Node<{ card: Card; problem?: Pick<Problem, 'severity' | 'message'> }, 'card'>;

/** No canvas: each would be a layer of its own, and in a large graph sorting those slows every frame of the page. */
function Thumbnail({ target, left }: { target: NodeTarget | undefined; left: number }): ReactElement {
    const image = useRef<HTMLImageElement>(null);
    const picture = useThumbnail(target);
    useEffect(() => {
        if (!picture || !image.current) return undefined;
        const url = (image.current.src = URL.createObjectURL(bitmapOf(picture)));
        return () => URL.revokeObjectURL(url);
    }, [picture]);
    return (
        <div className={picture === null ? 'thumbnail broken' : 'thumbnail'} style={{ left }}>
            {picture && <img ref={image} alt="" draggable={false} />}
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
                    <small>{card.subtitle === card.title ? card.family : card.subtitle}</small>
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
