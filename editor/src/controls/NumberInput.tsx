import type { ReactElement } from 'react';
import { round } from '../recipe/values';
import { notify } from '../state/notices';
import { arrowStep } from './gestures';
import { TextInput } from './TextInput';

interface Props {
    label: string;
    value: number | undefined;
    step?: number;
    onChange: (value: number) => void;
    /** Lets the field be emptied. */
    onClear?: () => void;
}

export function NumberInput({ label, value, step = 0.01, onChange, onClear }: Props): ReactElement {
    const commit = (text: string): void => {
        const number = text.trim() === '' ? NaN : Number(text.replace(',', '.'));
        if (Number.isFinite(Math.fround(number))) onChange(number);
        else if (onClear && text.trim() === '') onClear();
        else notify(`"${text}" is not a number that kiln can use.`, 'error');
    };
    return (
        <TextInput
            className="number"
            inputMode="decimal"
            label={label}
            onCommit={commit}
            value={value === undefined ? '' : String(Number.isInteger(value) ? value : Number(value.toPrecision(5)))}
            onFocus={(event) => event.target.select()}
            onKeyDown={(event) => {
                const arrow = event.key === 'ArrowUp' || event.key === 'ArrowDown' ? arrowStep(event, step) : undefined;
                if (arrow) onChange(round((value ?? 0) + arrow.y, 6));
            }}
        />
    );
}
