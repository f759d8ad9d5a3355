import { PlusIcon, TrashIcon } from '@radix-ui/react-icons';
import { useRef, useState, type PointerEvent, type ReactElement } from 'react';
import type { Gesture } from '../document/history';
import type { Json } from '../document/json';
import { colorAt, insertStop, readStops, writeStops, type Stop } from '../recipe/gradient';
import { clamp, formatColor, round } from '../recipe/values';
import { ColorControl } from './ColorControl';
import { arrowStep, drag, fractionOf, useGesture, type Change } from './gestures';
import { IconButton } from './IconButton';
import { NumberInput } from './NumberInput';

interface Props {
    label: string;
    value: Json;
    onChange: Change<Json>;
}

export function GradientEditor({ label, value, onChange }: Props): ReactElement {
    const stops = readStops(value);
    const bar = useRef<HTMLDivElement>(null);
    const gesture = useGesture();
    const [chosen, setChosen] = useState(0);
    const index = Math.min(chosen, stops.length - 1);
    const stop = stops[index];
    const without = (i: number): Stop[] => stops.toSpliced(i, 1);

    const put = (others: Stop[], moved: Stop, near: number, during?: Gesture): number => {
        const [all, place] = insertStop(others, moved, near);
        setChosen(place);
        onChange(writeStops(all, value), during);
        return place;
    };
    const positionOf = (pointer: { clientX: number; clientY: number }): number =>
        bar.current ? round(clamp(fractionOf(bar.current, pointer).x, 0, 1)) : 0;
    const follow = (press: PointerEvent, others: Stop[], moved: Stop, near: number): void =>
        drag(press, (pointer) => put(others, { ...moved, position: positionOf(pointer) }, near, gesture.current()));
    const stopAt = (position: number): Stop => ({ position, color: colorAt(stops, position) });
    const removeStop = (i: number): void => {
        if (stops.length > 2) onChange(writeStops(without(i), value));
    };
    const colors = stops.map(({ position, color }) => `${formatColor(color)} ${100 * position}%`).join(', ');

    return (
        <div className="gradient" role="group" aria-label={label} {...gesture.handlers}>
            <div
                ref={bar}
                className="ramp"
                title="Click to add a stop"
                onPointerDown={(press) => {
                    const added = stopAt(positionOf(press));
                    if (press.button === 0) follow(press, stops, added, put(stops, added, index, gesture.current()));
                }}
            >
                <i style={{ background: `linear-gradient(to right, ${colors})` }} />
                {stops.map((each, i) => (
                    <button
                        key={i}
                        className="stop"
                        aria-label={`Stop ${i + 1}`}
                        aria-pressed={i === index}
                        style={{
                            left: `${100 * clamp(each.position, 0, 1)}%`,
                            background: formatColor([each.color[0], each.color[1], each.color[2], 1]),
                        }}
                        onFocus={() => setChosen(i)}
                        onPointerDown={(press) => {
                            setChosen(i);
                            follow(press, without(i), each, i);
                        }}
                        onKeyDown={(event) => {
                            const step = arrowStep(event, 0.01);
                            if (step && stop)
                                put(
                                    without(index),
                                    { ...stop, position: round(clamp(stop.position + step.x, 0, 1)) },
                                    index,
                                    gesture.current(),
                                );
                            if (event.key !== 'Delete' && event.key !== 'Backspace') return;
                            event.preventDefault();
                            removeStop(index);
                        }}
                    />
                ))}
            </div>
            {stop && (
                <div className="stop-settings">
                    <NumberInput
                        label="Stop position"
                        value={stop.position}
                        onChange={(position) => put(without(index), { ...stop, position }, index)}
                    />
                    <ColorControl
                        label="Stop colour"
                        color={stop.color}
                        onChange={(color, during) =>
                            put(without(index), { position: stop.position, color }, index, during)
                        }
                    />
                    <IconButton
                        label="Add a stop"
                        icon={PlusIcon}
                        onClick={() =>
                            put(
                                stops,
                                stopAt(
                                    round(
                                        (stop.position + (stops[index + 1] ?? stops[index - 1] ?? stop).position) / 2,
                                    ),
                                ),
                                index,
                            )
                        }
                    />
                    <IconButton
                        label="Remove the stop"
                        icon={TrashIcon}
                        disabled={stops.length <= 2}
                        onClick={() => removeStop(index)}
                    />
                </div>
            )}
        </div>
    );
}
