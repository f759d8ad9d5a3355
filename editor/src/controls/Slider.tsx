import { useState, type CSSProperties, type ReactElement } from 'react';
import { defaultLanes, type Field } from '../recipe/fields';
import { clamp, round } from '../recipe/values';
import { useGesture, type Change } from './gestures';
import { NumberInput } from './NumberInput';

export interface Range {
    /** Of the slider. Typing reaches `lowest` and `highest`. */
    min: number;
    max: number;
    lowest: number;
    highest: number;
    whole: boolean;
}

export const unitRange: Range = { min: 0, max: 1, lowest: 0, highest: 1, whole: false };

/** The table's hard limits, such as 16 million segments, are far too wide to slide over. */
export function rangeOf(field: Field): Range {
    const { name, type, bounded } = field;
    const usual = Math.max(...defaultLanes(field).map(Math.abs));
    const { min = Math.min(0, 2 * Math.min(...defaultLanes(field))), max = Math.max(min + 1, 2 * usual) } = field;
    const isVast = bounded && max > 64;
    const reach = name === 'levels' ? 5 : isVast && name !== 'angle' ? Math.max(32, 6 * usual, 2 * min) : Infinity;
    return {
        min: Math.max(min, -reach),
        max: Math.min(max, reach),
        lowest: bounded ? (field.min ?? -Infinity) : -Infinity,
        highest: bounded ? (field.max ?? Infinity) : Infinity,
        whole: type === 'int' || (type === 'vector' && (name === 'count' || (isVast && name === 'size'))),
    };
}

interface Props {
    label: string;
    value: number;
    range: Range;
    onChange: Change<number>;
}

export function Slider({ label, value, range, onChange }: Props): ReactElement {
    const gesture = useGesture();
    // A value beyond the range widens it for good: ends that moved during a drag would run away from the pointer.
    const [seen, setSeen] = useState({ min: value, max: value });
    if (value < seen.min || value > seen.max)
        setSeen({ min: Math.min(value, seen.min), max: Math.max(value, seen.max) });
    const min = Math.max(Math.min(range.min, seen.min), range.lowest);
    const max = Math.min(Math.max(range.max, seen.max), range.highest);
    const decimals = range.whole ? 0 : Math.ceil(Math.log10(300 / (max - min || 1)));
    const allowed = (number: number): number => clamp(number, range.lowest, range.highest);
    const fill = { '--fill': `${clamp((100 * (value - min)) / (max - min || 1), 0, 100)}%` } as CSSProperties;
    return (
        <div className="slider">
            <input
                type="range"
                aria-label={label}
                min={min}
                max={max}
                step={range.whole ? 1 : 'any'}
                value={value}
                style={fill}
                {...gesture.handlers}
                onChange={(event) => onChange(allowed(round(event.target.valueAsNumber, decimals)), gesture.current())}
            />
            <NumberInput
                label={`${label} value`}
                value={value}
                step={range.whole ? 1 : 10 ** (1 - decimals)}
                onChange={(number) => onChange(allowed(number))}
            />
        </div>
    );
}
