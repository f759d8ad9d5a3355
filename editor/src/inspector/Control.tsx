/* The control for a field's type and for the value that it has. */
import { PlusIcon } from '@radix-ui/react-icons';
import type { ReactElement } from 'react';
import { ColorControl } from '../controls/ColorControl';
import { CurveEditor } from '../controls/CurveEditor';
import type { Change } from '../controls/gestures';
import { GradientEditor } from '../controls/GradientEditor';
import { Select } from '../controls/Select';
import { rangeOf, Slider } from '../controls/Slider';
import { TableEditor } from '../controls/TableEditor';
import { TextInput } from '../controls/TextInput';
import { VectorControl } from '../controls/VectorControl';
import { asArray, asNumber, asObject, asText, type Json, type JsonObject, type Path } from '../document/json';
import { splineForm, straightCurve, writeKnots, type CurveForm } from '../recipe/curves';
import { readCode } from '../recipe/definitions';
import { choiceIndex, defaultLanes, type Field } from '../recipe/fields';
import { isReference } from '../recipe/references';
import type { Scope } from '../recipe/scope';
import { chunk, flatten, formatColor, lanesOf, parseColor } from '../recipe/values';
import { problemsAt, useProblems } from '../state/problems';
import { CodeField } from './CodeField';
import { Link } from './Link';
import { useLiveRecipe } from './parts';

interface Props {
    field: Field;
    scope: Scope;
    path: Path;
    onChange: Change<Json>;
}

/** Whether the control needs a row of its own, under its label. */
export function isWide(field: Field, value: Json | undefined): boolean {
    return !isReference(value) && (field.editor === 'code' || (field.type === 'table' && asArray(value).length > 0));
}

/** Numbers beyond 0 to 1 would not survive a colour picker. */
function showsColor(field: Field, value: Json): boolean {
    if (parseColor(value)) return true;
    const isPlain =
        asArray(value).every((lane) => typeof lane === 'number') &&
        lanesOf(value).every((lane) => lane >= 0 && lane <= 1);
    return field.type === 'color' && isPlain && (typeof value !== 'number' || value === field.default);
}

function identity(rows: number, columns: number): number[][] {
    return chunk(
        Array.from({ length: rows * columns }, (_, i) => Number(i % columns === Math.floor(i / columns))),
        columns,
    );
}

function firstTable({ editor, name }: Field, form: CurveForm, holder: JsonObject): Json {
    if (editor === 'gradient')
        return [
            [0, '#000000'],
            [1, '#ffffff'],
        ];
    if (editor) return writeKnots(straightCurve, form, undefined);
    if ((holder.get('operator') ?? holder.get('operation')) === 'convolve')
        return [
            [0, -1, 0],
            [-1, 5, -1],
            [0, -1, 0],
        ];
    if (!name.endsWith('matrix'))
        return [
            [0, 0, 0],
            [1, 0, 0],
        ];
    return identity(holder.has('primitive') || holder.has('filter') ? 3 : 4, 4);
}

function TableControl({ field, path, onChange }: Props): ReactElement {
    const recipe = useLiveRecipe();
    const value = recipe.get(path);
    const holder = recipe.members((field.readAt ?? path).slice(0, -2));
    const siblings = asObject(holder.get('parameters'));
    const form = field.editor === 'curve' ? 'segments' : splineForm(siblings.get('interpolation'));
    if (asArray(value).length === 0) {
        return (
            <button aria-label={`Add ${field.name}`} onClick={() => onChange(firstTable(field, form, holder))}>
                <PlusIcon aria-hidden /> Add
            </button>
        );
    }
    const common = { label: field.name, value: asArray(value), onChange };
    if (field.editor === 'gradient') return <GradientEditor {...common} />;
    if (field.editor) return <CurveEditor {...common} form={form} />;
    const side = Math.sqrt(flatten(value).length);
    const columns = field.name === 'points' ? 3 : Number.isInteger(side) ? side : 4;
    return (
        <TableEditor
            {...common}
            columns={Math.max(Math.trunc(asNumber(siblings.get('columns')) ?? 0), 0) || columns || 1}
        />
    );
}

function CodeControl({ field, path, onChange }: Props): ReactElement {
    const problems = problemsAt(useProblems(), path.slice(0, -2));
    return (
        <CodeField
            label={field.name}
            value={readCode(useLiveRecipe().get(path))}
            problems={problems}
            onChange={onChange}
        />
    );
}

export function Control(props: Props): ReactElement {
    const { field, scope, path, onChange } = props;
    const { name: label, type } = field;
    const value = useLiveRecipe().get(path) ?? field.default;
    if (isReference(value) && (type !== 'text' || typeof value !== 'string' || value.startsWith('#/parameters/'))) {
        return value === field.default ? (
            <span className="help">From elsewhere</span>
        ) : (
            <Link label={label} scope={scope} path={path} />
        );
    }
    if (type === 'table') return <TableControl {...props} />;
    if (field.editor === 'code') return <CodeControl {...props} />;
    if (type === 'text')
        return (
            <TextInput
                label={label}
                multiline={field.editor === 'lines'}
                value={asText(value) ?? ''}
                onCommit={onChange}
            />
        );
    if (type === 'bool')
        return (
            <input
                type="checkbox"
                aria-label={label}
                checked={lanesOf(value)[0] !== 0}
                onChange={(event) => onChange(event.target.checked)}
            />
        );
    if (type === 'choice') {
        const chosen = field.choices?.[choiceIndex(field, value)] ?? asText(value) ?? '';
        return <Select label={label} value={chosen} options={field.choices ?? []} onChange={onChange} />;
    }
    if (type === 'scalar' || type === 'int')
        return <Slider label={label} value={lanesOf(value)[0]} range={rangeOf(field)} onChange={onChange} />;
    if (showsColor(field, value)) {
        return (
            <ColorControl
                label={label}
                color={lanesOf(typeof value === 'number' ? [value, value, value, 1] : value, defaultLanes(field))}
                onChange={(color, gesture) => onChange(formatColor(color), gesture)}
            />
        );
    }
    return (
        <VectorControl
            field={field}
            value={value}
            onChange={onChange}
            renderLink={(lane) => <Link label={label} scope={scope} path={[...path, lane]} />}
        />
    );
}
