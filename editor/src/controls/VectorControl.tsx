import { Link2Icon, LinkNone2Icon } from '@radix-ui/react-icons';
import type { ReactElement, ReactNode } from 'react';
import { asArray, type Json } from '../document/json';
import { defaultLanes, type Field } from '../recipe/fields';
import { isReference } from '../recipe/references';
import { lanesOf } from '../recipe/values';
import type { Change } from './gestures';
import { IconButton } from './IconButton';
import { rangeOf, Slider } from './Slider';

interface Props {
    field: Field;
    value: Json;
    onChange: Change<Json>;
    /** Shows a lane that is a reference, as those of a mesh's parameters may be. */
    renderLink: (lane: number) => ReactNode;
}

/** One slider for a number, which fills all lanes, or one for each lane of an array. */
export function VectorControl({ field, value, onChange, renderLink }: Props): ReactElement {
    const range = rangeOf(field);
    const lanes = lanesOf(value, defaultLanes(field));
    const written = asArray(value);
    const count = value === field.default ? field.lanes : Math.min(Math.max(field.lanes, written.length), 4);
    const items = lanes
        .slice(0, count)
        .map((number, lane) => (isReference(written[lane]) ? (written[lane] ?? null) : number));
    const isSplit = written.length > 1 || isReference(written[0]);
    const setLane = (lane: number, number: number): Json => {
        const kept = value === field.default || written.length < 2 || lane >= written.length ? items : written;
        return kept.with(lane, number);
    };
    return (
        <div className="vector">
            <div>
                {isSplit ? (
                    items.map((item, lane) => (
                        <div key={lane} className="lane">
                            <span aria-hidden>{'xyzw'[lane]}</span>
                            {typeof item === 'number' ? (
                                <Slider
                                    label={`${field.name} ${'xyzw'.charAt(lane)}`}
                                    value={item}
                                    range={range}
                                    onChange={(number, gesture) => onChange(setLane(lane, number), gesture)}
                                />
                            ) : (
                                renderLink(lane)
                            )}
                        </div>
                    ))
                ) : (
                    <Slider label={field.name} value={lanes[0]} range={range} onChange={onChange} />
                )}
            </div>
            <IconButton
                label={isSplit ? `Use one number for all of ${field.name}` : `Set each lane of ${field.name}`}
                icon={isSplit ? LinkNone2Icon : Link2Icon}
                onClick={() => onChange(isSplit ? lanes[0] : items)}
            />
        </div>
    );
}
