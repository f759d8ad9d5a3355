import { Cross2Icon, PlusIcon } from '@radix-ui/react-icons';
import type { ReactElement } from 'react';
import { asArray, asText, type Json } from '../document/json';
import { referenceText } from '../recipe/references';
import { chunk, hasRows, parseColor } from '../recipe/values';
import type { Change } from './gestures';
import { IconButton } from './IconButton';
import { NumberInput } from './NumberInput';
import { TextInput } from './TextInput';

interface Props {
    label: string;
    value: Json;
    /** For a table that is written flat. */
    columns: number;
    onChange: Change<Json>;
}

export function TableEditor({ label, value, columns, onChange }: Props): ReactElement {
    const inRows = hasRows(value);
    const rows = inRows ? asArray(value).map(asArray) : chunk(asArray(value), columns);
    const write = (next: readonly (readonly Json[])[]): void => onChange(inRows ? next : next.flatMap((row) => row));
    const cell = (row: readonly Json[], y: number, x: number): ReactElement => {
        const item = row[x];
        const name = `${label} row ${y + 1} column ${x + 1}`;
        const put = (next: Json): void => write(rows.with(y, row.with(x, next)));
        if (typeof item === 'number') return <NumberInput key={x} label={name} value={item} onChange={put} />;
        const read = (text: string): Json => (parseColor(text) || !Number.isFinite(Number(text)) ? text : Number(text));
        return (
            <TextInput
                key={x}
                label={name}
                value={referenceText(item) ?? asText(item) ?? JSON.stringify(item)}
                onCommit={(text) => put(read(text))}
            />
        );
    };
    return (
        <div className="table" role="group" aria-label={label}>
            {rows.map((row, y) => (
                <div key={y}>
                    {row.map((_, x) => cell(row, y, x))}
                    <IconButton
                        label={`Repeat row ${y + 1}`}
                        icon={PlusIcon}
                        onClick={() => write(rows.toSpliced(y, 0, row))}
                    />
                    <IconButton
                        label={`Remove row ${y + 1}`}
                        icon={Cross2Icon}
                        disabled={rows.length === 1}
                        onClick={() => write(rows.toSpliced(y, 1))}
                    />
                </div>
            ))}
        </div>
    );
}
