import { PlusIcon, TrashIcon } from '@radix-ui/react-icons';
import { Fragment, useRef, useState, type PointerEvent, type ReactElement } from 'react';
import type { Gesture } from '../document/history';
import type { Json } from '../document/json';
import {
    addKnot,
    hasHandles,
    moveHandle,
    moveKnot,
    piece,
    readKnots,
    writeKnots,
    type CurveForm,
    type Knot,
} from '../recipe/curves';
import type { Point } from '../recipe/positions';
import { clamp, round } from '../recipe/values';
import { arrowStep, drag, fractionOf, useGesture, type Change } from './gestures';
import { IconButton } from './IconButton';
import { NumberInput } from './NumberInput';

const width = 260;
const height = 140;

const toScreen = ({ x, y }: Point): Point => ({ x: x * width, y: (1 - y) * height });

function outline(knots: readonly Knot[], form: CurveForm): string {
    const at = (point: Point): string => `${toScreen(point).x},${toScreen(point).y}`;
    const steps = knots.map((knot, i) => {
        const previous = knots[i - 1];
        if (!previous) return `M${at({ x: 0, y: knot.y })} L${at(knot)}`;
        if (form === 'constant' || knot.detached) return `H${toScreen(knot).x} L${at(knot)}`;
        return `C${piece(previous, knot).slice(1).map(at).join(' ')}`;
    });
    return knots.length > 0 ? `${steps.join(' ')} H${width}` : '';
}

interface Props {
    label: string;
    value: Json;
    form: CurveForm;
    onChange: Change<Json>;
}

export function CurveEditor({ label, value, form, onChange }: Props): ReactElement {
    const knots = readKnots(value, form);
    const frame = useRef<SVGRectElement>(null);
    const gesture = useGesture();
    const [chosen, setChosen] = useState(0);
    const index = Math.min(chosen, knots.length - 1);
    const knot = knots[index];

    const write = (next: readonly Knot[], during?: Gesture): void => onChange(writeKnots(next, form, value), during);
    const pointAt = (pointer: { clientX: number; clientY: number }): Point => {
        const { x, y } = frame.current ? fractionOf(frame.current, pointer) : { x: 0, y: 0 };
        return { x: round(clamp(x, 0, 1)), y: round(clamp(1 - y, 0, 1)) };
    };
    const add = (at: Point, press?: PointerEvent): void => {
        const [all, place] = addKnot(knots, at);
        setChosen(place);
        write(all, gesture.current());
        if (press) drag(press, (pointer) => write(moveKnot(all, place, pointAt(pointer)), gesture.current()));
    };
    const removeKnot = (): void => {
        if (knots.length > 2) write(knots.toSpliced(index, 1).map((each) => ({ ...each, detached: false })));
    };
    const grip = (name: string, at: Point, i: number, moved: (to: Point) => Knot[]): ReactElement => (
        <circle
            role="button"
            tabIndex={0}
            aria-label={name}
            className={name.includes('handle') ? 'handle' : i === index ? 'knot chosen' : 'knot'}
            cx={toScreen(at).x}
            cy={clamp(toScreen(at).y, 0, height)}
            r={5}
            onFocus={() => setChosen(i)}
            onPointerDown={(press) => drag(press, (pointer) => write(moved(pointAt(pointer)), gesture.current()))}
            onKeyDown={(event) => {
                const step = arrowStep(event, 0.01);
                if (step) write(moved({ x: round(at.x + step.x), y: round(at.y + step.y) }), gesture.current());
                if (event.key !== 'Delete' && event.key !== 'Backspace') return;
                event.preventDefault();
                removeKnot();
            }}
        />
    );
    const handle = (from: Knot, i: number, side: 'before' | 'after'): ReactElement => {
        const end = { x: from.x + from[side].x, y: from.y + from[side].y };
        return (
            <>
                <line
                    x1={toScreen(from).x}
                    y1={toScreen(from).y}
                    x2={toScreen(end).x}
                    y2={clamp(toScreen(end).y, 0, height)}
                />
                {grip(`Point ${i + 1} handle ${side}`, end, i, (to) => moveHandle(knots, i, side, to))}
            </>
        );
    };
    const neighbour = knots[index + 1] ?? knots[index - 1];

    return (
        <div
            className={`curve ${['red', 'green', 'blue'].includes(label) ? label : ''}`}
            role="group"
            aria-label={label}
            {...gesture.handlers}
        >
            <svg viewBox={`-7 -7 ${width + 14} ${height + 14}`}>
                <rect
                    ref={frame}
                    width={width}
                    height={height}
                    onPointerDown={(press) => {
                        if (press.button === 0) add(pointAt(press), press);
                    }}
                />
                <path
                    className="grid"
                    d={[1, 2, 3]
                        .map((i) => `M${(i * width) / 4},0 V${height} M0,${(i * height) / 4} H${width}`)
                        .join(' ')}
                />
                <path className="line" d={outline(knots, form)} />
                {knots.map((each, i) => (
                    <Fragment key={i}>
                        {hasHandles(form) && i > 0 && !each.detached && handle(each, i, 'before')}
                        {hasHandles(form) &&
                            i + 1 < knots.length &&
                            !knots[i + 1]?.detached &&
                            handle(each, i, 'after')}
                    </Fragment>
                ))}
                {knots.map((each, i) => (
                    <Fragment key={i}>{grip(`Point ${i + 1}`, each, i, (to) => moveKnot(knots, i, to))}</Fragment>
                ))}
            </svg>
            {knot && (
                <div className="stop-settings">
                    <NumberInput
                        label="Point x"
                        value={knot.x}
                        onChange={(x) => write(moveKnot(knots, index, { x, y: knot.y }))}
                    />
                    <NumberInput
                        label="Point y"
                        value={knot.y}
                        onChange={(y) => write(moveKnot(knots, index, { x: knot.x, y }))}
                    />
                    <span className="spacer" />
                    <IconButton
                        label="Add a point"
                        icon={PlusIcon}
                        onClick={() =>
                            add({
                                x: round((knot.x + (neighbour?.x ?? 1)) / 2),
                                y: round((knot.y + (neighbour?.y ?? 1)) / 2),
                            })
                        }
                    />
                    <IconButton
                        label="Remove the point"
                        icon={TrashIcon}
                        disabled={knots.length <= 2}
                        onClick={removeKnot}
                    />
                </div>
            )}
        </div>
    );
}
